/* The RADIO2MQTT_ variables, which fill in what the file leaves out, or stand in for it. */
#ifndef CONFIG_ENVIRONMENT_H
#define CONFIG_ENVIRONMENT_H

#include "base/log.h"
#include "config/reader.h"

/* `path`, else what RADIO2MQTT_CONFIG names, else NULL. */
const char *config_environment_path(const char *path);

/* Call before reading the document. */
void config_apply_environment(struct config_document *document);

/* Warns of each variable that looks like a misspelling of ours. */
void config_check_environment(struct log *log);

#endif
