/* Finds a PWM or PPM timing in a train: this unit's clock, and how the receiver bends marks. */
#ifndef DECODE_SYMBOL_FIT_H
#define DECODE_SYMBOL_FIT_H

#include "decode/timing.h"

/* A symbol as it is expected, and the inverse of how far it may plausibly be off. */
struct template
{
    struct shape shape;
    float per_mark_us, per_period_us;
};

struct symbol_fit {
    struct template symbols[2]; /* short and long */
    float clock, bias_us;
    float mark_jitter_us, period_jitter_us; /* standard deviations */
    float contrast; /* between long marks and short ones, as a share of what is described */
    float misfit;   /* as in struct rows */
};

/* In nats. A pulse at the edge of what is plausible, three standard deviations off, costs 4.5. */
static inline float template_cost(const struct template *expected, float mark_us, float period_us)
{
    float mark = (mark_us - expected->shape.mark_us) * expected->per_mark_us;
    float period = (period_us - expected->shape.period_us) * expected->per_period_us;
    return 4.5f * (mark * mark + period * period);
}

/* False if the train has no clean run of such symbols. */
bool symbol_fit_find(const struct pulse_train *train, const struct timing *timing,
                     struct symbol_fit *fit);

#endif
