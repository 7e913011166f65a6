#include "base/bits.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

uint32_t bits_get(const struct bits *bits, unsigned first, unsigned width)
{
    if (width == 0 || first >= bits->count)
        return 0;
    unsigned end = MIN_OF(first + width, bits->count);
    uint64_t window = 0;
    for (unsigned i = first / 8; i <= (end - 1) / 8; i++)
        window = window << 8 | bits->bytes[i];
    window = window >> (7 - (end - 1) % 8) & ((UINT64_C(1) << (end - first)) - 1);
    return (uint32_t)(window << (first + width - end));
}

void bits_put(struct bits *bits, unsigned first, unsigned width, uint32_t value)
{
    unsigned end = MIN_OF(first + width, BITS_MOST);
    for (unsigned i = MIN_OF(first, bits->count); i < end; i++) {
        uint8_t mask = (uint8_t)(0x80u >> i % 8);
        if (i >= first && value >> (first + width - 1 - i) & 1)
            bits->bytes[i / 8] |= mask;
        else
            bits->bytes[i / 8] &= (uint8_t)~mask;
    }
    bits->count = MAX_OF(bits->count, end);
}

uint32_t bits_reverse(uint32_t value, unsigned width)
{
    uint32_t reversed = 0;
    for (unsigned i = 0; i < width; i++, value >>= 1)
        reversed = reversed << 1 | (value & 1);
    return reversed;
}

bool bits_equal(const struct bits *a, const struct bits *b)
{
    for (unsigned i = 0; i < a->count; i += 32)
        if (bits_get(a, i, 32) != bits_get(b, i, 32))
            return false;
    return a->count == b->count;
}

static bool parse_digits(const char *text, unsigned digit_bits, struct bits *bits)
{
    for (; *text; text++) {
        int c = tolower((unsigned char)*text);
        if (c == ' ')
            continue;
        unsigned digit = (unsigned)(isdigit(c) ? c - '0' : c - 'a' + 10);
        if (!isxdigit(c) || digit >> digit_bits || bits->count + digit_bits > BITS_MOST)
            return false;
        bits_put(bits, bits->count, digit_bits, digit);
    }
    return true;
}

bool bits_parse(const char *text, struct bits *bits)
{
    *bits = (struct bits){0};
    if (*text != '{')
        return parse_digits(text, 1, bits);
    char *end = NULL;
    unsigned long count = strtoul(text + 1, &end, 10);
    struct bits digits = {0};
    if (end == text + 1 || *end != '}' || !parse_digits(end + 1, 4, &digits) ||
        count > digits.count)
        return false;
    for (unsigned i = 0; i < count; i++)
        bits_put(bits, i, 1, bits_at(&digits, i));
    return true;
}

void bits_format(const struct bits *bits, char text[BITS_TEXT_BYTES])
{
    int length = snprintf(text, BITS_TEXT_BYTES, "{%u}", bits->count);
    for (unsigned i = 0; i < bits->count; i += 4)
        text[length++] = "0123456789abcdef"[bits_get(bits, i, 4)];
    text[length] = '\0';
}
