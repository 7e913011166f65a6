/* The registry's own time. It runs on across restarts and ignores jumps of the clock, so that a
 * silence is always as long as it really was. A name with `wall` is the calendar's time instead. */
#ifndef SENSORS_TIMELINE_H
#define SENSORS_TIMELINE_H

#include "base/common.h"

#define SECOND_MS INT64_C(1000)
#define MINUTE_MS (60 * SECOND_MS)
#define HOUR_MS (60 * MINUTE_MS)
#define DAY_MS (24 * HOUR_MS)
#define NEVER_MS INT64_MAX

struct timeline {
    bool is_replay;
    int64_t now_ms;
    int64_t wall_offset_ms; /* added to our time, it gives the calendar's */
    int64_t steady_ms;
    int64_t day_wall_ms, next_day_wall_ms; /* the local day last asked for */
};

/* `timeline` is zeroed, or has the `now_ms` and `wall_offset_ms` that the last run saved. */
void timeline_start(struct timeline *timeline, bool is_replay, int64_t wall_ms, int64_t steady_ms);
/* Our time at these readings of the clocks; the caller moves `now_ms` there. Sets how far the
 * calendar's clock has jumped. */
int64_t timeline_read(struct timeline *timeline, int64_t wall_ms, int64_t steady_ms,
                      int64_t *jump_ms);

int64_t timeline_wall_ms(const struct timeline *timeline, int64_t time_ms);
/* The start of the local day that holds a time, on the calendar. */
int64_t timeline_day_wall_ms(struct timeline *timeline, int64_t wall_ms);

/* False for a clock that still counts from 1970. */
bool wall_is_set(int64_t wall_ms);
/* Rounds down to a multiple, also before 1970. */
int64_t time_floor_ms(int64_t time_ms, int64_t step_ms);

#endif
