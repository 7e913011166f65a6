/* A string of bits, most significant first. Bits past the end read as 0. */
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include "base/common.h"

#define BITS_MOST 512
#define BITS_TEXT_BYTES (BITS_MOST / 4 + 8)

struct bits {
    unsigned count;
    uint8_t bytes[BITS_MOST / 8];
};

static inline unsigned bits_at(const struct bits *bits, unsigned index)
{
    return index < bits->count ? (unsigned)bits->bytes[index / 8] >> (7 - index % 8) & 1u : 0;
}

/* `width` is 32 at most. */
uint32_t bits_get(const struct bits *bits, unsigned first, unsigned width);
/* Grows the string where needed, up to BITS_MOST. */
void bits_put(struct bits *bits, unsigned first, unsigned width, uint32_t value);
/* The low `width` bits of a value in the opposite order. */
uint32_t bits_reverse(uint32_t value, unsigned width);
bool bits_equal(const struct bits *a, const struct bits *b);

/* Takes "{12}5c8" or "0101 1100 1000". */
bool bits_parse(const char *text, struct bits *bits);
void bits_format(const struct bits *bits, char text[BITS_TEXT_BYTES]);

#endif
