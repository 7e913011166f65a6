/* Gets the status of every input for the doctor: by opening them, or from a running gateway, which
 * holds the devices and so is the only one that can tell. */
#ifndef APP_INPUT_PROBE_H
#define APP_INPUT_PROBE_H

#include "config/settings.h"

#include <jansson.h>

struct input_probe;

/* Starts listening. It publishes and saves nothing. `settings` must outlive the probe. */
struct input_probe *input_probe_start(const struct settings *settings, struct error *err);

/* The address of the gateway that it asks, or NULL. */
const char *input_probe_gateway_url(const struct input_probe *probe);

/* A new object with `inputs`, each ready for diagnose_input(). From a running gateway it is all of
 * /api/status. NULL if that gateway has gone. */
json_t *input_probe_status(struct input_probe *probe);

void input_probe_free(struct input_probe *probe); /* accepts NULL */

#endif
