/* The parts of the `alerts` section. */
#ifndef CONFIG_ALERT_PARTS_H
#define CONFIG_ALERT_PARTS_H

#include "config/alerts.h"
#include "config/reader.h"

/* Each list that the map has replaces the one in `filter`. */
void config_read_alert_filter(struct config_node *map, struct alert_filter *filter);

/* After the filter and `sip`. */
void config_read_forwarders(struct config_node *section, struct alert_settings *out);

/* Text of one line. */
bool config_line(struct config_node *map, const char *key, size_t most_bytes, const char **out);

/* A URL whose scheme is `scheme`, or that with an s. Without one it gets `scheme`. */
void config_url(struct config_node *map, const char *key, const char *scheme, const char **out);

#endif
