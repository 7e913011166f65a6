/* Paces discovery for Home Assistant, which skips part of a config that comes on the heels of
 * another, keeps an entity that is merely left out, and misses an event sent before it has
 * subscribed. Times are on a steady clock. */
#ifndef OUTPUT_ANNOUNCER_H
#define OUTPUT_ANNOUNCER_H

#include "base/common.h"

#include <jansson.h>

#define ANNOUNCER_GAP_MS 1000

struct announcer;

struct announcer_sink {
    void *context;
    /* A NULL config removes the device. */
    void (*send)(void *context, const char *id, const json_t *config);
};

struct announcer *announcer_new(const struct announcer_sink *sink);
void announcer_free(struct announcer *announcer); /* accepts NULL */

/* Takes the reference. Sends it now, later or, if nothing changed, never. `is_known` says that
 * Home Assistant has had this device since an earlier run. */
void announcer_offer(struct announcer *announcer, const char *id, json_t *config, bool is_known,
                     int64_t now_ms);
void announcer_withdraw(struct announcer *announcer, const char *id);

/* Sends what is due. Returns whether any still waits. */
bool announcer_tick(struct announcer *announcer, int64_t now_ms);

/* From when Home Assistant can be expected to listen for the device's events. */
int64_t announcer_listening_ms(const struct announcer *announcer, const char *id);

#endif
