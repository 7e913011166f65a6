/* The `homeassistant` section of the configuration. The texts belong to whoever filled it. */
#ifndef OUTPUT_DISCOVERY_SETTINGS_H
#define OUTPUT_DISCOVERY_SETTINGS_H

#include <stdbool.h>

struct discovery_settings {
    bool is_on;
    const char *prefix;
    const char *birth_topic; /* where Home Assistant says that it is online */
};

#endif
