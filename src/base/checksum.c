#include "base/checksum.h"

static uint32_t bit_at(const uint8_t *bytes, unsigned index)
{
    return (uint32_t)bytes[index / 8] >> (7 - index % 8) & 1;
}

uint32_t checksum_crc(const uint8_t *bytes, unsigned bit_count, unsigned width, uint32_t poly,
                      uint32_t init)
{
    uint32_t crc = init;
    for (unsigned i = 0; i < bit_count; i++)
        crc = crc << 1 ^ (poly & (0 - ((crc >> (width - 1) ^ bit_at(bytes, i)) & 1)));
    return crc & mask_of_width(width);
}

uint32_t checksum_lfsr(const uint8_t *bytes, unsigned bit_count, unsigned width, uint32_t generator,
                       uint32_t key, bool shifts_left)
{
    uint32_t digest = 0;
    for (unsigned i = 0; i < bit_count; i++) {
        digest ^= key & (0 - bit_at(bytes, i));
        key = checksum_lfsr_shift(key, width, generator, shifts_left);
    }
    return digest & mask_of_width(width);
}
