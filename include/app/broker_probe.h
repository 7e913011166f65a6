/* Tries the broker for the doctor, and listens for Home Assistant. It publishes nothing, and its
 * client id is its own, so a running gateway is not disturbed. */
#ifndef APP_BROKER_PROBE_H
#define APP_BROKER_PROBE_H

#include "app/diagnosis.h"
#include "config/settings.h"

struct broker_probe;

/* Returns at once. `settings` must outlive the probe. */
struct broker_probe *broker_probe_start(const struct settings *settings, struct error *err);

/* Waits for the first attempt to end, and gives the broker's step and Home Assistant's. `presence`
 * is what a running gateway last heard from Home Assistant, or "". */
void broker_probe_diagnose(struct broker_probe *probe, const char *presence,
                           struct diagnosis *diagnosis);

void broker_probe_free(struct broker_probe *probe); /* accepts NULL */

#endif
