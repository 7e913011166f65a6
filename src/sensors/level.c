#include "level.h"

#include "sensors/timeline.h"

#include <math.h>

/* Weather drifts like a random walk, by the root of time. The cap keeps a long silence from letting
 * a spike through: a real change beyond it only waits for its confirmation. */
static double allowed_step(double max_step, int64_t gap_ms)
{
    return max_step * sqrt(CLAMP((double)gap_ms / MINUTE_MS, 1, 16));
}

/* A sensor that is cooling or heating goes on in the same direction, and not much faster. */
static bool continues(double step, double step_before)
{
    return step * step_before > 0 && fabs(step) <= 3 * fabs(step_before);
}

static void trust(struct level *level, double value, int64_t time_ms, double trend)
{
    *level = (struct level){MIN_OF(level->sightings + 1, 2), value, time_ms, trend};
}

enum level_verdict level_offer(struct level *level, double value, int64_t time_ms, double max_step,
                               int needed)
{
    double step = value - level->value;
    if (level->sightings == 0 || max_step <= 0 ||
        fabs(step) <= allowed_step(max_step, time_ms - level->time_ms)) {
        trust(level, value, time_ms, 0);
        return LEVEL_ACCEPTED;
    }
    if (step * level->trend > 0 && fabs(step) <= 1.2 * fabs(level->trend)) {
        trust(level, value, time_ms, step);
        return LEVEL_STEPPED;
    }
    if (level->held_count > 0 && value == level->held && time_ms - level->held_ms < OCCASION_MS)
        return LEVEL_HELD;

    double onward = value - level->held;
    bool agrees = fabs(onward) <= allowed_step(max_step, time_ms - level->held_ms);
    bool is_same_side = level->held_count > 0 && step * (level->held - level->value) > 0;
    if (is_same_side && (agrees || continues(onward, level->held_step))) {
        level->held_count++;
        level->held_step = agrees ? 0 : onward;
    } else {
        level->held_count = 1;
        level->held_step = step;
    }
    level->held = value;
    level->held_ms = time_ms;
    level->trend = 0;
    if (level->held_count < needed)
        return LEVEL_HELD;
    trust(level, value, time_ms, level->held_count > 1 ? level->held_step : 0);
    return LEVEL_STEPPED;
}
