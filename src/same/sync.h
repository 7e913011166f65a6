/* Finds where a burst begins: the end of its preamble, then ZCZC or NNNN. */
#ifndef SAME_SYNC_H
#define SAME_SYNC_H

#include "base/common.h"
#include "tones.h"

#define SYNC_PREAMBLE_BITS 80 /* of 128: a squelch may swallow the rest */
#define SYNC_BITS (SYNC_PREAMBLE_BITS + 32)
#define SYNC_RATES 7
/* A preamble that is out of step fits fairly well, so a match waits to see if a better one follows.
 * No burst is shorter than 160 bits. */
#define SYNC_HOLD_BITS 144
/* A match is given at most so long after its first bit, and so much history is read. */
#define SYNC_HISTORY_STEPS ((SYNC_BITS + SYNC_HOLD_BITS + 8) * STEPS_PER_BIT)

struct sync_match {
    bool is_end;
    double first_step; /* where the first of the SYNC_BITS ends */
    double bit_steps;
    float score; /* a correlation coefficient */
};

struct sync_search {
    float header_signs[SYNC_BITS], end_signs[SYNC_BITS];
    int lags[SYNC_RATES][SYNC_BITS];
    struct sync_match best; /* a score of 0 means none */
    int64_t best_step;
};

void sync_search_init(struct sync_search *search);

/* The bit at `index` of the SYNC_BITS with which a header's burst is found. */
bool sync_header_bit(size_t index);

/* `contrast` points at the value for `step`, after its history: +1 for pure mark, -1 for pure
 * space. True when a match has stood unbeaten for long enough. */
bool sync_search_step(struct sync_search *search, const float *contrast, int64_t step,
                      struct sync_match *match);

static inline bool sync_search_is_waiting(const struct sync_search *search)
{
    return search->best.score > 0;
}

/* Gives the match that is still waiting, if there is one. */
bool sync_search_flush(struct sync_search *search, struct sync_match *match);

#endif
