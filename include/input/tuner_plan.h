/* What a dongle should be tuned to now: it hops, and keeps an automatic gain for each frequency. */
#ifndef INPUT_TUNER_PLAN_H
#define INPUT_TUNER_PLAN_H

#include "input/auto_gain.h"
#include "input/input.h"

struct tuner_stop {
    double frequency_hz, gain_db;
    struct auto_gain auto_gain;
};

struct tuner_plan {
    struct tuner_stop stops[INPUT_MOST_HOPS];
    size_t stop_count, stop;
    int64_t stay_us, stayed_us;
    enum gain_mode gain_mode;
    int ppm;
};

struct tuner_plan tuner_plan_of(const struct input_settings *settings);
struct tuning tuner_plan_tuning(const struct tuner_plan *plan);

/* Ends hopping. */
void tuner_plan_set_frequency(struct tuner_plan *plan, double frequency_hz);
/* `gain_db` counts only with GAIN_FIXED. */
void tuner_plan_set_gain(struct tuner_plan *plan, enum gain_mode mode, double gain_db);

/* Takes the next block of cu8, and the gain that the tuner really has. True if it should be tuned
 * anew. */
bool tuner_plan_observe(struct tuner_plan *plan, const struct input_block *block, double gain_db);

#endif
