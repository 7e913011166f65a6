/* Reads the `web` section. */
#ifndef CONFIG_WEB_H
#define CONFIG_WEB_H

#include "config/web_settings.h"

struct config_node;

void config_read_web(struct config_node *root, struct web_settings *out);

#endif
