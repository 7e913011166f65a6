#include "app/command.h"
#include "app/reading_words.h"
#include "app/signal_writer.h"
#include "base/measure.h"
#include "config/protocols.h"
#include "input/file_kind.h"
#include "protocols/catalogue.h"

#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define GO_ON (-1)
#define USUAL_SNR_DB 20
#define USUAL_IQ_RATE_HZ 250e3
#define USUAL_AUDIO_RATE_HZ 24000
#define SENSOR_OFFSET_HZ 20e3
/* The middle of the weather band, where a dongle is tuned, and one of its channels. */
#define WEATHER_TUNING_HZ 162.4875e6
#define WEATHER_STATION_HZ 162.55e6
#define ALERT_VOICE_S 2

static const char help[] =
    "Usage: radio2mqtt simulate [OPTION...] MODEL [KEY=VALUE...] [MODEL [KEY=VALUE...]]...\n"
    "       radio2mqtt simulate [OPTION...] --alert HEADER\n"
    "\n"
    "Writes the signal for readings or a weather alert. A field that is not given gets a usual\n"
    "value. A reading may also be JSON as 'decode' prints it; - takes such lines from standard "
    "input.\n"
    "\n"
    "Options:\n"
    "  -o, --output FILE     where to write (default: standard output). A name such as\n"
    "                        test_433.92M_250k.cu8 also gives the format, frequency and rate\n"
    "      --format FORMAT   IQ: cu8 (the default), cs8, cs16 or cf32. Pulses: ook or sub.\n"
    "                        For an alert, also audio: wav (its default) or pcm\n"
    "  -s, --rate HZ         samples a second (default: 250k for IQ, 24000 for audio)\n"
    "      --offset HZ       of the carrier from the tuning (default: 20k; for an alert,\n"
    "                        that of 162.55 MHz from a tuning of 162.4875 MHz)\n"
    "      --snr DB          carrier over the noise in 250 kHz (default: 20). For audio,\n"
    "                        a bit's energy over the noise density (default: no noise)\n"
    "      --seed N          of the noise (default: 1)\n"
    "      --repeats N       copies of each frame (default: as the sensor sends)\n"
    "      --pause TIME      between readings (default: 3s)\n"
    "      --protocols FILE  add your own protocols, written in YAML; may be repeated\n"
    "      --alert HEADER    a SAME header, from ZCZC to the last dash\n"
    "\n"
    "Examples:\n"
    "  radio2mqtt simulate Nexus-TH id=7 temperature_C=21.5 humidity=48 | radio2mqtt decode -\n"
    "  radio2mqtt simulate --alert ZCZC-WXR-RWT-039173+0030-1591829-KCLE/NWS- -o test.wav\n";

struct job {
    struct signal_writer writer; /* its numbers are NAN or 0 until they are given */
    const char *path, *header;
    unsigned repeats;
    struct protocol_set own;
    struct reading_words words;
};

static int complain(int status, const char *text)
{
    fprintf(stderr, "radio2mqtt simulate: %s\n", text);
    return status;
}

static bool is_audio(enum file_format format)
{
    return format == FILE_AUDIO || format == FILE_PCM;
}

static int settle_defaults(struct job *job)
{
    struct signal_writer *writer = &job->writer;
    struct file_name_facts named = file_name_facts(job->path ? job->path : "");
    const char *extension = job->path ? strrchr(job->path, '.') : NULL;
    if (!writer->format &&
        (named.format == FILE_SIGMF || named.format == FILE_JSONL ||
         (named.format == FILE_AUDIO && extension && strcasecmp(extension, ".wav") != 0)))
        return usage_error("simulate", "files like %s cannot be written; see --format", job->path);
    writer->format = writer->format ? writer->format
                     : named.format ? named.format
                     : job->header  ? FILE_AUDIO
                                    : FILE_CU8;
    if (job->header ? writer->format == FILE_OOK || writer->format == FILE_SUB
                    : is_audio(writer->format))
        return usage_error("simulate",
                           "an alert is written as audio or IQ, and readings as IQ or pulses");
    if (writer->rate_hz == 0)
        writer->rate_hz = named.rate_hz > 0          ? named.rate_hz
                          : is_audio(writer->format) ? USUAL_AUDIO_RATE_HZ
                                                     : USUAL_IQ_RATE_HZ;
    writer->frequency_hz = named.frequency_hz;
    if (isnan(writer->offset_hz))
        writer->offset_hz = !job->header
                                ? SENSOR_OFFSET_HZ
                                : WEATHER_STATION_HZ - (named.frequency_hz > 0 ? named.frequency_hz
                                                                               : WEATHER_TUNING_HZ);
    if (isnan(writer->snr_db) && !is_audio(writer->format))
        writer->snr_db = USUAL_SNR_DB;
    if (!job->path && writer->format != FILE_OOK && writer->format != FILE_SUB &&
        isatty(STDOUT_FILENO))
        return usage_error("simulate", "the signal is not for a terminal; give -o FILE, or a pipe");
    return GO_ON;
}

static bool write_alert(struct job *job, struct error *err)
{
    struct signal_writer *writer = &job->writer;
    double band_db =
        is_audio(writer->format) ? 0 : 10 * log10(writer->rate_hz / AIR_SNR_BANDWIDTH_HZ);
    struct same_simulation alert = {job->header,
                                    SAME_ATTENTION_1050,
                                    ALERT_VOICE_S,
                                    .has_noise = !isnan(writer->snr_db),
                                    .snr_db = writer->snr_db - band_db,
                                    .seed = writer->seed};
    return signal_writer_add_alert(writer, &alert, err);
}

/* With no stream it only finds out whether every reading can be sent. */
static bool write_readings(struct job *job, struct error *err)
{
    struct decoder_settings settings = catalogue_settings();
    settings.user = job->own.family;
    bool is_sent = true;
    for (size_t i = 0; i < job->words.count && is_sent; i++) {
        struct keying keying = {0};
        const struct protocol *protocol =
            keying_add_reading(&keying, &settings, &job->words.readings[i], job->repeats, err);
        if (protocol && job->writer.frequency_hz == 0)
            job->writer.frequency_hz =
                1e4 * round(100 * (protocol->bands_mhz[0] > 0 ? protocol->bands_mhz[0] : 433.92));
        is_sent =
            protocol && (!job->writer.stream || signal_writer_add(&job->writer, &keying, err));
        keying_free(&keying);
    }
    signal_writer_finish(&job->writer);
    return is_sent;
}

static int simulate(struct job *job)
{
    struct error err;
    if (!write_readings(job, &err))
        return complain(EXIT_USAGE, err.text);
    FILE *stream = job->writer.stream = job->path ? fopen(job->path, "wb") : stdout;
    bool is_made = !stream || (job->header ? write_alert(job, &err) : write_readings(job, &err));
    bool is_written = stream && !ferror(stream);
    if (stream && job->path)
        is_written &= fclose(stream) == 0;
    if (!is_made)
        return complain(EXIT_USAGE, err.text);
    error_set(&err, "cannot write %s: %s", job->path ? job->path : "to standard output",
              strerror(errno));
    return is_written ? EXIT_SUCCESS : complain(EXIT_FAILURE, err.text);
}

static int read_format(struct job *job)
{
    static const enum file_format formats[] = {FILE_CU8, FILE_CS8, FILE_CS16, FILE_CF32,
                                               FILE_OOK, FILE_SUB, FILE_PCM,  FILE_AUDIO};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        job->writer.format = formats[i];
        if (strcasecmp(optarg, formats[i] == FILE_AUDIO ? "wav" : file_format_names[formats[i]]) ==
            0)
            return GO_ON;
    }
    return usage_error(
        "simulate", "--format takes cu8, cs8, cs16, cf32, ook, sub, wav or pcm, not '%s'", optarg);
}

static int read_number(struct job *job, int option)
{
    double number = NAN;
    int64_t whole = -1;
    bool is_negative = optarg[0] == '-';
    if (option == 's' && measure_frequency_hz(optarg, &number) && number >= 8e3 && number <= 20e6)
        job->writer.rate_hz = number;
    else if (option == 'O' && measure_frequency_hz(optarg + is_negative, &number) && number <= 10e6)
        job->writer.offset_hz = is_negative ? -number : number;
    else if (option == 'n' && measure_number(optarg, &number) && fabs(number) <= 60)
        job->writer.snr_db = number;
    else if (option == 'S' && measure_integer(optarg, &whole) && whole >= 0)
        job->writer.seed = (uint64_t)whole;
    else if (option == 'r' && measure_integer(optarg, &whole) && whole >= 1 && whole <= 1000)
        job->repeats = (unsigned)whole;
    else if (option == 'P' && measure_duration_ms(optarg, &number) && number >= 0 &&
             number <= 600e3)
        job->writer.pause_us = (int64_t)(number * 1000);
    else
        return usage_error("simulate", "%s, not '%s'",
                           option == 's'   ? "--rate takes 8k to 20M"
                           : option == 'O' ? "--offset takes hertz, such as -35k"
                           : option == 'n' ? "--snr takes -60 to 60"
                           : option == 'S' ? "--seed takes a whole number"
                           : option == 'r' ? "--repeats takes 1 to 1000"
                                           : "--pause takes up to 10 minutes, such as 30s",
                           optarg);
    return GO_ON;
}

static int read_option(struct job *job, int option, char **argv)
{
    struct error err;
    switch (option) {
    case 'o':
        job->path = strcmp(optarg, "-") == 0 ? NULL : optarg;
        return GO_ON;
    case 'a':
        job->header = optarg;
        return GO_ON;
    case 'F':
        return read_format(job);
    case 'p':
        return protocol_set_load(&job->own, optarg, &err) ? GO_ON : complain(EXIT_USAGE, err.text);
    case '?':
    case ':':
        return option_error(argv, option);
    default:
        return read_number(job, option);
    }
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},
        {"format", required_argument, NULL, 'F'},
        {"rate", required_argument, NULL, 's'},
        {"offset", required_argument, NULL, 'O'},
        {"snr", required_argument, NULL, 'n'},
        {"seed", required_argument, NULL, 'S'},
        {"repeats", required_argument, NULL, 'r'},
        {"pause", required_argument, NULL, 'P'},
        {"protocols", required_argument, NULL, 'p'},
        {"alert", required_argument, NULL, 'a'},
        {0},
    };
    struct job job = {.writer = {.offset_hz = NAN, .snr_db = NAN, .seed = 1, .pause_us = 3000000}};
    struct error err;
    int status = GO_ON;
    for (int option;
         status == GO_ON && (option = getopt_long(argc, argv, ":o:s:", options, NULL)) != -1;)
        status = read_option(&job, option, argv);
    for (int i = optind; status == GO_ON && i < argc; i++)
        if (!reading_words_add(&job.words, argv[i], &err))
            status = complain(EXIT_USAGE, err.text);
    if (status == GO_ON && (job.header != NULL) == (job.words.count > 0))
        status = usage_error("simulate", "give either a model and its values, or --alert");
    if (status == GO_ON)
        status = settle_defaults(&job);
    if (status == GO_ON)
        status = simulate(&job);
    reading_words_free(&job.words);
    protocol_set_free(&job.own);
    return status;
}

const struct command simulate_command = {"simulate", "Write the signal for readings or an alert",
                                         help, run};
