#include "app/broker_probe.h"
#include "app/checkup.h"
#include "app/command.h"
#include "app/input_probe.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/measure.h"
#include "base/text.h"

#include <errno.h>
#include <getopt.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define GO_ON (-1)
/* Nearly every sensor sends within this time. */
#define USUAL_LISTEN_MS 60e3
#define MOST_LISTEN_MS 3600e3
#define POLL_NS 100000000

static const char help[] =
    "Usage: radio2mqtt doctor [-c FILE] [OPTION...]\n"
    "\n"
    "Tries each stage, from the configuration through device, samples, noise, bursts and decodes\n"
    "to the broker and Home Assistant. Names the first that fails, with the cure. If the gateway\n"
    "is running, it asks that about the inputs. It publishes nothing and stores nothing.\n"
    "\n"
    "Options:\n"
    "  -c, --config FILE    the gateway's configuration\n"
    "      --listen TIME    how long to wait for a transmission (default: 60s); Ctrl-C ends it\n"
    "      --format FORMAT  text (the default) or json\n"
    "\n"
    "Example:\n"
    "  radio2mqtt doctor -c radio2mqtt.yaml --listen 3min\n";

struct job {
    const char *config_path;
    double listen_ms;
    struct checkup checkup;
};

static int read_option(struct job *job, int option, char **argv)
{
    switch (option) {
    case 'c':
        job->config_path = optarg;
        return GO_ON;
    case 'l':
        if (measure_duration_ms(optarg, &job->listen_ms) && job->listen_ms >= 1000 &&
            job->listen_ms <= MOST_LISTEN_MS)
            return GO_ON;
        return usage_error("doctor", "--listen takes a time from 1s to 1h, not '%s'", optarg);
    case 'F':
        job->checkup.is_json = strcasecmp(optarg, "json") == 0;
        if (job->checkup.is_json || strcasecmp(optarg, "text") == 0)
            return GO_ON;
        return usage_error("doctor", "--format takes text or json, not '%s'", optarg);
    default:
        return option_error(argv, option);
    }
}

static void add_step(struct job *job, struct diagnosis_step step)
{
    checkup_add(&job->checkup, NULL, &step);
}

/* The gateway makes what is missing of the path, so the nearest part that exists decides. */
static struct diagnosis_step judge_storage(const char *state_dir)
{
    char path[PATH_MAX], *nearest = path;
    struct stat status;
    text_copy(path, sizeof path, state_dir);
    while (stat(nearest, &status) != 0 && strlen(nearest) > 1)
        nearest = dirname(nearest);
    errno = ENOTDIR;
    if (stat(nearest, &status) == 0 && S_ISDIR(status.st_mode) && access(nearest, W_OK) == 0)
        return diagnosis_step("storage", "%s can be written.", state_dir);
    return diagnosis_troubled(
        diagnosis_step("storage", "%s cannot be written: %s.", state_dir, strerror(errno)),
        STEP_FAILED, "state_dir",
        "Run as the gateway's user, give that user the folder, or choose another `state_dir`.");
}

/* Its user may not be ours, so a running gateway's own word on its store counts. */
static void judge_gateway(struct job *job, const json_t *status)
{
    const char *problem =
        json_text_at(json_object_get(json_object_get(status, "sensors"), "store"), "problem");
    if (!status)
        add_step(job, diagnosis_step_of_error("gateway", "gateway_stopped",
                                              "it has just stopped; see its log"));
    else if (problem[0])
        add_step(job, diagnosis_step_of_error("storage", "state_dir", problem));
}

/* Whether listening on would tell nothing more. */
static bool is_settled(const json_t *status, double listened_ms, double listen_ms)
{
    size_t at;
    const json_t *input;
    json_array_foreach(json_object_get(status, "inputs"), at, input)
    {
        struct diagnosis diagnosis;
        diagnose_input(input, &diagnosis);
        const char *state = json_text_at(input, "state");
        if (diagnosis.steps[diagnosis.count - 1].outcome == STEP_FAILED &&
            strcmp(state, "failed") != 0 && strcmp(state, "ended") != 0)
            return listened_ms + 1000 * json_number_at(status, "uptime_s") >= listen_ms;
    }
    return true;
}

static json_t *listen_to(struct input_probe *probe, double listen_ms, const sigset_t *interrupt)
{
    bool shows_progress = isatty(STDERR_FILENO);
    int64_t start_ms = clock_steady_ms();
    for (bool is_interrupted = false;;) {
        json_t *status = input_probe_status(probe);
        double listened_ms = (double)(clock_steady_ms() - start_ms);
        if (is_interrupted || is_settled(status, listened_ms, listen_ms)) {
            fputs(shows_progress ? "\r\033[K" : "", stderr);
            return status;
        }
        json_decref(status);
        if (shows_progress)
            fprintf(stderr, "\rListening for a transmission: %.0f of %.0f s. Ctrl-C ends it.",
                    listened_ms / 1000, listen_ms / 1000);
        is_interrupted = sigtimedwait(interrupt, NULL, &(struct timespec){0, POLL_NS}) > 0;
    }
}

/* Returns what input_probe_status() gave last, or NULL. */
static json_t *examine_inputs(struct job *job, const struct settings *settings,
                              const sigset_t *interrupt)
{
    struct error err;
    struct input_probe *probe = input_probe_start(settings, &err);
    if (!probe) {
        add_step(job, diagnosis_step_of_error("device", "system", err.text));
        return NULL;
    }
    const char *url = input_probe_gateway_url(probe);
    add_step(job, url ? diagnosis_step("gateway", "It is running, at %s", url)
                      : judge_storage(settings->state_dir));
    json_t *status = listen_to(probe, job->listen_ms, interrupt), *input;
    judge_gateway(job, status);
    size_t at;
    json_array_foreach(json_object_get(status, "inputs"), at, input)
    {
        struct diagnosis diagnosis;
        diagnose_input(input, &diagnosis);
        checkup_add_all(&job->checkup, json_text_at(input, "name"), &diagnosis);
    }
    input_probe_free(probe);
    return status;
}

static void examine(struct job *job, const struct settings *settings)
{
    sigset_t interrupt; /* blocked before any thread starts, so that only we take it */
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    pthread_sigmask(SIG_BLOCK, &interrupt, NULL);
    signal(SIGPIPE, SIG_IGN);
    mqtt_prepare_process();

    struct error err;
    struct broker_probe *broker = broker_probe_start(settings, &err);
    json_t *status = examine_inputs(job, settings, &interrupt);
    pthread_sigmask(SIG_UNBLOCK, &interrupt, NULL);
    struct diagnosis diagnosis = {.count = 1};
    if (broker)
        broker_probe_diagnose(
            broker, json_text_at(json_object_get(status, "homeassistant"), "status"), &diagnosis);
    else
        diagnosis.steps[0] = diagnosis_step_of_error("broker", "system", err.text);
    checkup_add_all(&job->checkup, NULL, &diagnosis);
    json_decref(status);
    broker_probe_free(broker);
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"config", required_argument, NULL, 'c'},
                                            {"listen", required_argument, NULL, 'l'},
                                            {"format", required_argument, NULL, 'F'},
                                            {0}};
    struct job job = {.listen_ms = USUAL_LISTEN_MS, .checkup = {stdout}};
    for (int option; (option = getopt_long(argc, argv, ":c:", options, NULL)) != -1;) {
        int status = read_option(&job, option, argv);
        if (status != GO_ON)
            return status;
    }
    if (optind < argc)
        return usage_error("doctor", "'%s' is not an option; name a file with -c", argv[optind]);

    struct error err;
    struct settings *settings = settings_load(job.config_path, &err);
    if (!settings) {
        add_step(&job, diagnosis_troubled(diagnosis_step("configuration", "%s", err.text),
                                          STEP_FAILED, "configuration", ""));
        checkup_finish(&job.checkup);
        return EXIT_USAGE;
    }
    add_step(&job, settings->path
                       ? diagnosis_step("configuration", "%s is valid.", settings->path)
                       : diagnosis_step("configuration", "No file is named; the defaults hold."));
    examine(&job, settings);
    settings_free(settings);
    return checkup_finish(&job.checkup) ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command doctor_command = {
    "doctor", "Try each stage, and name the first that fails, with the cure", help, run};
