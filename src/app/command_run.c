#include "app/command.h"
#include "app/gateway.h"
#include "config/environment.h"
#include "version.h"

#include <getopt.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static const char help[] =
    "Usage: radio2mqtt run [-c FILE] [--print] [--simulate]\n"
    "\n"
    "Runs the gateway. With no file it listens with the first dongle at 433.92 MHz, and uses the\n"
    "broker on localhost. When every input is a file, it replays them and ends.\n"
    "\n"
    "Options:\n"
    "  -c, --config FILE  the configuration, in YAML (default: $RADIO2MQTT_CONFIG)\n"
    "      --print        print each transmission: a table on a terminal, else JSON Lines\n"
    "      --simulate     hear made-up sensors in place of the inputs, and publish them\n"
    "\n"
    "Variables fill in what the file leaves out: RADIO2MQTT_MQTT_URL, RADIO2MQTT_MQTT_USERNAME,\n"
    "RADIO2MQTT_MQTT_PASSWORD, RADIO2MQTT_FREQUENCY and others in docs/configuration.md.\n"
    "SIGHUP reloads sensors and rules. SIGTERM publishes what is pending, and ends it.\n"
    "\n"
    "Examples:\n"
    "  radio2mqtt run -c radio2mqtt.yaml\n"
    "  RADIO2MQTT_MQTT_URL=mqtt://nas.local RADIO2MQTT_FREQUENCY=868.3M radio2mqtt run --print\n";

static sigset_t handled_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    return signals;
}

static void *await_signals(void *gateway)
{
    sigset_t signals = handled_signals();
    int number;
    while (sigwait(&signals, &number) == 0 && number == SIGHUP)
        gateway_reload(gateway);
    gateway_stop(gateway);
    return NULL;
}

static int serve(const struct gateway_options *options)
{
    struct error err;
    struct gateway *gateway = gateway_new(options, &err);
    pthread_t watcher;
    if (!gateway || pthread_create(&watcher, NULL, await_signals, gateway) != 0) {
        log_error(options->log, "%s", gateway ? "no thread can be started" : err.text);
        gateway_free(gateway);
        return EXIT_FAILURE;
    }
    bool has_succeeded = gateway_run(gateway);
    pthread_kill(watcher, SIGINT); /* it still waits, if the inputs ended by themselves */
    pthread_join(watcher, NULL);
    gateway_free(gateway);
    log_info(options->log, "stopped");
    return has_succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run(int argc, char **argv)
{
    static const struct option flags[] = {
        {"config", required_argument, NULL, 'c'},
        {"print", no_argument, NULL, 'p'},
        {"simulate", no_argument, NULL, 's'},
        {0},
    };
    const char *path = NULL;
    bool is_simulated = false;
    struct line_printer printer = {isatty(STDOUT_FILENO) ? PRINT_TABLE : PRINT_JSON, stdout};
    struct gateway_options options = {0};
    for (int option; (option = getopt_long(argc, argv, ":c:", flags, NULL)) != -1;) {
        if (option == 'c')
            path = optarg;
        else if (option == 'p')
            options.printer = &printer;
        else if (option == 's')
            is_simulated = true;
        else
            return option_error(argv, option);
    }
    if (optind < argc)
        return usage_error("run", "unexpected '%s'; name a configuration with -c", argv[optind]);

    /* Before any thread starts, so that all inherit it and only the watcher takes these. */
    sigset_t signals = handled_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a file at its size limit is then an error like a full disk */

    struct error err;
    struct settings *settings = settings_load(path, &err);
    if (!settings) {
        fprintf(stderr, "radio2mqtt run: %s\n", err.text);
        return EXIT_USAGE;
    }
    if (is_simulated && !settings_simulate(settings)) {
        fputs("radio2mqtt run: out of memory\n", stderr);
        settings_free(settings);
        return EXIT_FAILURE;
    }
    mqtt_prepare_process();
    /* The journal stamps each line itself. */
    struct log log = {stderr, (int)settings->log_level, .shows_time = !getenv("JOURNAL_STREAM")};
    log_info(&log, "radio2mqtt " RADIO2MQTT_VERSION " starts as the %s \"%s\"",
             role_names[settings->role], settings->name);
    config_check_environment(&log);
    options.settings = settings;
    options.log = &log;
    int status = serve(&options);
    settings_free(settings);
    return status;
}

const struct command run_command = {"run", "Run the gateway", help, run};
