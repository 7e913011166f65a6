/* The whole configuration. */
#ifndef CONFIG_SETTINGS_H
#define CONFIG_SETTINGS_H

#include "base/mqtt.h"
#include "config/protocols.h"
#include "config/report.h"
#include "config/web_settings.h"
#include "input/settings.h"
#include "output/alert_settings.h"
#include "output/discovery_settings.h"
#include "output/file_settings.h"
#include "sensors/settings.h"

#define MACHINE_NAME_BYTES 64

enum role { ROLE_GATEWAY, ROLE_RECEIVER };

/* The words of the configuration, in the order of the enum, then NULL. */
extern const char *const role_names[];

struct settings {
    const char *path; /* of the file; NULL if there is none */
    char name[MACHINE_NAME_BYTES];
    enum role role;
    bool is_simulated;
    enum log_level log_level;
    const char *state_dir;
    struct mqtt_settings broker;
    bool is_broker_named; /* the user gave its url, or a login for it */
    const char *base_topic;
    bool publishes_heard;
    struct discovery_settings discovery;
    struct input_list inputs;
    struct decoder_settings decoder;
    struct registry_settings registry;
    struct output_list outputs;
    struct alert_settings alerts;
    struct web_settings web;
    struct report_settings report;

    /* These own all that the rest point to. */
    struct config_document *document;
    struct protocol_set protocols;
};

/* With a NULL `path`, the file is the one that $RADIO2MQTT_CONFIG names, if any. The other
 * RADIO2MQTT_ variables fill in what the file leaves out. Returns NULL and fills err if anything
 * is wrong. It creates nothing and starts nothing. */
struct settings *settings_load(const char *path, struct error *err);
/* The same from memory; `path` names it in errors. */
struct settings *settings_parse(const char *path, const void *bytes, size_t size,
                                struct error *err);
void settings_free(struct settings *settings); /* accepts NULL */

/* Puts the simulator in place of the inputs, and keeps its made-up sensors out of the real ones'
 * state, files and reports. False only without memory. */
bool settings_simulate(struct settings *settings);

/* Whether every input is a recording. */
bool settings_is_replay(const struct settings *settings);

/* Whether alerts are set up, or an input listens to the weather band or to sound. */
bool settings_expects_alerts(const struct settings *settings);
/* Whether the input is meant to hear a weather station all the time. */
bool settings_is_weather_input(const struct input_settings *input);

#endif
