#include "decode/passages.h"

#include "decode/framing.h"

#include <math.h>

/* In nats: how much sureness may speak against a sync, or against a symbol of the line code. */
#define SYNC_DOUBT_MOST 7.0f
#define SYMBOL_DOUBT_MOST 9.0f
#define OVERRUN_BITS 48

struct patterns patterns_of(const struct framing *framing)
{
    struct patterns patterns = {.symbols = {0, 1}, .symbol_bits = {1, 1}};
    struct bits sync = framing_pattern(framing->sync);
    for (; patterns.sync_bits < MIN_OF(sync.count, 64); patterns.sync_bits++)
        patterns.sync = patterns.sync << 1 | bits_at(&sync, patterns.sync_bits);
    for (int bit = 0; bit < 2 && framing->line != LINE_PLAIN; bit++) {
        struct bits symbol = framing_pattern(bit ? framing->one : framing->zero);
        patterns.symbol_bits[bit] =
            framing->line == LINE_DIFFERENTIAL ? 2 : CLAMP(symbol.count, 1, 32);
        patterns.symbols[bit] = bits_get(&symbol, 0, patterns.symbol_bits[bit]);
    }
    return patterns;
}

unsigned patterns_sync_strength(const struct patterns *patterns)
{
    return patterns->sync_bits / patterns->symbol_bits[0];
}

/* One row, in one polarity. */
struct reader {
    const struct row *row;
    const float *llr, *at_us;
    float sign;
    const struct framing *framing;
    const struct patterns *patterns;
    unsigned most_bits;
    struct passages *passages;
};

/* The sureness of the row's bits that differ from a pattern. */
static float doubt_of(const struct reader *reader, unsigned at, uint64_t pattern, unsigned width)
{
    if (at + width > reader->row->count)
        return INFINITY;
    float doubt = 0;
    for (unsigned i = 0; i < width; i++) {
        float llr = reader->sign * reader->llr[at + i];
        doubt += MAX_OF(pattern >> (width - 1 - i) & 1 ? -llr : llr, 0);
    }
    return doubt;
}

/* These two return how many of the row's bits the next bit takes, or 0 where the code breaks. */
static unsigned read_symbol(const struct reader *reader, unsigned at, float *llr)
{
    const struct patterns *patterns = reader->patterns;
    float zero = doubt_of(reader, at, patterns->symbols[0], patterns->symbol_bits[0]);
    float one = doubt_of(reader, at, patterns->symbols[1], patterns->symbol_bits[1]);
    if (MIN_OF(zero, one) > SYMBOL_DOUBT_MOST)
        return 0;
    *llr = CLAMP(zero - one, -PULSE_SURE, PULSE_SURE);
    return patterns->symbol_bits[*llr > 0];
}

static unsigned read_differential(const struct reader *reader, unsigned at, bool is_first,
                                  float *llr)
{
    if (at + 2 > reader->row->count)
        return 0;
    float before = is_first ? 0 : reader->llr[at - 1];
    float first = reader->llr[at], second = reader->llr[at + 1];
    if (before * first > 0 && MIN_OF(fabsf(before), fabsf(first)) > SYMBOL_DOUBT_MOST)
        return 0;
    /* The level changes between bits, so each neighbour is a second witness of a half. */
    float after = at + 2 + reader->row->pad_after < reader->row->count ? reader->llr[at + 2] : 0;
    first -= before;
    second -= CLAMP(after, -SYMBOL_DOUBT_MOST, SYMBOL_DOUBT_MOST);
    float confidence = MIN_OF(MIN_OF(fabsf(first), fabsf(second)), PULSE_SURE);
    *llr = first * second > 0 ? confidence : -confidence;
    return 2;
}

/* Returns where in the row the passage ends. */
static unsigned add_passage(const struct reader *reader, unsigned first, bool begins_row,
                            float sync_nats)
{
    struct passages *all = reader->passages;
    const struct row *row = reader->row;
    if (all->count == PASSAGES_MOST || all->bit_count + PASSAGE_BITS_MOST > ROWS_BITS)
        return row->count;
    float *llr = all->llr + all->bit_count, *at_us = all->at_us + all->bit_count;
    struct passage passage = {llr, at_us, .quiet_before = begins_row ? row->quiet_before : 0,
                              .sync_nats = sync_nats};
    unsigned frame_cells = reader->most_bits * reader->patterns->symbol_bits[0];
    unsigned at = first, firm_end = row->count - row->pad_after;
    while (passage.count < MIN_OF(reader->most_bits + OVERRUN_BITS, PASSAGE_BITS_MOST)) {
        unsigned taken = reader->framing->line == LINE_DIFFERENTIAL
                             ? read_differential(reader, at, at == first, &llr[passage.count])
                             : read_symbol(reader, at, &llr[passage.count]);
        if (!taken)
            break;
        at_us[passage.count++] = reader->at_us[at];
        passage.firm_count += at < firm_end;
        at += taken;
    }
    passage.quiet_after = at + reader->patterns->symbol_bits[0] > firm_end ? row->quiet_after : 0;
    passage.weakest_nats = PULSE_SURE;
    for (unsigned i = first; i < MIN_OF(at, firm_end) && i - first < frame_cells; i++)
        passage.weakest_nats = MIN_OF(passage.weakest_nats, fabsf(reader->llr[i]));
    passage.bits_left = firm_end - MIN_OF(at, firm_end);
    if (passage.firm_count >= ROW_LEAST_BITS) {
        all->passages[all->count++] = passage;
        all->bit_count += passage.count;
    }
    return at;
}

/* A sync that fits as well beside itself is ambiguous by design, and no noise is to blame. */
static float sync_margin(const struct reader *reader, unsigned at, unsigned width, float doubt)
{
    uint64_t sync = reader->patterns->sync;
    unsigned step = reader->patterns->symbol_bits[0];
    float rivals[2] = {at >= step ? doubt_of(reader, at - step, sync, width) : INFINITY,
                       doubt_of(reader, at + step, sync, width)};
    float margin = PULSE_SURE;
    for (int side = 0; side < 2; side++)
        if (rivals[side] > 0 || doubt > 0)
            margin = MIN_OF(margin, rivals[side] - doubt);
    return margin;
}

static void find_syncs(const struct reader *reader, unsigned masked_bits)
{
    const struct patterns *patterns = reader->patterns;
    unsigned width = patterns->sync_bits - MIN_OF(masked_bits, patterns->sync_bits - 1);
    uint64_t mask = UINT64_MAX >> (64 - width), window = 0;
    for (unsigned end = 1;
         end + reader->row->pad_after <= reader->row->count + width && end <= reader->row->count;
         end++) {
        window = window << 1 | (reader->sign * reader->llr[end - 1] > 0);
        if (end < width ||
            (unsigned)__builtin_popcountll((window ^ patterns->sync) & mask) > width / 8)
            continue;
        unsigned first = end - width;
        float doubt = doubt_of(reader, first, patterns->sync & mask, width);
        if (doubt <= SYNC_DOUBT_MOST)
            add_passage(reader, reader->framing->sync_in_frame ? first : end,
                        first <= reader->row->pad_before, sync_margin(reader, first, width, doubt));
    }
}

/* A symbol's first bits may lie in the silence before the row, so each phase is tried. */
static void find_starts(const struct reader *reader)
{
    const struct row *row = reader->row;
    unsigned phases = reader->patterns->symbol_bits[0];
    unsigned earliest = row->pad_before - MIN_OF(phases - 1, row->pad_before);
    for (unsigned first = earliest; first < earliest + phases; first++) {
        unsigned at = add_passage(reader, first, first <= row->pad_before, 0);
        while (phases > 1 && at + phases + row->pad_after < row->count)
            at = add_passage(reader, at + phases, false, 0);
    }
}

void passages_find(const struct rows *rows, const struct framing *framing,
                   const struct patterns *patterns, unsigned most_bits, bool is_from_pin,
                   struct passages *passages)
{
    passages->count = passages->bit_count = 0;
    for (unsigned i = 0; i < rows->row_count; i++) {
        const struct row *row = &rows->rows[i];
        for (int inverted = 0; inverted <= framing->either_polarity; inverted++) {
            const struct reader reader = {row,
                                          rows->llr + row->first,
                                          rows->at_us + row->first,
                                          inverted ? -1.0f : 1.0f,
                                          framing,
                                          patterns,
                                          most_bits,
                                          passages};
            if (patterns->sync_bits)
                find_syncs(&reader,
                           is_from_pin && !framing->sync_in_frame ? framing->masked_bits : 0);
            else
                find_starts(&reader);
        }
    }
}
