#include "input/tuner_plan.h"

struct tuner_plan tuner_plan_of(const struct input_settings *settings)
{
    const struct tuning *tuning = &settings->tuning;
    struct tuner_plan plan = {.stop_count = MAX_OF(settings->hop_count, 1),
                              .stay_us = settings->hop_interval_ms * 1000,
                              .gain_mode = tuning->gain_mode,
                              .ppm = tuning->ppm};
    for (size_t i = 0; i < plan.stop_count; i++)
        plan.stops[i] = (struct tuner_stop){
            plan.stop_count > 1 ? settings->hops_hz[i] : tuning->frequency_hz, tuning->gain_db};
    return plan;
}

struct tuning tuner_plan_tuning(const struct tuner_plan *plan)
{
    const struct tuner_stop *stop = &plan->stops[plan->stop];
    return (struct tuning){stop->frequency_hz, plan->gain_mode, stop->gain_db, plan->ppm};
}

void tuner_plan_set_frequency(struct tuner_plan *plan, double frequency_hz)
{
    plan->stops[0] = (struct tuner_stop){frequency_hz, plan->stops[plan->stop].gain_db};
    plan->stop_count = 1;
    plan->stop = 0;
}

void tuner_plan_set_gain(struct tuner_plan *plan, enum gain_mode mode, double gain_db)
{
    plan->gain_mode = mode;
    for (size_t i = 0; i < plan->stop_count; i++) {
        plan->stops[i].auto_gain = (struct auto_gain){0};
        if (mode == GAIN_FIXED)
            plan->stops[i].gain_db = gain_db;
    }
}

bool tuner_plan_observe(struct tuner_plan *plan, const struct input_block *block, double gain_db)
{
    struct tuner_stop *stop = &plan->stops[plan->stop];
    int64_t duration_us = input_block_duration_us(block);
    double change_db = 0;
    if (plan->gain_mode == GAIN_AUTO)
        change_db = auto_gain_observe(&stop->auto_gain, block->data, block->count, duration_us);
    if (change_db)
        stop->gain_db = CLAMP(gain_db + change_db, INPUT_LEAST_GAIN_DB, INPUT_MOST_GAIN_DB);
    plan->stayed_us += duration_us;
    if (plan->stop_count < 2 || plan->stayed_us < plan->stay_us)
        return change_db != 0;
    plan->stayed_us = 0;
    plan->stop = (plan->stop + 1) % plan->stop_count;
    return true;
}
