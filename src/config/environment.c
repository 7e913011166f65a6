#include "config/environment.h"

#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PREFIX "RADIO2MQTT_"

static const struct variable {
    const char *name, *key;
    bool is_list;
} variables[] = {
    {PREFIX "CONFIG"},
    {PREFIX "NAME", "name"},
    {PREFIX "ROLE", "role"},
    {PREFIX "LOG_LEVEL", "log_level"},
    {PREFIX "STATE_DIR", "state_dir"},
    {PREFIX "INTERVAL", "interval"},
    {PREFIX "ADOPT", "adopt"},
    {PREFIX "ALTITUDE", "altitude"},
    {PREFIX "MQTT_URL", "mqtt.url"},
    {PREFIX "MQTT_USERNAME", "mqtt.username"},
    {PREFIX "MQTT_PASSWORD", "mqtt.password"},
    {PREFIX "MQTT_PASSWORD_FILE", "mqtt.password_file"},
    {PREFIX "MQTT_CA_FILE", "mqtt.ca_file"},
    {PREFIX "MQTT_BASE_TOPIC", "mqtt.base_topic"},
    {PREFIX "DISCOVERY_PREFIX", "homeassistant.discovery_prefix"},
    {PREFIX "WEB_LISTEN", "web.listen"},
    {PREFIX "WEB_PASSWORD", "web.password"},
    {PREFIX "WEB_PASSWORD_FILE", "web.password_file"},
    {PREFIX "WEB_INGRESS", "web.ingress"},
    {PREFIX "ALERT_LOCATIONS", "alerts.locations", true},
    {PREFIX "INPUT_TYPE", "inputs.type"},
    {PREFIX "INPUT_HOST", "inputs.host"},
    {PREFIX "INPUT_PORT", "inputs.port"},
    {PREFIX "INPUT_SERIAL", "inputs.serial"},
    {PREFIX "INPUT_LINE", "inputs.line"},
    {PREFIX "FREQUENCY", "inputs.frequency", true},
    {PREFIX "BAND", "inputs.band"},
    {PREFIX "SAMPLE_RATE", "inputs.sample_rate"},
    {PREFIX "GAIN", "inputs.gain"},
    {PREFIX "PPM", "inputs.ppm"},
};

const char *config_environment_path(const char *path)
{
    const char *named = getenv(PREFIX "CONFIG");
    return path ? path : named && *named ? named : NULL;
}

/* Only a warning: Kubernetes makes variables with our prefix, and a file may use its own. */
void config_check_environment(struct log *log)
{
    const char *names[COUNT_OF(variables)];
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        names[i] = variables[i].name + strlen(PREFIX);
    for (char **entry = environ; *entry; entry++) {
        if (strncmp(*entry, PREFIX, strlen(PREFIX)) != 0)
            continue;
        char name[64];
        const char *rest = *entry + strlen(PREFIX);
        snprintf(name, sizeof name, "%.*s", (int)strcspn(rest, "="), rest);
        const char *nearest = text_nearest(name, names, COUNT_OF(names));
        if (nearest && strcmp(nearest, name) != 0)
            log_warning(log, PREFIX "%s is not a setting; did you mean " PREFIX "%s?", name,
                        nearest);
    }
}

void config_apply_environment(struct config_document *document)
{
    /* The variables describe one input, which has no place among those that a file lists. */
    bool has_inputs = config_get(config_document_root(document), "inputs") != NULL;
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const struct variable *variable = &variables[i];
        if (variable->key && !(has_inputs && strncmp(variable->key, "inputs.", 7) == 0))
            config_document_default(document, variable->key, variable->name, variable->is_list);
    }
}
