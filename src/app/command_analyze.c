#include "analyze/report.h"
#include "app/command.h"
#include "app/listener.h"
#include "base/measure.h"
#include "config/protocols.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define WAIT_MS 250
#define GO_ON (-1)

static const char help[] =
    "Usage: radio2mqtt analyze [OPTION...] FILE...\n"
    "\n"
    "Works out an unknown sensor from its captures, IQ or pulses, one transmission a file: the\n"
    "coding, the frame, the id and the check. With the values that its display showed, it finds\n"
    "the fields too. Some 40 captures with varied values settle most sensors.\n"
    "\n"
    "Options:\n"
    "      --values CSV     a `file` column, and one for each known field, such as\n"
    "                       temperature_C, temperature_F or humidity\n"
    "      --write YAML     write the protocol, for 'decode --protocols' and the gateway\n"
    "      --model NAME     its model name (default: My-Sensor)\n"
    "      --csv DEPTH      print a table in place of the report: the bits of each package or\n"
    "                       message, or the decoded values\n"
    "      --svg FILE       draw the first capture's burst\n"
    "  -f, --frequency HZ   what the recordings were tuned to (default: from their names)\n"
    "  -s, --rate HZ        their sample rate (default: from their names, else 250k)\n"
    "\n"
    "Example:\n"
    "  radio2mqtt analyze captures/*.cu8 --values values.csv --write garden.yaml\n";

struct job {
    struct input_settings input;
    const char *values_path, *yaml_path, *svg_path, *model;
    bool prints_table;
    enum table_depth depth;
    struct known_values known;
    struct specimen *captures;
    size_t count;
};

static int complain(int status, const char *text)
{
    fprintf(stderr, "radio2mqtt analyze: %s\n", text);
    return status;
}

static void ignore_reading(void *context, const struct reading *reading)
{
    (void)context;
    (void)reading;
}

static void keep_burst(void *context, const struct burst_report *burst, const char *model)
{
    (void)model;
    if (burst->train)
        specimen_add(context, burst->train);
}

static bool load_capture(struct job *job, struct specimen *capture, struct input_error *err)
{
    static const struct decoder_settings no_protocols;
    struct log log = {stderr, LEVEL_INFO};
    job->input.path = capture->name;
    struct input *input = input_open(&job->input, &log, err);
    struct listener_sink sink = {capture, ignore_reading, NULL, keep_burst};
    struct listener *listener =
        input ? listener_new(&(struct listener_settings){&no_protocols}, &sink, &err->error) : NULL;
    enum input_result result = listener ? INPUT_IDLE : INPUT_FAILED;
    while (result != INPUT_END && result != INPUT_FAILED) {
        struct input_block block;
        result = input_read(input, &block, WAIT_MS, err);
        if (result == INPUT_DATA && block.kind != BLOCK_SAMPLES && block.kind != BLOCK_LEVELS) {
            error_set(&err->error, "%s holds neither IQ samples nor pulses", capture->name);
            result = INPUT_FAILED;
        } else if (result == INPUT_DATA && !listener_feed(listener, &block, &err->error)) {
            result = INPUT_FAILED;
        }
    }
    if (listener)
        listener_flush(listener);
    listener_free(listener);
    input_close(input);
    return result == INPUT_END;
}

/* A capture that cannot be read is one of many, so the work goes on without it. */
static int load_captures(struct job *job, char **paths, size_t count)
{
    bool has_terminal = isatty(STDERR_FILENO);
    if (!(job->captures = calloc(count, sizeof *job->captures)))
        return complain(EXIT_FAILURE, "there is not enough memory");
    for (size_t i = 0; i < count; i++) {
        struct specimen *capture = &job->captures[job->count];
        struct input_error err;
        capture->name = paths[i];
        if (has_terminal)
            fprintf(stderr, "Reading %zu of %zu\r", i + 1, count);
        bool is_read = load_capture(job, capture, &err);
        if (has_terminal)
            fputs("\033[K", stderr);
        if (!is_read) {
            complain(EXIT_FAILURE, err.error.text);
            specimen_clear(capture);
            if (err.cause == CAUSE_ABSENT)
                return EXIT_FAILURE;
        } else if (capture->is_cut) {
            fprintf(stderr, "radio2mqtt analyze: only the first %zu bursts of %s are used\n",
                    capture->burst_count, paths[i]);
        }
        job->count += is_read;
    }
    if (job->count == 0)
        return EXIT_FAILURE;
    size_t read_count = job->count;
    job->count = analysis_drop_strangers(job->captures, job->count, &job->known);
    if (job->count < read_count)
        fprintf(stderr,
                "radio2mqtt analyze: %zu captures with no values seem to be of other sensors, and "
                "are left out\n",
                read_count - job->count);
    return GO_ON;
}

static int load_values(struct job *job, char **paths, size_t count)
{
    struct error err;
    FILE *file = fopen(job->values_path, "rb");
    char *bytes = file ? malloc(KNOWN_FILE_BYTES + 1) : NULL;
    size_t size = bytes ? fread(bytes, 1, KNOWN_FILE_BYTES + 1, file) : 0;
    bool is_read = bytes && !ferror(file)
                       ? known_values_parse(job->values_path, bytes, size, &job->known, &err)
                       : error_set(&err, "cannot read %s: %s", job->values_path, strerror(errno));
    free(bytes);
    if (file)
        fclose(file);
    if (!is_read)
        return complain(EXIT_USAGE, err.text);
    size_t named = 0;
    for (size_t i = 0; i < count; i++)
        named += known_values_find(&job->known, paths[i]) != NULL;
    if (named == 0)
        return usage_error(
            "analyze", "%s names none of the captures: it has \"%s\" where they are like \"%s\"",
            job->values_path, job->known.rows[0].file, paths[0]);
    if (named < count)
        fprintf(stderr, "radio2mqtt analyze: %s has no row for %zu of the captures\n",
                job->values_path, count - named);
    return GO_ON;
}

static void print_protocol(FILE *stream, const struct analysis *analysis)
{
    fprintf(stream,
            "# Worked out by `radio2mqtt analyze`; it reads %zu of the %zu captures that it was "
            "given.\n",
            analysis->read_back, analysis->count);
    if (report_advice(NULL, analysis, ""))
        fputs("# What those could not decide:\n", stream);
    report_advice(stream, analysis, "#   ");
    fputs("protocols:\n", stream);
    protocol_print(stream, &analysis->draft.protocol);
}

static bool write_file(const char *path, void (*print)(FILE *, const struct analysis *),
                       const struct analysis *analysis)
{
    FILE *file = fopen(path, "w");
    if (file)
        print(file, analysis);
    bool is_written = file && !ferror(file);
    if ((file && fclose(file) != 0) || !is_written) {
        fprintf(stderr, "radio2mqtt analyze: cannot write %s: %s\n", path, strerror(errno));
        return false;
    }
    return true;
}

static int analyze(const struct job *job)
{
    struct analysis *analysis = analysis_new(job->captures, job->count, &job->known, job->model);
    if (!analysis)
        return complain(EXIT_FAILURE, "there is not enough memory");
    if (job->prints_table)
        report_table(stdout, analysis, job->depth);
    else
        report_findings(stdout, analysis);
    fflush(stdout);
    int status = !job->svg_path || write_file(job->svg_path, report_drawing, analysis)
                     ? EXIT_SUCCESS
                     : EXIT_FAILURE;
    if (job->yaml_path && !analysis->layout.bits)
        status = complain(EXIT_FAILURE, "no frame was found, so there is no protocol to write");
    else if (job->yaml_path && !write_file(job->yaml_path, print_protocol, analysis))
        status = EXIT_FAILURE;
    else if (job->yaml_path)
        fprintf(stderr, "\nNext: radio2mqtt decode --protocols %s %s\n", job->yaml_path,
                job->captures[0].name);
    analysis_free(analysis);
    return status;
}

static int read_depth(struct job *job)
{
    static const char *const depths[] = {"package", "message", "values"};
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        job->depth = (enum table_depth)i;
        if ((job->prints_table = strcasecmp(optarg, depths[i]) == 0))
            return GO_ON;
    }
    return usage_error("analyze", "--csv takes package, message or values, not '%s'", optarg);
}

static int read_option(struct job *job, int option, char **argv)
{
    static const char name_letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_. ";
    double *hertz = option == 'f' ? &job->input.tuning.frequency_hz : &job->input.rate_hz;
    switch (option) {
    case 'v':
        job->values_path = optarg;
        return GO_ON;
    case 'w':
        job->yaml_path = optarg;
        return GO_ON;
    case 'd':
        job->svg_path = optarg;
        return GO_ON;
    case 'c':
        return read_depth(job);
    case 'm':
        job->model = optarg;
        if (*optarg && strlen(optarg) < READING_NAME_BYTES && !optarg[strspn(optarg, name_letters)])
            return GO_ON;
        return usage_error("analyze",
                           "--model takes up to %d letters, digits and dashes, such as Acme-TH1",
                           READING_NAME_BYTES - 1);
    case 'f':
    case 's':
        if (measure_frequency_hz(optarg, hertz) && *hertz >= RECEIVER_LEAST_RATE_HZ)
            return GO_ON;
        return usage_error("analyze", "'%s' is no frequency or rate; write it like 433.92M or 250k",
                           optarg);
    default:
        return option_error(argv, option);
    }
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {
        {"values", required_argument, NULL, 'v'}, {"write", required_argument, NULL, 'w'},
        {"model", required_argument, NULL, 'm'},  {"csv", required_argument, NULL, 'c'},
        {"svg", required_argument, NULL, 'd'},    {"frequency", required_argument, NULL, 'f'},
        {"rate", required_argument, NULL, 's'},   {0},
    };
    struct job job = {input_settings_default(INPUT_FILE), .model = "My-Sensor"};
    int status = GO_ON;
    for (int option;
         status == GO_ON && (option = getopt_long(argc, argv, ":f:s:", options, NULL)) != -1;)
        status = read_option(&job, option, argv);
    size_t count = (size_t)(argc - optind);
    if (status == GO_ON && (count == 0 || count > CAPTURES_MOST))
        status = usage_error("analyze", "name from 1 to %d captures", CAPTURES_MOST);
    if (status == GO_ON && job.values_path)
        status = load_values(&job, argv + optind, count);
    if (status == GO_ON)
        status = load_captures(&job, argv + optind, count);
    if (status == GO_ON)
        status = analyze(&job);
    for (size_t i = 0; i < job.count; i++)
        specimen_clear(&job.captures[i]);
    free(job.captures);
    known_values_free(&job.known);
    return status;
}

const struct command analyze_command = {"analyze", "Work out an unknown sensor", help, run};
