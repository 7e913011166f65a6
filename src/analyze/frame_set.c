#include "analyze/frame_set.h"

#include "analyze/frames.h"

#include <math.h>

/* More than any finding needs as evidence. */
#define RANK_MOST 48

void frame_set_add(struct frame_set *set, const struct bits *frame)
{
    for (size_t i = 0; i < set->count; i++)
        if (bits_equal(&set->frames[i], frame))
            return;
    if (frame->count == 0 || set->count == CAPTURES_MOST)
        return;
    set->frames[set->count++] = *frame;
    set->bits = frame->count;
    for (unsigned i = 0; i < frame->count; i++)
        set->ones[i] += bits_at(frame, i);
}

bool frame_set_varies(const struct frame_set *set, unsigned column)
{
    return MIN_OF(set->ones[column], set->count - set->ones[column]) > set->count / 16;
}

struct bits frame_set_consensus(const struct frame_set *set)
{
    struct bits consensus = {0};
    for (unsigned i = 0; i < set->bits; i++)
        bits_put(&consensus, i, 1, 2 * set->ones[i] > set->count);
    return consensus;
}

double frame_set_entropy(const struct frame_set *set, unsigned first, unsigned width)
{
    double entropy = 0;
    for (unsigned i = first; i < first + width; i++) {
        double share = (double)set->ones[i] / (double)set->count;
        if (frame_set_varies(set, i))
            entropy -= share * log2(share) + (1 - share) * log2(1 - share);
    }
    return entropy;
}

static void xor_into(struct bits *to, const struct bits *other)
{
    for (unsigned i = 0; i < (to->count + 7) / 8; i++)
        to->bytes[i] ^= other->bytes[i];
}

unsigned frame_set_rank(const struct frame_set *set, unsigned first, unsigned width)
{
    struct bits basis[RANK_MOST], origin = bits_slice(&set->frames[0], first, width);
    unsigned pivots[RANK_MOST], rank = 0;
    for (size_t f = 1; f < set->count && rank < RANK_MOST; f++) {
        struct bits difference = bits_slice(&set->frames[f], first, width);
        xor_into(&difference, &origin);
        for (unsigned i = 0; i < rank; i++)
            if (bits_at(&difference, pivots[i]))
                xor_into(&difference, &basis[i]);
        unsigned pivot = 0;
        while (pivot < width && !bits_at(&difference, pivot))
            pivot++;
        if (pivot < width) {
            pivots[rank] = pivot;
            basis[rank++] = difference;
        }
    }
    return rank;
}
