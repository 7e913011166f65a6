#include "app/command.h"
#include "app/line_printer.h"
#include "app/listener.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/measure.h"
#include "base/text.h"
#include "config/protocols.h"
#include "protocols/catalogue.h"
#include "same/describe.h"

#include <getopt.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define WAIT_MS 250
/* A pipe that has been quiet for so long has no more copies to bring. */
#define QUIET_PIPE_MS 3000
#define PROGRESS_AFTER_MS 500
#define PROGRESS_EVERY_MS 200
#define MOST_PREFERRED 32
#define GO_ON (-1)

static const char help[] =
    "Usage: radio2mqtt decode [OPTION...] FILE...\n"
    "\n"
    "Prints what recordings hold, one line a transmission. A FILE of - is standard input.\n"
    "\n"
    "  IQ        .cu8 .cs8 .cs16 .cf32, named like g001_433.92M_250k.cu8; SigMF\n"
    "  Pulses    .ook from rtl_433, .sub from a Flipper Zero (RAW)\n"
    "  Audio     .wav, .flac and the like; .pcm or .raw (16-bit, mono): weather alerts\n"
    "  Readings  .jsonl from rtl_433 or radio2mqtt\n"
    "\n"
    "Options:\n"
    "      --format FORMAT      json, csv or table (default: table on a terminal, else json)\n"
    "  -f, --frequency HZ       what the recording was tuned to, such as 433.92M or 162.4875M\n"
    "  -s, --rate HZ            its sample rate, such as 1024k (default: from the name, else\n"
    "                           250k for IQ and 24000 for PCM)\n"
    "      --input-format KIND  cu8, cs8, cs16, cf32, sigmf, ook, sub, jsonl, audio or pcm\n"
    "                           (default: from the name or the first bytes; a pipe is cu8)\n"
    "      --protocols FILE     add your own protocols, written in YAML; may be repeated\n"
    "      --prefer MODEL       choose this model where several send the same signal\n"
    "\n"
    "Examples:\n"
    "  radio2mqtt decode g001_433.92M_250k.cu8\n"
    "  rtl_sdr -f 868.3M -s 1024k - | radio2mqtt decode -f 868.3M -s 1024k -\n";

struct decoding {
    struct input_settings input;
    struct decoder_settings decoder;
    struct protocol_set own_protocols;
    const char *preferred[MOST_PREFERRED];
    struct line_printer printer;
    struct log log;
    bool names_files;
    bool has_terminal, shows_progress;
    int64_t next_progress_ms;
};

static void clear_progress(struct decoding *job)
{
    if (job->shows_progress)
        fputs("\r\033[K", stderr);
    job->shows_progress = false;
}

static void show_progress(struct decoding *job, const struct input *input, int64_t offset_us)
{
    if (!job->has_terminal || clock_steady_ms() < job->next_progress_ms)
        return;
    job->next_progress_ms = clock_steady_ms() + PROGRESS_EVERY_MS;
    job->shows_progress = true;
    fprintf(stderr, "\r\033[K%.0f s read, %llu found", (double)offset_us / 1e6,
            (unsigned long long)job->printer.count);
    if (input->progress > 0)
        fprintf(stderr, " (%.0f %% of the file)", 100 * input->progress);
}

/* Takes over the line. */
static void print_line(struct decoding *job, json_t *line, int64_t time_ms)
{
    if (time_ms) {
        char text[TIME_TEXT_BYTES];
        time_format(time_ms, text);
        json_object_set_new(line, "time", json_string(text));
    }
    if (job->names_files)
        json_object_set_new(line, "file", json_of_text(job->input.path));
    clear_progress(job);
    line_printer_add(&job->printer, line);
    fflush(stdout); /* the next program in a pipe may be waiting for it */
    json_decref(line);
}

static void on_reading(void *context, const struct reading *reading)
{
    json_t *line = reading_to_json(reading);
    json_object_set_new(line, "offset_s", json_of_rounded((double)reading->offset_us / 1e6, 3));
    print_line(context, line, reading->time_ms);
}

static void on_signal(void *context, const struct alert_signal *signal, int64_t time_ms)
{
    json_t *line = same_describe_signal(signal, NULL, time_ms ? time_ms : clock_wall_ms());
    if (line)
        print_line(context, line, time_ms);
}

/* CSV is printed at the end, which for an endless pipe is the user's Ctrl-C. */
static void hold_interrupts(int how)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigprocmask(how, &signals, NULL);
}

static bool must_stop(const struct decoding *job)
{
    sigset_t pending;
    if (job->printer.format != PRINT_CSV || sigpending(&pending) != 0)
        return ferror(stdout);
    return sigismember(&pending, SIGINT) || sigismember(&pending, SIGTERM);
}

static bool play(struct decoding *job, struct input *input, struct listener *listener,
                 struct input_error *err)
{
    int64_t quiet_since_ms = 0;
    while (!must_stop(job)) {
        struct input_block block;
        enum input_result result = input_read(input, &block, WAIT_MS, err);
        if (result == INPUT_END || result == INPUT_FAILED)
            return result == INPUT_END;
        if (result == INPUT_DATA && !listener_feed(listener, &block, &err->error))
            return error_prefix(&err->error, "%s", input->description);
        if (result == INPUT_DATA)
            quiet_since_ms = 0;
        else if (!quiet_since_ms)
            quiet_since_ms = clock_steady_ms();
        else if (clock_steady_ms() - quiet_since_ms > QUIET_PIPE_MS)
            listener_flush(listener);
        show_progress(job, input, listener_offset_us(listener));
    }
    return true;
}

static bool decode_file(struct decoding *job, const char *path)
{
    job->input.path = path;
    struct input_error err;
    struct input *input = input_open(&job->input, &job->log, &err);
    struct listener_settings settings = {.decoder = &job->decoder};
    struct listener_sink sink = {job, on_reading, on_signal};
    struct listener *listener = input ? listener_new(&settings, &sink, &err.error) : NULL;
    bool is_read = listener && play(job, input, listener, &err);
    if (listener)
        listener_flush(listener);
    listener_free(listener);
    input_close(input);
    clear_progress(job);
    if (!is_read)
        fprintf(stderr, "radio2mqtt decode: %s\n", err.error.text);
    return is_read;
}

static int read_choice(const char *option, const char *const *names, int *choice)
{
    char valid[128] = "";
    for (int i = 0; names[i]; i++) {
        if (strcasecmp(optarg, names[i]) == 0) {
            *choice = i;
            return GO_ON;
        }
        text_append(valid, sizeof valid, "%s%s", !i ? "" : names[i + 1] ? ", " : " or ", names[i]);
    }
    return usage_error("decode", "%s takes %s, not '%s'", option, valid, optarg);
}

static int read_hertz(const char *option, double least_hz, double most_hz, const char *example,
                      double *hertz)
{
    if (measure_frequency_hz(optarg, hertz) && *hertz >= least_hz && *hertz <= most_hz)
        return GO_ON;
    return usage_error("decode", "%s takes %gk to %gM, written like %s, not '%s'", option,
                       least_hz / 1e3, most_hz / 1e6, example, optarg);
}

static int read_protocols(struct decoding *job)
{
    struct error err;
    if (!protocol_set_load(&job->own_protocols, optarg, &err)) {
        fprintf(stderr, "radio2mqtt decode: %s\n", err.text);
        return EXIT_USAGE;
    }
    job->decoder.user = job->own_protocols.family;
    return GO_ON;
}

static int read_option(struct decoding *job, int option, char **argv)
{
    int choice = 0, status = GO_ON;
    switch (option) {
    case 'F':
        status = read_choice("--format", print_format_names, &choice);
        job->printer.format = (enum print_format)choice;
        return status;
    case 'I':
        status = read_choice("--input-format", file_format_names, &choice);
        job->input.format = (enum file_format)choice;
        return status;
    case 'f':
        return read_hertz("--frequency", INPUT_LEAST_FREQUENCY_HZ, INPUT_MOST_FREQUENCY_HZ,
                          "433.92M", &job->input.tuning.frequency_hz);
    case 's':
        return read_hertz("--rate", 8e3, RECEIVER_MOST_RATE_HZ, "250k", &job->input.rate_hz);
    case 'p':
        return read_protocols(job);
    case 'm':
        if (job->decoder.preferred_model_count == MOST_PREFERRED)
            return usage_error("decode", "--prefer can be given %d times at most", MOST_PREFERRED);
        job->preferred[job->decoder.preferred_model_count++] = optarg;
        return GO_ON;
    default:
        return option_error(argv, option);
    }
}

/* Gives each preferred model its own spelling. */
static int check_preferred(struct decoding *job)
{
    job->decoder.preferred_models = job->preferred;
    for (size_t i = 0; i < job->decoder.preferred_model_count; i++) {
        const struct message *message = catalogue_find(&job->decoder, job->preferred[i], NULL);
        const char *nearest = catalogue_nearest(&job->decoder, job->preferred[i]);
        if (!message && nearest)
            return usage_error("decode", "there is no model '%s'; did you mean '%s'?",
                               job->preferred[i], nearest);
        if (!message)
            return usage_error("decode", "there is no model '%s'; see 'radio2mqtt protocols'",
                               job->preferred[i]);
        job->preferred[i] = message->model;
    }
    return GO_ON;
}

static int read_options(struct decoding *job, int argc, char **argv)
{
    static const struct option options[] = {
        {"format", required_argument, NULL, 'F'},
        {"frequency", required_argument, NULL, 'f'},
        {"rate", required_argument, NULL, 's'},
        {"input-format", required_argument, NULL, 'I'},
        {"protocols", required_argument, NULL, 'p'},
        {"prefer", required_argument, NULL, 'm'},
        {0},
    };
    for (int option; (option = getopt_long(argc, argv, ":f:s:", options, NULL)) != -1;) {
        int status = read_option(job, option, argv);
        if (status != GO_ON)
            return status;
    }
    if (optind == argc)
        return usage_error("decode", "name a recording, or - for standard input");
    return check_preferred(job);
}

static int decode_files(struct decoding *job, int count, char **paths)
{
    int status = EXIT_SUCCESS;
    job->names_files = count > 1;
    if (job->printer.format == PRINT_CSV)
        hold_interrupts(SIG_BLOCK);
    for (int i = 0; i < count && !must_stop(job); i++)
        if (!decode_file(job, paths[i]))
            status = EXIT_FAILURE;
    struct error err;
    if (!line_printer_finish(&job->printer, &err)) {
        fprintf(stderr, "radio2mqtt decode: %s\n", err.text);
        status = EXIT_FAILURE;
    }
    if (job->has_terminal && !job->printer.count && status == EXIT_SUCCESS)
        fputs("Nothing was recognised. 'radio2mqtt analyze' shows what a recording holds.\n",
              stderr);
    fflush(stdout);
    hold_interrupts(SIG_UNBLOCK);
    return status;
}

static int run(int argc, char **argv)
{
    struct decoding job = {
        .input = input_settings_default(INPUT_FILE),
        .decoder = catalogue_settings(),
        .printer = {isatty(STDOUT_FILENO) ? PRINT_TABLE : PRINT_JSON, stdout},
        .log = {stderr, LEVEL_INFO},
        .has_terminal = isatty(STDERR_FILENO),
        .next_progress_ms = clock_steady_ms() + PROGRESS_AFTER_MS,
    };
    int status = read_options(&job, argc, argv);
    if (status == GO_ON)
        status = decode_files(&job, argc - optind, argv + optind);
    protocol_set_free(&job.own_protocols);
    return status;
}

const struct command decode_command = {"decode", "Print what recordings hold", help, run};
