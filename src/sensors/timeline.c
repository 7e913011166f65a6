#include "sensors/timeline.h"

#include <stdlib.h>
#include <time.h>

#define YEAR_2000_MS INT64_C(946684800000)
/* The two clocks are not read at the very same instant. */
#define CLOCK_SLACK_MS 500

bool wall_is_set(int64_t wall_ms)
{
    return wall_ms >= YEAR_2000_MS;
}

int64_t time_floor_ms(int64_t time_ms, int64_t step_ms)
{
    return time_ms - (time_ms % step_ms + step_ms) % step_ms;
}

int64_t timeline_wall_ms(const struct timeline *timeline, int64_t time_ms)
{
    return time_ms + timeline->wall_offset_ms;
}

/* Counting on from the last good time is nearer the truth than a clock that says 1970. */
static bool knows_better(const struct timeline *timeline, int64_t wall_ms)
{
    return !wall_is_set(wall_ms) && wall_is_set(timeline_wall_ms(timeline, timeline->now_ms));
}

void timeline_start(struct timeline *timeline, bool is_replay, int64_t wall_ms, int64_t steady_ms)
{
    timeline->is_replay = is_replay;
    timeline->steady_ms = steady_ms;
    if (is_replay) {
        timeline->now_ms = wall_ms - timeline->wall_offset_ms;
    } else if (!knows_better(timeline, wall_ms)) {
        timeline->now_ms = MAX_OF(timeline->now_ms, wall_ms - timeline->wall_offset_ms);
        timeline->wall_offset_ms = wall_ms - timeline->now_ms;
    }
}

int64_t timeline_read(struct timeline *timeline, int64_t wall_ms, int64_t steady_ms,
                      int64_t *jump_ms)
{
    int64_t time_ms = timeline->now_ms;
    int64_t passed_ms = MAX_OF(steady_ms - timeline->steady_ms, 0);
    timeline->steady_ms += passed_ms;
    *jump_ms = 0;
    if (timeline->is_replay) {
        /* A recording has one clock, so the only jump that shows is out of 1970. */
        bool is_being_set = timeline->wall_offset_ms == 0 && !wall_is_set(time_ms);
        if (!is_being_set || !wall_is_set(wall_ms))
            return MAX_OF(time_ms, wall_ms - timeline->wall_offset_ms);
    } else {
        time_ms += passed_ms;
    }
    int64_t error_ms = wall_ms - timeline_wall_ms(timeline, time_ms);
    if (llabs(error_ms) > CLOCK_SLACK_MS && !knows_better(timeline, wall_ms)) {
        timeline->wall_offset_ms += error_ms;
        *jump_ms = error_ms;
    }
    return time_ms;
}

static int64_t local_day_number(int64_t seconds)
{
    time_t time = (time_t)seconds;
    struct tm local = {0};
    localtime_r(&time, &local);
    return (int64_t)local.tm_year * 400 + local.tm_yday;
}

/* The first second of a day, between one before it and one within or after it. A search, since in
 * some zones the change to summer time leaves out midnight itself. */
static int64_t first_second_of(int64_t day, int64_t before_s, int64_t within_s)
{
    while (within_s - before_s > 1) {
        int64_t middle_s = before_s + (within_s - before_s) / 2;
        if (local_day_number(middle_s) >= day)
            within_s = middle_s;
        else
            before_s = middle_s;
    }
    return within_s;
}

int64_t timeline_day_wall_ms(struct timeline *timeline, int64_t wall_ms)
{
    if (wall_ms < timeline->day_wall_ms || wall_ms >= timeline->next_day_wall_ms) {
        const int64_t longest_day_s = 27 * 3600;
        int64_t now_s = time_floor_ms(wall_ms, SECOND_MS) / SECOND_MS;
        int64_t day = local_day_number(now_s);
        timeline->day_wall_ms = first_second_of(day, now_s - longest_day_s, now_s) * SECOND_MS;
        timeline->next_day_wall_ms =
            first_second_of(day + 1, now_s, now_s + longest_day_s) * SECOND_MS;
    }
    return timeline->day_wall_ms;
}
