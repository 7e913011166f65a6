/* CRCs and digests over the first `bit_count` bits of `bytes`, most significant bit first. Widths
 * run from 1 to 32. */
#ifndef BASE_CHECKSUM_H
#define BASE_CHECKSUM_H

#include "base/common.h"

/* The low `width` bits set. */
static inline uint32_t mask_of_width(unsigned width)
{
    return width >= 32 ? UINT32_MAX : (UINT32_C(1) << width) - 1;
}

/* `poly` lacks its top term: x^8 + x^5 + x^4 + 1 is 0x31. */
uint32_t checksum_crc(const uint8_t *bytes, unsigned bit_count, unsigned width, uint32_t poly,
                      uint32_t init);

static inline uint32_t checksum_lfsr_shift(uint32_t key, unsigned width, uint32_t generator,
                                           bool shifts_left)
{
    uint32_t fell_out = shifts_left ? key >> (width - 1) & 1 : key & 1;
    return ((shifts_left ? key << 1 : key >> 1) ^ (generator & (0 - fell_out))) &
           mask_of_width(width);
}

/* The XOR of the key's states at each 1 bit. After every bit the key shifts right, or left if
 * `shifts_left`, and takes in the generator when a 1 falls out. */
uint32_t checksum_lfsr(const uint8_t *bytes, unsigned bit_count, unsigned width, uint32_t generator,
                       uint32_t key, bool shifts_left);

#endif
