/* One header burst, from the tone filters' output to the odds of each bit. */
#ifndef SAME_BURST_H
#define SAME_BURST_H

#include "sync.h"

#define TEXT_BITS (SAME_MOST_CHARACTERS * 8)
#define BURST_MOST_BITS (SYNC_PREAMBLE_BITS + TEXT_BITS)
#define BURST_MOST_STEPS ((BURST_MOST_BITS + 96) * STEPS_PER_BIT) /* at the slowest rate */

/* The filters' output from shortly before a burst, and when its bits end within that. */
struct burst_signal {
    const struct tones *tones;
    size_t count;
    double first_step, bit_steps;
};

/* The text of a burst, from the Z of ZCZC. */
struct soft_burst {
    double start_s, end_s;
    double snr; /* a bit's energy over the noise density */
    size_t bit_count;
    float odds[TEXT_BITS]; /* log(P(1) / P(0)); 0 where nothing is known */
};

/* burst_timing.c */

/* How many bits of the signal so far, from the first of the SYNC_BITS, belong to the burst. */
size_t burst_length_bits(const struct burst_signal *signal);
/* Moves first_step and bit_steps to where so many bits stand out best. */
void burst_fit_timing(struct burst_signal *signal, size_t bit_count);
/* Silence outside the signal. */
struct tones burst_tones_of_bit(const struct burst_signal *signal, size_t bit);

/* burst_odds.c */

struct burst_workspace;
struct burst_workspace *burst_workspace_new(void); /* for free() */

/* Fills snr, bit_count and odds. */
void burst_find_odds(const struct burst_signal *signal, size_t bit_count,
                     struct burst_workspace *workspace, struct soft_burst *burst);

#endif
