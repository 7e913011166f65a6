/* A count of a train's marks and periods by length, which dismisses most timings at a glance. */
#ifndef DECODE_CENSUS_H
#define DECODE_CENSUS_H

#include "decode/protocol.h"

#define CENSUS_BINS 104 /* 8 an octave, from 8 us */

struct census {
    uint32_t marks_below[CENSUS_BINS + 1], periods_below[CENSUS_BINS + 1];
    float blur_us;
};

void census_take(struct census *census, const struct pulse_train *train);
/* False if too few pulses have the timing's lengths to make a frame of `frame_bits`. */
bool census_admits(const struct census *census, const struct timing *timing, unsigned frame_bits);

#endif
