/* Works out how bits are keyed: the coding and its timings. */
#ifndef ANALYZE_CODING_H
#define ANALYZE_CODING_H

#include "analyze/specimen.h"
#include "decode/protocol.h"

struct coding_guess {
    struct timing timing;
    bool is_manchester;
    bool returns_to_zero;    /* PCM in which a 1 fills the first half of its bit */
    size_t explained_pulses; /* 0 if there is no guess */
};

struct coding_guess coding_of_burst(const struct pulse_train *burst);
/* Whether two bursts could be one sensor's. */
bool coding_is_alike(const struct coding_guess *a, const struct coding_guess *b);

/* What most captures agree on, and in `agreeing` how many have such a burst. */
struct coding_guess coding_of_captures(const struct specimen *captures, size_t count,
                                       size_t *agreeing);

#endif
