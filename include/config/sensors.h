/* The top-level keys `interval`, `adopt`, `altitude`, `sensors`, `stations`, `ignore` and
 * `rules`. */
#ifndef CONFIG_SENSORS_H
#define CONFIG_SENSORS_H

#include "config/reader.h"
#include "sensors/settings.h"

/* `root` may be NULL. The settings point into its document. */
void config_read_sensors(struct config_node *root, struct registry_settings *settings);
/* Fails at `member` of `map`, with the likely spelling, unless a sensor is listed under `key`. */
bool config_check_sensor_key(struct config_node *map, const char *member, const char *key,
                             const struct registry_settings *settings);
/* The same for a misspelt field of a state. A name like no known one may be a plain field. */
void config_check_column(struct config_node *map, const char *member, const char *field);

#endif
