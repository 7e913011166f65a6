/* The top-level keys `interval`, `adopt`, `altitude`, `sensors`, `stations`, `ignore` and
 * `rules`. */
#ifndef CONFIG_SENSORS_H
#define CONFIG_SENSORS_H

#include "config/reader.h"
#include "sensors/settings.h"

/* `root` may be NULL. The settings point into its document. */
void config_read_sensors(struct config_node *root, struct registry_settings *settings);

#endif
