/* Limits how often each client, and all together, may do something. */
#ifndef WEB_THROTTLE_H
#define WEB_THROTTLE_H

#include "base/address.h"

#define THROTTLE_CLIENTS 64

/* All clients together get this many times the allowance of one, so that one cannot lock out the
 * rest, and changing address gains little. */
#define THROTTLE_CROWD 3

/* Set the first two fields and zero the rest. */
struct throttle {
    int64_t interval_ms; /* one unit is earned in this time */
    int burst;           /* this many can be saved up */

    /* The times at which what has been spent will have been earned back. */
    int64_t all_settled_ms;
    struct throttle_client {
        char peer[ADDRESS_BYTES];
        int64_t settled_ms;
    } clients[THROTTLE_CLIENTS];
};

bool throttle_allows(const struct throttle *throttle, const char *peer, int64_t steady_ms);
void throttle_spend(struct throttle *throttle, const char *peer, int units, int64_t steady_ms);

#endif
