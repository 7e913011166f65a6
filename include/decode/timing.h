/* What follows from a protocol's timing, with its defaults filled in. */
#ifndef DECODE_TIMING_H
#define DECODE_TIMING_H

#include "decode/protocol.h"

/* A receiver module stretches or shrinks marks by up to 130 us, and transmitters add their own. */
#define MARK_BIAS_MOST_US 170.0f

struct shape {
    float mark_us, period_us;
};

/* The short or long symbol of PWM or PPM. */
static inline struct shape timing_shape(const struct timing *timing, bool is_long)
{
    float carrier_us = is_long ? timing->long_us : timing->short_us;
    float rest_us =
        is_long && timing->long_rest_us > 0 ? timing->long_rest_us : timing->short_rest_us;
    if (rest_us <= 0) /* not described: the commonest forms */
        rest_us = timing->coding == CODING_PWM ? timing->short_us + timing->long_us - carrier_us
                                               : timing->short_us / 2;
    return (struct shape){timing->coding == CODING_PWM ? carrier_us : rest_us,
                          carrier_us + rest_us};
}

/* The factors by which a unit's times may differ from the described ones. */
struct clock_range {
    float least, most;
};

static inline struct clock_range timing_clocks(const struct timing *timing)
{
    float tolerance = timing->tolerance > 0 ? timing->tolerance : 0.2f;
    return (struct clock_range){
        timing->short_least_us > 0 ? timing->short_least_us / timing->short_us : 1 - tolerance,
        timing->short_most_us > 0 ? timing->short_most_us / timing->short_us : 1 + tolerance};
}

#endif
