/* Tells a new transmission from a copy: the sensor's own repeat, or another receiver's. */
#ifndef SENSORS_REPEATS_H
#define SENSORS_REPEATS_H

#include "base/common.h"

#define RECEIVERS_MOST 8
#define TRANSMISSIONS_KEPT 8

struct hearing {
    uint64_t hash;
    int64_t time_ms;
    int64_t stamp_wall_ms; /* by the receiver's own clock; 0 if it has none */
    unsigned receiver;     /* below RECEIVERS_MOST */
};

struct repeat_rule {
    int64_t own_gap_ms;    /* within which one receiver hears the same thing again */
    int64_t shared_gap_ms; /* within which other receivers report it */
    bool can_be_held;      /* a button: each repeat prolongs the transmission */
};

struct repeats {
    size_t count;
    struct transmission {
        uint64_t hash;
        int64_t last_ms;
        int64_t stamp_wall_ms;
        unsigned receivers;       /* a bit each */
    } latest[TRANSMISSIONS_KEPT]; /* the newest first */
};

bool repeats_is_new(struct repeats *repeats, const struct hearing *hearing,
                    const struct repeat_rule *rule);

#endif
