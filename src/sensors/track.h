/* One field of one sensor: its checks, its calibration, its latest value and its summaries. */
#ifndef SENSORS_TRACK_H
#define SENSORS_TRACK_H

#include "counter.h"
#include "level.h"
#include "model/reading.h"
#include "rainfall.h"
#include "summary.h"

enum tier { TIER_FINE, TIER_HOUR, TIER_DAY, TIER_COUNT };

struct track_rule {
    double min, max; /* equal if anything goes */
    double max_step, same_within, wraps_at;
    double offset, factor;
};

/* What a counter has besides. */
struct tally {
    struct counter counter;
    double total;
    struct rainfall *rainfall; /* for rain_mm only */
    /* As they were at the last battery swap, should that be undone. */
    struct counter before_swap;
    double total_before_swap;
};

struct track {
    char key[VALUE_KEY_BYTES];
    const struct quantity *quantity; /* never NULL */
    struct track_rule rule;
    struct level level; /* the trusted number, before calibration */
    char text[VALUE_TEXT_BYTES];
    double first;    /* its first number in this run; NAN before */
    double shown;    /* in the last state, after calibration */
    bool says_clear; /* an alarm that the sensor has ended itself */
    struct tally *tally;
    struct summary interval;
    struct summary history[TIER_COUNT]; /* of a counter's rises, or of any other's values */
};

/* False without memory. */
bool track_init(struct track *track, const char *key);
void track_free(struct track *track);

bool track_is_plain(const struct track *track); /* the table of quantities lacks it */
bool track_has_value(const struct track *track);
bool track_is_in_range(const struct track *track, double value);
/* Calibrated. NAN without a value. */
double track_latest(const struct track *track);
struct counter_rule track_counter_rule(const struct track *track, int needed);

/* Adds the latest value to the summaries. */
void track_count_latest(struct track *track);
/* Adds what a counter has counted to its total. */
void track_book(struct track *track, const struct timeline *timeline, double amount,
                int64_t since_ms, int64_t time_ms);
/* What a counter counted between its last value and the first of its successor, which either began
 * again from 0 or kept the count. Negative if it did neither. */
double track_bridge(const struct track *track, const struct track *successor, int64_t first_ms);
/* Books all that a successor has counted since it was first heard. */
void track_take_total(struct track *track, const struct track *successor,
                      const struct timeline *timeline, int64_t first_ms);
/* Sets `shown` from the interval so far. */
void track_settle(struct track *track);

#endif
