/* From rows to the places in them where a frame may stand: after each sync, or else from each
 * row's start, for as long as the line code holds. */
#ifndef DECODE_PASSAGES_H
#define DECODE_PASSAGES_H

#include "decode/rows.h"

#define PASSAGES_MOST 128
#define PASSAGE_BITS_MOST (BITS_MOST + 64)

/* A framing's patterns, parsed once. */
struct patterns {
    uint64_t sync;
    unsigned sync_bits;
    uint32_t symbols[2];
    unsigned symbol_bits[2];
};

struct passage {
    const float *llr, *at_us; /* of bits on the air, after the line code */
    unsigned count;
    unsigned firm_count;             /* without those that are only silence after the row */
    float quiet_before, quiet_after; /* as in struct row */
    float weakest_nats;              /* of the row's bits that it was read from */
    unsigned bits_left;              /* of its row, after it */
    float sync_nats; /* how much likelier its sync is here than a bit to either side */
};

/* Large: allocate it once. */
struct passages {
    struct passage passages[PASSAGES_MOST];
    unsigned count;
    float llr[ROWS_BITS], at_us[ROWS_BITS];
    unsigned bit_count;
};

struct patterns patterns_of(const struct framing *framing);
/* How many bits on the air a sync stands for. */
unsigned patterns_sync_strength(const struct patterns *patterns);

/* `most_bits` is the longest frame on the air; passages run a little beyond it. */
void passages_find(const struct rows *rows, const struct framing *framing,
                   const struct patterns *patterns, unsigned most_bits, bool is_from_pin,
                   struct passages *passages);

#endif
