/* Finds the polynomial of a CRC, or the generator and key of a digest. Both are linear, so in the
 * difference of two frames every constant drops out. */
#ifndef ANALYZE_CHECK_KEYS_H
#define ANALYZE_CHECK_KEYS_H

#include "analyze/frame_set.h"
#include "decode/protocol.h"

/* Gets each check that fits a few frames; its constant is still to be found. */
typedef void check_candidate(void *context, struct check check);

/* `shape` has the kind, the places, the width and the order of bits. */
void check_keys_find(const struct frame_set *set, struct check shape, check_candidate *offer,
                     void *context);

#endif
