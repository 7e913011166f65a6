/* Shorthand for the members of a `struct timing`, in microseconds. */
#ifndef PROTOCOLS_TIMING_H
#define PROTOCOLS_TIMING_H

#include "decode/protocol.h"

/* Each mark with the gap that follows it. A second gap of 0 is the same as the first. */
#define PWM(short_mark, long_mark, gap_after_short, gap_after_long)         \
    .coding = CODING_PWM, .short_us = (short_mark), .long_us = (long_mark), \
    .short_rest_us = (gap_after_short), .long_rest_us = (gap_after_long)

#define PPM(mark, short_gap, long_gap) \
    .coding = CODING_PPM, .short_us = (short_gap), .long_us = (long_gap), .short_rest_us = (mark)

#define LEAD(mark, gap, count) .lead_mark_us = (mark), .lead_gap_us = (gap), .lead_count = (count)

#endif
