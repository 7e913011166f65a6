/* Finds the checks that hold across frames: parity, XOR, sums, CRCs and LFSR digests. */
#ifndef ANALYZE_CHECK_SEARCH_H
#define ANALYZE_CHECK_SEARCH_H

#include "analyze/frame_set.h"
#include "decode/protocol.h"

struct found_check {
    struct check check;
    size_t holds_in; /* so many of the frames */
    double margin_bits;
    bool has_usual_constant; /* its start value is all zeros or all ones */
};

/* Fills `found`, the best first, and returns how many there are. A few damaged frames do no harm.
 * `like` may be NULL; else no CRC or digest is looked for that is not of its kind and width.
 * No check is placed on a bit that is 1 in `values`. */
size_t check_search(const struct frame_set *set, const struct check like[MESSAGE_CHECKS],
                    const struct bits *values, struct found_check found[MESSAGE_CHECKS]);

#endif
