#include "app/command.h"
#include "config/environment.h"
#include "config/settings.h"
#include "input/dongle_count.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
    "Usage: radio2mqtt check [-c FILE]\n"
    "\n"
    "Checks a configuration, with the RADIO2MQTT_ variables that add to it, and starts nothing.\n"
    "It prints what `run` would use, or the first mistake with its line, and then exits with 2.\n"
    "\n"
    "Options:\n"
    "  -c, --config FILE  the configuration, in YAML (default: $RADIO2MQTT_CONFIG)\n"
    "\n"
    "Example:\n"
    "  radio2mqtt check -c radio2mqtt.yaml\n";

static void print_input(const struct input_settings *input, struct log *log)
{
    printf("input:      %s \"%s\"", input_type_names[input->type], input->name);
    if (input->type == INPUT_RTLSDR || input->type == INPUT_RTL_TCP) {
        printf(" at %.9g", input->tuning.frequency_hz / 1e6);
        for (size_t i = 1; i < input->hop_count; i++)
            printf(", %.9g", input->hops_hz[i] / 1e6);
        printf(" MHz");
    }
    /* scripts/run looks for these words, and for "(the default)". */
    bool lacks_dongle = input->type == INPUT_RTLSDR && !dongle_count();
    printf("%s\n", lacks_dongle ? " (no dongle is plugged in)" : "");
    if (input->type == INPUT_FILE && strcmp(input->path, "-") != 0 &&
        access(input->path, R_OK) != 0)
        log_warning(log, "%s cannot be read now: %s", input->path, strerror(errno));
}

static void print_summary(const struct settings *settings, struct log *log)
{
    printf("%s is valid.\n", settings->path ? settings->path : "The configuration");
    printf("name:       %s (%s)\n", settings->name, role_names[settings->role]);
    printf("broker:     %s%s\n", settings->broker.url,
           settings->is_broker_named ? "" : " (the default)");
    printf("base topic: %s\n", settings->base_topic);
    for (size_t i = 0; i < settings->inputs.count; i++)
        print_input(&settings->inputs.items[i], log);
    char page[WEB_URL_SIZE] = "off"; /* the container's health check reads this line */
    if (settings->web.is_on)
        web_url_format(settings->web.address, settings->web.port, page);
    printf("page:       %s\n", page);
    if (settings->role == ROLE_RECEIVER)
        return;
    printf("state_dir:  %s\n", settings->state_dir);
    printf("listed:     %zu sensors, %zu stations, %zu alert forwarders\n",
           settings->registry.sensor_count, settings->registry.station_count,
           settings->alerts.forwarder_count);
}

static int run(int argc, char **argv)
{
    static const struct option flags[] = {{"config", required_argument, NULL, 'c'}, {0}};
    const char *path = NULL;
    for (int option; (option = getopt_long(argc, argv, ":c:", flags, NULL)) != -1;) {
        if (option != 'c')
            return option_error(argv, option);
        path = optarg;
    }
    if (optind < argc)
        return usage_error("check", "unexpected '%s'; name a configuration with -c", argv[optind]);

    struct error err;
    struct settings *settings = settings_load(path, &err);
    if (!settings) {
        fprintf(stderr, "radio2mqtt check: %s\n", err.text);
        return EXIT_USAGE;
    }
    struct log log = {stderr, LEVEL_WARNING};
    config_check_environment(&log);
    print_summary(settings, &log);
    settings_free(settings);
    return EXIT_SUCCESS;
}

const struct command check_command = {"check", "Check a configuration", help, run};
