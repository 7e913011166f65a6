#include "config/settings.h"

#include "base/text.h"
#include "config/alerts.h"
#include "config/environment.h"
#include "config/inputs.h"
#include "config/mqtt.h"
#include "config/outputs.h"
#include "config/sensors.h"
#include "config/web.h"
#include "output/topics.h"
#include "same/receiver.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SIMULATED_INTERVAL_MS 10000

const char *const role_names[] = {"gateway", "receiver", NULL};

static const char *joined(struct config_node *root, const char *start, size_t start_length,
                          const char *end)
{
    size_t size = start_length + strlen(end) + 1;
    char *text = config_alloc(root, size, 1);
    if (text)
        snprintf(text, size, "%.*s%s", (int)start_length, start, end);
    return text ? text : "";
}

static const char *default_state_dir(struct config_node *root)
{
    const char *folder = getenv("STATE_DIRECTORY");
    if (folder && *folder)
        return joined(root, folder, strcspn(folder, ":"), ""); /* systemd may list several */
    if ((folder = getenv("XDG_STATE_HOME")) && *folder == '/')
        return joined(root, folder, strlen(folder), "/radio2mqtt");
    if ((folder = getenv("HOME")) && *folder == '/')
        return joined(root, folder, strlen(folder), "/.local/state/radio2mqtt");
    return "/var/lib/radio2mqtt";
}

static void read_machine(struct config_node *root, struct settings *settings)
{
    if (gethostname(settings->name, sizeof settings->name - 1) != 0 || !*settings->name)
        text_copy(settings->name, sizeof settings->name, "radio2mqtt");
    config_text_copy(root, "name", settings->name, sizeof settings->name - 1);
    int role = ROLE_GATEWAY;
    config_choice(root, "role", role_names, &role);
    settings->role = (enum role)role;

    const char *levels[LEVEL_DEBUG + 2] = {NULL};
    for (int i = 0; i <= LEVEL_DEBUG; i++)
        levels[i] = log_level_name((enum log_level)i);
    int level = LEVEL_INFO;
    config_choice(root, "log_level", levels, &level);
    settings->log_level = (enum log_level)level;

    if (!config_path(root, "state_dir", &settings->state_dir))
        settings->state_dir = default_state_dir(root);
}

static void read_topic(struct config_node *map, const char *key, const char **topic)
{
    if (config_text(map, key, topic) && !topic_is_root(*topic))
        config_fail(map, key,
                    "a topic has 1 to %d bytes, no + or # or control character, no $ or / at its "
                    "start, and no / at its end",
                    TOPIC_ROOT_MOST_BYTES);
}

static void read_mqtt(struct config_node *root, struct settings *settings)
{
    struct config_node *map = config_get(root, "mqtt");
    config_read_broker(map, &settings->broker);
    settings->is_broker_named = config_get(map, "url") || settings->broker.username;
    settings->base_topic = "radio2mqtt";
    read_topic(map, "base_topic", &settings->base_topic);
    settings->publishes_heard = true;
    config_bool(map, "publish_heard", &settings->publishes_heard);
    if (!settings->publishes_heard && settings->role == ROLE_RECEIVER)
        config_fail(map, "publish_heard", "a receiver has nothing else to publish");
}

static void read_homeassistant(struct config_node *root, struct discovery_settings *discovery)
{
    *discovery = (struct discovery_settings){.is_on = true, .prefix = "homeassistant"};
    struct config_node *map = config_get(root, "homeassistant");
    config_bool(map, "discovery", &discovery->is_on);
    read_topic(map, "discovery_prefix", &discovery->prefix);
    /* Home Assistant keeps this topic when its prefix is changed. */
    discovery->birth_topic = "homeassistant/status";
    read_topic(map, "birth_topic", &discovery->birth_topic);
}

static void read_sections(struct config_node *root, struct settings *settings)
{
    read_machine(root, settings);
    read_mqtt(root, settings);
    read_homeassistant(root, &settings->discovery);
    struct input_defaults defaults = {&settings->broker, settings->base_topic, settings->state_dir,
                                      settings->role == ROLE_RECEIVER};
    config_read_inputs(root, &defaults, &settings->inputs);
    if (!settings->inputs.count)
        config_fail(root, "inputs", "name an input, or leave this out for the first dongle");
    config_read_decoder(root, &settings->protocols, &settings->decoder);
    config_read_sensors(root, &settings->registry);
    config_read_outputs(root, &settings->registry, &settings->outputs);
    config_read_alerts(root, &settings->alerts);
    config_check_sip_input(root, &settings->alerts, &settings->inputs);
    config_read_web(root, &settings->web);
    config_read_report(root, &settings->report);
}

/* Takes the document, which may be NULL after a failure. */
static struct settings *read_document(struct config_document *document, const char *path,
                                      struct error *err)
{
    struct settings *settings = document ? calloc(1, sizeof *settings) : NULL;
    if (!settings) {
        if (document)
            error_set(err, "out of memory");
        config_document_free(document);
        return NULL;
    }
    struct config_node *root = config_document_root(document);
    settings->document = document;
    settings->path = path ? joined(root, path, strlen(path), "") : NULL;
    config_apply_environment(document);
    read_sections(root, settings);
    if (config_document_finish(document, err))
        return settings;
    settings_free(settings);
    return NULL;
}

struct settings *settings_parse(const char *path, const void *bytes, size_t size, struct error *err)
{
    return read_document(config_document_parse(path, bytes, size, err), path, err);
}

struct settings *settings_load(const char *path, struct error *err)
{
    path = config_environment_path(path);
    if (!path)
        return settings_parse(NULL, "", 0, err);
    return read_document(config_document_load(path, err), path, err);
}

void settings_free(struct settings *settings)
{
    if (!settings)
        return;
    protocol_set_free(&settings->protocols);
    config_document_free(settings->document);
    free(settings);
}

bool settings_simulate(struct settings *settings)
{
    struct config_node *root = config_document_root(settings->document);
    settings->is_simulated = true;
    settings->inputs.items[0] = input_settings_default(INPUT_SIMULATOR);
    settings->inputs.count = 1;
    settings->state_dir =
        joined(root, settings->state_dir, strlen(settings->state_dir), "/simulated");
    settings->report.is_mailed = false;
    settings->outputs.count = 0;
    /* Whoever is trying the program should not have to wait for minutes. */
    settings->registry = registry_settings_default();
    settings->registry.interval_ms = SIMULATED_INTERVAL_MS;
    settings->registry.rules.admit_transmissions = 1;
    settings->registry.rules.admit_span_ms = 0;
    return !config_failed(root);
}

bool settings_is_replay(const struct settings *settings)
{
    for (size_t i = 0; i < settings->inputs.count; i++)
        if (!input_is_replay(&settings->inputs.items[i]))
            return false;
    return true;
}

bool settings_is_weather_input(const struct input_settings *input)
{
    if (input->type == INPUT_RTLSDR || input->type == INPUT_RTL_TCP)
        return same_receiver_covers(input->rate_hz, input->tuning.frequency_hz);
    return input->type == INPUT_ALSA || input->type == INPUT_COMMAND ||
           (input->type == INPUT_STDIN && input->format == FILE_PCM);
}

bool settings_expects_alerts(const struct settings *settings)
{
    for (size_t i = 0; i < settings->inputs.count; i++)
        if (settings_is_weather_input(&settings->inputs.items[i]))
            return true;
    return settings->alerts.is_configured;
}
