#include "decode/framing.h"

unsigned framing_air_bits(const struct framing *framing, unsigned frame_bits)
{
    unsigned added = (framing->byte_parity != PARITY_NONE) + (framing->start_stop_bits ? 2u : 0u);
    return frame_bits + frame_bits / 8 * added;
}

unsigned framing_check_bits(const struct framing *framing, unsigned frame_bits)
{
    bool has_parity = framing->byte_parity == PARITY_EVEN || framing->byte_parity == PARITY_ODD;
    return has_parity ? frame_bits / 8 : 0;
}

static unsigned ninth_bit(enum parity parity, uint32_t byte)
{
    return parity == PARITY_ONE ? 1 : (unsigned)__builtin_parity(byte) ^ (parity == PARITY_ODD);
}

static void xor_bytes(struct bits *frame, uint8_t mask)
{
    for (unsigned i = 0; i < (frame->count + 7) / 8; i++)
        frame->bytes[i] ^= mask;
    if (frame->count % 8)
        frame->bytes[frame->count / 8] &= (uint8_t)(0xff00 >> frame->count % 8);
}

/* A short last group is reversed within itself. */
static void reflect(struct bits *frame, unsigned group_bits)
{
    for (unsigned i = 0; group_bits && i < frame->count; i += group_bits) {
        unsigned width = MIN_OF(group_bits, frame->count - i);
        bits_put(frame, i, width, bits_reverse(bits_get(frame, i, width), width));
    }
}

static bool strip_bytes(const struct framing *framing, const struct bits *air, unsigned frame_bits,
                        struct bits *frame)
{
    *frame = (struct bits){0};
    unsigned at = 0;
    for (; frame->count + 8 <= frame_bits; frame->count += 8) {
        if (framing->start_stop_bits && bits_at(air, at++) != 0)
            return false;
        uint32_t byte = bits_get(air, at, 8);
        at += 8;
        if (framing->byte_parity && bits_at(air, at++) != ninth_bit(framing->byte_parity, byte))
            return false;
        if (framing->start_stop_bits && bits_at(air, at++) != 1)
            return false;
        frame->bytes[frame->count / 8] = (uint8_t)byte;
    }
    bits_put(frame, frame->count, frame_bits % 8, bits_get(air, at, frame_bits % 8));
    return true;
}

bool framing_unwrap(const struct framing *framing, const struct bits *air, unsigned frame_bits,
                    struct bits *frame)
{
    if (!strip_bytes(framing, air, frame_bits, frame))
        return false;
    xor_bytes(frame, framing->invert ? 0xff : 0);
    reflect(frame, framing->reflect_bits);
    xor_bytes(frame, framing->xor_mask);
    if (framing->unscramble)
        framing->unscramble(frame);
    return true;
}

void framing_wrap(const struct framing *framing, const struct bits *frame, struct bits *air)
{
    struct bits sent = *frame;
    if (framing->scramble)
        framing->scramble(&sent);
    xor_bytes(&sent, framing->xor_mask);
    reflect(&sent, framing->reflect_bits);
    xor_bytes(&sent, framing->invert ? 0xff : 0);
    *air = (struct bits){0};
    unsigned at = 0;
    for (; at + 8 <= sent.count; at += 8) {
        uint32_t byte = bits_get(&sent, at, 8);
        bits_put(air, air->count, framing->start_stop_bits, 0);
        bits_put(air, air->count, 8, byte);
        bits_put(air, air->count, framing->byte_parity != PARITY_NONE,
                 ninth_bit(framing->byte_parity, byte));
        bits_put(air, air->count, framing->start_stop_bits, 1);
    }
    bits_put(air, air->count, sent.count - at, bits_get(&sent, at, sent.count - at));
}

struct bits framing_pattern(const char *text)
{
    struct bits bits;
    return text && bits_parse(text, &bits) ? bits : (struct bits){0};
}
