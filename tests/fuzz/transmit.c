#include "decode/decoder.h"
#include "decode/encode.h"
#include "fuzz.h"
#include "simulate/keying.h"

#include <string.h>

#define MOST_PULSES 2048

/* Three bytes are one piece of damage: where, of what kind, and how much. */
static size_t damage(struct pulse *pulses, size_t count, struct fuzz_case *input)
{
    size_t at = fuzz_take_byte(input) * count / 256;
    unsigned kind = fuzz_take_byte(input) % 7;
    float amount = (float)(fuzz_take_byte(input) + 1) / 256;
    struct pulse *pulse = &pulses[at];
    if (kind == 0)
        pulse->mark_us = MIN_OF(1 + pulse->mark_us * 4 * amount, 1e6f);
    else if (kind == 1)
        pulse->gap_us = MIN_OF(1 + pulse->gap_us * 4 * amount, 1e6f);
    else if (kind == 2)
        pulse->mark_sureness = pulse->gap_sureness = PULSE_SURE * amount * amount;
    else if (kind == 3)
        *pulse = pulses[(size_t)(amount * (float)(count - 1))];
    else if (kind == 4)
        return at + 1;
    else if (kind == 5 && count > 1)
        memmove(pulse, pulse + 1, (--count - at) * sizeof *pulse);
    else if (count < MOST_PULSES)
        memmove(pulse + 1, pulse, (count++ - at) * sizeof *pulse);
    return count;
}

void fuzz_transmit(const struct decoder_settings *settings, const struct protocol *protocol,
                   unsigned seed, struct fuzz_case input)
{
    struct random random = {seed};
    struct bits frame;
    if (!encode_random(protocol, &protocol->messages[seed % protocol->message_count], &random,
                       &frame))
        return;
    struct keying keying = {0};
    keying_add_frames(&keying, protocol, &frame, 1, 0);
    struct pulse pulses[MOST_PULSES];
    unsigned flags = fuzz_take_byte(&input);
    struct pulse_train train = {
        .pulses = pulses,
        .count = keying_to_pulses(&keying, pulses, MOST_PULSES),
        .modulation = keying.modulation,
        .is_cut_before = flags & 1,
        .is_cut_after = flags & 2,
        .is_partial = flags & 4,
    };
    keying_free(&keying);
    while (input.size && train.count)
        train.count = damage(pulses, train.count, &input);
    struct decoder_sink sink = {.on_reading = fuzz_require_reading};
    struct decoder *decoder = decoder_new(settings, flags & 8, &sink, NULL);
    REQUIRE(decoder);
    decoder_feed(decoder, &train);
    decoder_flush(decoder);
    decoder_free(decoder);
}
