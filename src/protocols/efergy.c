/* Efergy e2 classic: FSK. Each bit lasts 200 µs, and ends on a third or two thirds of high tone.
 *
 *   0 | 4 unknown | id (16, low byte first) | learn, battery, period (2), 4 unknown |
 *   current's mantissa (16) | its exponent | sum */
#include "decode/protocol.h"

#include <math.h>

#define EXPONENT_MOST 8
#define MANTISSA_FRACTION_BITS 15

static const struct field fields[] = {
    {"id", 16, 8, {{8, 8}}},
    {"battery_ok", 25, 1},
    {"current", 32, 16}, /* the mantissa, until read_current() scales it */
};

static enum verdict read_current(const struct bits *frame, struct reading *reading)
{
    int exponent = (int)(frame->bytes[6] ^ 0x80) - 0x80;
    if (exponent < -EXPONENT_MOST || exponent > EXPONENT_MOST)
        return REJECT_RANGE;
    double amperes = ldexp(bits_get(frame, 32, 16), exponent - MANTISSA_FRACTION_BITS);
    reading_set_number(reading, "current", round(amperes * 100) / 100);
    return VERDICT_ACCEPTED;
}

static void write_current(const struct reading *reading, struct bits *frame)
{
    double amperes = reading_number(reading, "current");
    if (!(amperes >= 0 && amperes < ldexp(2, EXPONENT_MOST)))
        return;
    int exponent;
    frexp(amperes, &exponent);
    exponent = CLAMP(exponent, -EXPONENT_MOST, EXPONENT_MOST);
    bits_put(frame, 32, 16, (uint32_t)ldexp(amperes, MANTISSA_FRACTION_BITS - exponent));
    bits_put(frame, 48, 8, (uint8_t)exponent);
}

static const struct message messages[] = {{
    .model = "Efergy-e2CT",
    .sold_as = "Efergy e2 classic and Elite",
    .bits = 64,
    .most_bits = 68, /* Efergy's optical reader has the same signal, and longer frames */
    .when = {{0, 4, 0}},
    .checks = {{CHECK_SUM, .bits = 56, .at = 56, .width = 8}},
    LIST(field, fields),
    .traits = {.period_s = 10},
    .finish = read_current,
    .compose = write_current,
}};

static const struct example examples[] = {
    {"{64}0b34ea404f5b0013", "Efergy-e2CT id=59956 current=0.62", .origin = "rtl_433_tests"},
    {"{64}0cc055604a41030f", "Efergy-e2CT id=21952 battery_ok=1 current=4.64", .origin = "rtl_433"},
    {"{64}0cc055605c940879", "Efergy-e2CT id=21952 current=185.16", .origin = "rtl_433"},
    {"{64}0b34ea004000fe67", "Efergy-e2CT battery_ok=0 current=0.13", .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "efergy_e2",
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 67,
               /* Its preamble has a clock of its own, at 62 µs. */
               .short_least_us = 64, .short_most_us = 72, .deviation_hz = 48e3f},
    .framing = {.preamble = "{64}aaaaaaaaa0000001",
                .sync = "111111",
                .line = LINE_SYMBOLS,
                .zero = "001",
                .one = "011"},
    .bands_mhz = {433.55f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family efergy_family = {LIST(protocol, protocols)};
