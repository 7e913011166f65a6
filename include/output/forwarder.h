/* Sends alerts to one destination, on a thread of its own. It tries each once; whoever offers them
 * decides what to try again. */
#ifndef OUTPUT_FORWARDER_H
#define OUTPUT_FORWARDER_H

#include "base/error.h"
#include "output/alert_settings.h"

#include <jansson.h>

struct forwarder;
struct sip;

/* What they point at outlasts the forwarder. */
struct forwarder_setup {
    const struct forwarder_settings *settings;
    const char *originator; /* for @O, or NULL */
    struct sip *sip;        /* for the type that needs it */
};

struct forwarder_result {
    char id[ALERT_ID_SIZE];
    bool is_delivered;
    struct error error;
};

struct forwarder *forwarder_start(const struct forwarder_setup *setup, struct error *err);

/* One thread makes these calls. */

/* Copies the alert, which has an "id". False while a few are waiting already. */
bool forwarder_offer(struct forwarder *forwarder, const json_t *alert);
bool forwarder_take_result(struct forwarder *forwarder, struct forwarder_result *result);
/* Whether any result is still to be taken. */
bool forwarder_is_busy(const struct forwarder *forwarder);

/* Breaks off what is under way. Accepts NULL. */
void forwarder_free(struct forwarder *forwarder);

#endif
