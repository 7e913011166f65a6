/* Sends seeded random readings of every message through the simulator and back. */
#include "decode/encode.h"
#include "decode/example.h"
#include "decode/message.h"
#include "decode/timing.h"
#include "protocols/catalogue.h"
#include "support/hearing.h"
#include "support/unit.h"

#include <string.h>

#define TRIALS 12
/* Some frames of weakly checked protocols are by chance a rival's as well, which no decoder could
 * tell apart. */
#define TAKEN_BY_RIVALS_MOST 2

static bool has_values_of(const struct reading *heard, const struct reading *sent)
{
    for (size_t i = 0; i < sent->value_count; i++)
        if (!value_equal(&sent->values[i], reading_find(heard, sent->values[i].key)))
            return false;
    return strcmp(heard->model, sent->model) == 0;
}

/* A clock a little off, jitter, and in OOK marks as a receiver module bends them. */
static void distort(struct keying *keying, const struct timing *timing, struct random *random)
{
    struct clock_range clocks = timing_clocks(timing);
    double clock =
        random_between(random, MAX_OF(0.97, clocks.least + 0.01), MIN_OF(1.03, clocks.most - 0.01));
    double shortest_us = timing->short_us;
    for (size_t i = 0; i < keying->count; i++)
        shortest_us = MIN_OF(shortest_us, keying->stretches[i].duration_us);
    double bias_us = timing->modulation == MODULATION_OOK ? MIN_OF(130, 0.3 * shortest_us) : 0;
    keying_distort(keying, clock, random_between(random, -bias_us, bias_us),
                   MIN_OF(0.03 * shortest_us, 15), random_next(random));
}

static bool comes_back(struct hearing *hearing, const struct protocol *protocol,
                       const struct message *message, struct random *random)
{
    unsigned taken_by_rivals = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct bits frame;
        struct reading sent;
        if (!encode_random(protocol, message, random, &frame)) {
            print_error("%s: no frame of %s could be made\n", protocol->name, message->model);
            return false;
        }
        message_read(message, &frame, &sent);
        struct keying keying = {0};
        keying_add_frames(&keying, protocol, &frame, 1, 0);
        distort(&keying, &protocol->timing, random);
        hearing_load(hearing, &keying);
        hearing->train.frequency_hz = protocol->bands_mhz[0] * 1e6;
        uint64_t rivals = decoder_verdicts(hearing->decoder)[REJECT_RIVAL];
        if (hearing_decode(hearing) == 1 && has_values_of(&hearing->readings[0], &sent))
            continue;
        if (hearing->count == 1 && decoder_verdicts(hearing->decoder)[REJECT_RIVAL] > rivals &&
            ++taken_by_rivals <= TAKEN_BY_RIVALS_MOST)
            continue;
        char bits[BITS_TEXT_BYTES], text[600];
        bits_format(&frame, bits);
        example_format(&sent, text, sizeof text);
        print_error("%s, trial %d: sent %s %s\n    heard %zu: %s\n", protocol->name, trial, bits,
                    text, hearing->count, hearing_text(hearing, 0));
        return false;
    }
    return true;
}

TEST(every_message_comes_back_from_its_pulses)
{
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol;
    unsigned failures = 0;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++) {
        for (size_t i = 0; i < protocol->message_count; i++) {
            const struct message *message = &protocol->messages[i];
            settings.preferred_models = &message->model;
            settings.preferred_model_count = message->twin_of != NULL;
            struct hearing *hearing = hearing_new(&settings, false);
            failures +=
                !comes_back(hearing, protocol, message, &(struct random){message->bits + i});
            hearing_free(hearing);
        }
    }
    assert_int_equal(failures, 0);
}

TEST(every_reading_can_be_encoded_from_its_values)
{
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol;
    unsigned failures = 0;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++) {
        for (size_t i = 0; i < protocol->message_count; i++) {
            struct random random = {i};
            bool is_sent = true;
            for (int trial = 0; trial < TRIALS && is_sent; trial++) {
                struct bits frame;
                struct reading reading;
                struct encoded encoded;
                struct error err = {"no frame could be made"};
                is_sent =
                    encode_random(protocol, &protocol->messages[i], &random, &frame) &&
                    message_read(&protocol->messages[i], &frame, &reading) == VERDICT_ACCEPTED &&
                    encode_reading(protocol, &reading, &encoded, &err);
                if (!is_sent)
                    print_error("%s, message %zu: %s\n", protocol->name, i, err.text);
            }
            failures += !is_sent;
        }
    }
    assert_int_equal(failures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_message_comes_back_from_its_pulses),
        cmocka_unit_test(every_reading_can_be_encoded_from_its_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
