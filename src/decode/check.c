#include "decode/check.h"

#include "base/checksum.h"

/* Beyond this, a check that covers its own bits is not sealed by trying every value. */
#define SEARCHED_WIDTH_MOST 16

static unsigned word_bits(const struct check *check)
{
    return check->word_bits ? check->word_bits : 8;
}

static unsigned stride_bits(const struct check *check)
{
    return check->stride_bits ? check->stride_bits : word_bits(check);
}

static unsigned word_count(const struct check *check)
{
    return (check->bits + stride_bits(check) - 1) / stride_bits(check);
}

/* The last word may be short. */
static struct span word_span(const struct check *check, unsigned index)
{
    unsigned skipped =
        (check->backwards ? word_count(check) - 1 - index : index) * stride_bits(check);
    return (struct span){(uint16_t)(check->first + skipped),
                         (uint8_t)MIN_OF(word_bits(check), check->bits - skipped)};
}

static uint32_t word_at(const struct check *check, const struct bits *frame, struct span span)
{
    uint32_t word = bits_get(frame, span.first, span.width);
    return check->reflected ? bits_reverse(word, span.width) : word;
}

void check_gather(const struct check *check, const struct bits *frame, struct bits *gathered)
{
    *gathered = (struct bits){0};
    for (unsigned i = 0; i < word_count(check); i++) {
        struct span span = word_span(check, i);
        bits_put(gathered, gathered->count, span.width, word_at(check, frame, span));
    }
}

static uint32_t shifted_value(const struct check *check, const struct bits *frame)
{
    struct bits gathered;
    const uint8_t *bytes = frame->bytes + check->first / 8;
    unsigned count = check->bits;
    if (check->first % 8 || check->first + count > frame->count || check->reflected ||
        check->backwards || check->stride_bits) {
        check_gather(check, frame, &gathered);
        bytes = gathered.bytes;
        count = gathered.count;
    }
    if (check->kind == CHECK_LFSR)
        return checksum_lfsr(bytes, count, check->width, check->poly, check->init,
                             check->reflected);
    uint32_t crc = checksum_crc(bytes, count, check->width, check->poly, check->init);
    return check->reflected ? bits_reverse(crc, check->width) : crc;
}

static uint32_t folded_value(const struct check *check, const struct bits *frame)
{
    uint32_t value = check->init;
    for (unsigned i = 0; i < word_count(check); i++) {
        struct span span = word_span(check, i);
        uint32_t word = word_at(check, frame, span);
        if (!check->reflected)
            word <<= word_bits(check) - span.width; /* as if the frame were padded with zeros */
        if (check->kind == CHECK_XOR)
            value ^= word;
        else
            value += check->negated ? 0 - word : word;
    }
    return value;
}

uint32_t check_stored_form(const struct check *check, uint32_t value)
{
    if (check->stored_lsb_first)
        value = bits_reverse(value, check->width);
    if (check->stored_swapped)
        value =
            (value << check->width / 2 | value >> check->width / 2) & mask_of_width(check->width);
    return value;
}

uint32_t check_value(const struct check *check, const struct bits *frame)
{
    uint32_t value = check->kind == CHECK_CUSTOM ? check->compute(frame)
                     : check->kind == CHECK_CRC || check->kind == CHECK_LFSR
                         ? shifted_value(check, frame)
                         : folded_value(check, frame);
    return check_stored_form(check, (value ^ check->xor_out) & mask_of_width(check->width));
}

static bool parity_holds(const struct check *check, const struct bits *frame, struct span span)
{
    return (unsigned)__builtin_parity(bits_get(frame, span.first, span.width)) == (check->init & 1);
}

static unsigned copied_bit(const struct check *check, const struct bits *frame, unsigned index)
{
    return bits_at(frame, check->first + index) ^ check->negated;
}

bool check_holds(const struct check *check, const struct bits *frame)
{
    if (check->kind == CHECK_PARITY) {
        for (unsigned i = 0; i < word_count(check); i++)
            if (!parity_holds(check, frame, word_span(check, i)))
                return false;
        return true;
    }
    if (check->kind == CHECK_COPY) {
        for (unsigned i = 0; i < check->bits; i++)
            if (bits_at(frame, check->at + i) != copied_bit(check, frame, i))
                return false;
        return true;
    }
    return bits_get(frame, check->at, check->width) == check_value(check, frame);
}

void check_seal(const struct check *check, struct bits *frame)
{
    if (check->kind == CHECK_PARITY) {
        for (unsigned i = 0; i < word_count(check); i++) {
            struct span span = word_span(check, i);
            if (!parity_holds(check, frame, span))
                bits_put(frame, span.first, 1, !bits_at(frame, span.first));
        }
    } else if (check->kind == CHECK_COPY) {
        for (unsigned i = 0; i < check->bits; i++)
            bits_put(frame, check->at + i, 1, copied_bit(check, frame, i));
    } else {
        bits_put(frame, check->at, check->width, check_value(check, frame));
        uint32_t tries = check->width <= SEARCHED_WIDTH_MOST ? UINT32_C(1) << check->width : 0;
        for (uint32_t value = 0; value < tries && !check_holds(check, frame); value++)
            bits_put(frame, check->at, check->width, value);
    }
}

unsigned check_strength_bits(const struct check *check)
{
    return check->kind == CHECK_PARITY ? word_count(check)
           : check->kind == CHECK_COPY ? check->bits
                                       : check->width;
}
