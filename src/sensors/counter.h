/* Follows a sensor's counter through glitches, wraps and resets, and says how much really happened.
 * A small rise counts at once. Anything else is held until later transmissions carry on from it. */
#ifndef SENSORS_COUNTER_H
#define SENSORS_COUNTER_H

#include "base/common.h"

struct counter_rule {
    double small_step;  /* believed however soon it comes */
    double heavy_per_h; /* a downpour, for rain */
    double wraps_at;    /* 0 if unknown */
    bool is_whole;      /* it counts things, so an unknown wrap is a power of two */
    int needed;         /* transmissions that confirm a doubtful value */
};

struct counter {
    int sightings;       /* of the trusted value, counted to 2; 0 if there is none yet */
    bool is_established; /* more than one transmission has agreed with it */
    bool gap_is_unknown; /* more time may have passed than the clock says */
    double raw, raw_before, first_raw;
    int64_t raw_ms;
    double rise_per_h; /* at the last transmission */
    double debt;       /* booked too early, so that the next rises are not booked again */
    struct {
        int count;
        bool has_just_started;
        double first, latest;
        int64_t first_ms, latest_ms;
    } held;
    /* Where it stood before it was last given up, should it come back. */
    struct {
        bool exists;
        double raw, risen_since;
        int64_t time_ms;
    } abandoned;
};

enum counter_verdict {
    COUNTER_FOLLOWED,
    COUNTER_HELD,
    COUNTER_GLITCH, /* what was held is dropped */
    COUNTER_RISEN,  /* a large rise is confirmed */
    COUNTER_WRAPPED,
    COUNTER_RESET,
    COUNTER_JUMPED, /* to where nothing real could have taken it */
    COUNTER_RETURNED,
};

struct counter_step {
    enum counter_verdict verdict;
    double amount;    /* to add to the total; never negative */
    int64_t since_ms; /* it happened after this */
};

struct counter_step counter_offer(struct counter *counter, const struct counter_rule *rule,
                                  double value, int64_t time_ms, bool has_just_started);
/* At the end of a recording nothing more will come, so a held value is judged as it stands. */
struct counter_step counter_conclude(struct counter *counter, const struct counter_rule *rule);

/* What happened between a counter's last value and the first of its successor, which either began
 * again from 0 or kept the count. Negative if the successor did neither. */
double counter_bridge(const struct counter *counter, const struct counter_rule *rule,
                      double first_raw, int64_t first_ms);

#endif
