/* Frames of one length, seen as columns of bits. */
#ifndef ANALYZE_FRAME_SET_H
#define ANALYZE_FRAME_SET_H

#include "analyze/specimen.h"
#include "base/bits.h"

/* Different frames only. Begins zeroed. */
struct frame_set {
    struct bits frames[CAPTURES_MOST];
    size_t count;
    unsigned bits;
    size_t ones[BITS_MOST]; /* in each column */
};

/* Ignores a frame that is empty or there already. */
void frame_set_add(struct frame_set *set, const struct bits *frame);

/* Whether a column changes, in more frames than a damaged one or two would explain. */
bool frame_set_varies(const struct frame_set *set, unsigned column);
/* Each column's commoner bit. */
struct bits frame_set_consensus(const struct frame_set *set);
/* The sum of some columns' entropies, in bits. */
double frame_set_entropy(const struct frame_set *set, unsigned first, unsigned width);
/* In how many independent ways some columns change: the rank of the frames' differences there. */
unsigned frame_set_rank(const struct frame_set *set, unsigned first, unsigned width);

#endif
