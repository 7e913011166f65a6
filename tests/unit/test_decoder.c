/* The decoder's rules, on small protocols of the test's own. */
#include "base/random.h"
#include "decode/message.h"
#include "support/hearing.h"
#include "support/unit.h"

#include <math.h>

#define PWM                                                                          \
    {                                                                                \
        .coding = CODING_PWM, .short_us = 400, .long_us = 800, .short_rest_us = 800, \
        .long_rest_us = 400, .frame_gap_us = 6000                                    \
    }
#define CRC(of, size, polynomial)                                                      \
    {                                                                                  \
        {                                                                              \
            CHECK_CRC, .bits = (of), .at = (of), .width = (size), .poly = (polynomial) \
        }                                                                              \
    }
#define PULSES_A_FRAME 24

static const struct field fields[] = {{"id", 0, 8}, {"level", 8, 8}};
static const struct field door_fields[] = {
    {"id", 0, 8}, {"open", 8, 1}, {"counter", 12, 4, .is_sequence = true}};
static const struct field rain_fields[] = {{"id", 0, 7}, {"rain_mm", 8, 8}};
static const struct field wind_fields[] = {{"id", 0, 7}, {"wind_dir_deg", 8, 8}};

static const struct message bare_messages[] = {{"Bare", .bits = 24, LIST(field, fields)}};
static const struct message checked_messages[] = {
    {"Checked", .bits = 24, .checks = CRC(16, 8, 0x31), LIST(field, fields)},
    {"Twin", .bits = 24, .checks = CRC(16, 8, 0x31), LIST(field, fields), .twin_of = "Checked"},
};
static const struct message strong_messages[] = {
    {"Strong", .bits = 32, .checks = CRC(16, 16, 0x1021), LIST(field, fields)}};
static const struct message door_messages[] = {
    {"Door", .bits = 24, .checks = CRC(16, 8, 0x07), LIST(field, door_fields),
     .traits = {SENSOR_ON_CHANGE}, .numbers_copies = true}};
static const struct message station_messages[] = {
    {"Station", .bits = 24, .when = {{7, 1, 0}}, .checks = CRC(16, 8, 0x07),
     LIST(field, rain_fields)},
    {"Station", .bits = 24, .when = {{7, 1, 1}}, .checks = CRC(16, 8, 0x07),
     LIST(field, wind_fields)},
};

enum { BARE, CHECKED, STRONG, DOOR, STATION };
static const struct protocol protocols[] = {
    {"bare", PWM, .repeats = 6, LIST(message, bare_messages)},
    {"checked", PWM, .bands_mhz = {433.92f}, .repeats = 3, LIST(message, checked_messages)},
    {"strong", PWM, LIST(message, strong_messages)},
    {"door", PWM, .repeats = 3, LIST(message, door_messages)},
    {"station", PWM, .repeats = 2, LIST(message, station_messages)},
};

static struct hearing *hear(int first, size_t count, bool is_prompt)
{
    return hearing_new(&(struct decoder_settings){.user = {&protocols[first], count}}, is_prompt);
}

/* Loads one copy of a frame for each value, which holds the frame's first 16 bits. */
#define SEND(hearing, protocol, ...) \
    send(hearing, protocol, (uint32_t[]){__VA_ARGS__}, COUNT_OF(((uint32_t[]){__VA_ARGS__})))

static void send(struct hearing *hearing, int index, const uint32_t *values, size_t count)
{
    struct keying keying = {0};
    const struct protocol *protocol = &protocols[index];
    for (size_t i = 0; i < count; i++) {
        struct bits frame = {0};
        bits_put(&frame, 0, 16, values[i]);
        message_seal(&protocol->messages[index == STATION ? bits_at(&frame, 7) : 0], &frame);
        keying_add_frames(&keying, protocol, &frame, 1, 1);
    }
    hearing_load(hearing, &keying);
}

static void doubt(struct hearing *hearing, size_t pulse, float nats)
{
    hearing->pulses[pulse].mark_sureness = hearing->pulses[pulse].gap_sureness = nats;
}

static void turn(struct hearing *hearing, size_t pulse, float nats)
{
    struct pulse *turned = &hearing->pulses[pulse];
    *turned = (struct pulse){turned->gap_us, turned->mark_us, nats, nats};
}

TEST(copies_are_one_reading_that_begins_with_the_first)
{
    struct hearing *hearing = hear(CHECKED, 1, false);
    SEND(hearing, CHECKED, 0x1234, 0x1234, 0x1234);
    hearing->train.start_us = 5000000;
    assert_int_equal(hearing_decode(hearing), 1);
    assert_string_equal(hearing_text(hearing, 0), "Checked id=18 level=52");
    assert_int_equal(hearing->readings[0].repeats, 3);
    assert_int_equal(hearing->readings[0].offset_us, 5000000);
    assert_int_equal(decoder_verdicts(hearing->decoder)[VERDICT_ACCEPTED], 1);
    hearing_free(hearing);
}

TEST(copies_that_are_each_damaged_add_up_to_the_frame)
{
    struct hearing *hearing = hear(CHECKED, 1, false);
    SEND(hearing, CHECKED, 0x1234, 0x1234, 0x1234);
    for (size_t copy = 0; copy < 3; copy++)
        turn(hearing, copy * PULSES_A_FRAME + 3 + 5 * copy, 2);
    assert_int_equal(hearing_decode(hearing), 1);
    assert_string_equal(hearing_text(hearing, 0), "Checked id=18 level=52");
    hearing_free(hearing);
}

TEST(only_a_strong_check_may_turn_an_unsure_bit)
{
    struct hearing *hearing = hear(CHECKED, 2, false);
    SEND(hearing, CHECKED, 0x1234);
    turn(hearing, 9, 1);
    assert_int_equal(hearing_decode(hearing), 0);
    assert_int_equal(decoder_verdicts(hearing->decoder)[REJECT_CHECK], 1);
    SEND(hearing, STRONG, 0x1234);
    turn(hearing, 9, 1);
    hearing_decode(hearing);
    assert_string_equal(hearing_text(hearing, 0), "Strong id=18 level=52");
    hearing_free(hearing);
}

TEST(a_frame_with_a_near_rival_is_refused)
{
    struct hearing *hearing = hear(CHECKED, 1, false);
    SEND(hearing, CHECKED, 0x1234);
    /* Turning the last data bit and the polynomial's bits gives another frame that passes. */
    const size_t rival[] = {15, 18, 19, 23};
    for (size_t i = 0; i < 3; i++)
        doubt(hearing, rival[i], 2);
    assert_int_equal(hearing_decode(hearing), 1);
    doubt(hearing, rival[3], 2);
    assert_int_equal(hearing_decode(hearing), 0);
    assert_int_equal(decoder_verdicts(hearing->decoder)[REJECT_EVIDENCE], 1);
    hearing_free(hearing);
}

TEST(with_no_check_copies_must_agree_and_be_sure)
{
    struct hearing *hearing = hear(BARE, 1, false);
    SEND(hearing, BARE, 0x1234);
    assert_int_equal(hearing_decode(hearing), 0);
    SEND(hearing, BARE, 0x1234, 0x1235);
    assert_int_equal(hearing_decode(hearing), 0);
    SEND(hearing, BARE, 0x1234, 0x1234);
    assert_int_equal(hearing_decode(hearing), 1);
    doubt(hearing, 4, 5);
    doubt(hearing, PULSES_A_FRAME + 4, 5);
    assert_int_equal(hearing_decode(hearing), 0);
    hearing_free(hearing);
}

TEST(pieces_of_a_longer_frame_are_not_read)
{
    struct hearing *hearing = hear(BARE, 1, false);
    SEND(hearing, STRONG, 0x1234, 0x1234, 0x1234, 0x1234);
    for (size_t copy = 0; copy < 2; copy++)
        hearing->pulses[copy * 32 + 23].gap_us = 6000;
    assert_int_equal(hearing_decode(hearing), 0);
    hearing_free(hearing);
}

TEST(all_zeros_give_nothing_though_the_check_holds)
{
    struct hearing *hearing = hear(CHECKED, 1, false);
    SEND(hearing, CHECKED, 0, 0, 0);
    assert_int_equal(hearing_decode(hearing), 0);
    assert_int_equal(decoder_verdicts(hearing->decoder)[REJECT_CONSTANT], 1);
    hearing_free(hearing);
}

TEST(the_stronger_check_wins_unless_the_other_is_the_users)
{
    struct hearing *hearing = hear(BARE, 2, false);
    SEND(hearing, CHECKED, 0x1234, 0x1234, 0x1234);
    assert_int_equal(hearing_decode(hearing), 1);
    assert_string_equal(hearing->readings[0].model, "Checked");
    assert_int_equal(decoder_verdicts(hearing->decoder)[REJECT_RIVAL], 1);
    hearing_free(hearing);

    const struct family *built_in = &(struct family){&protocols[CHECKED], 1};
    hearing = hearing_new(&(struct decoder_settings){&built_in, 1, {&protocols[BARE], 1}}, false);
    SEND(hearing, CHECKED, 0x1234, 0x1234, 0x1234);
    assert_int_equal(hearing_decode(hearing), 1);
    assert_string_equal(hearing->readings[0].model, "Bare");
    hearing_free(hearing);
}

TEST(a_twin_is_read_where_it_is_preferred)
{
    struct decoder_settings settings = {
        .user = {&protocols[CHECKED], 1}, (const char *[]){"twin"}, 1};
    struct hearing *hearing = hearing_new(&settings, false);
    SEND(hearing, CHECKED, 0x1234);
    hearing_decode(hearing);
    assert_string_equal(hearing_text(hearing, 0), "Twin id=18 level=52");
    hearing_free(hearing);
}

TEST(a_protocol_is_not_tried_outside_its_band)
{
    struct hearing *hearing = hear(CHECKED, 1, false);
    SEND(hearing, CHECKED, 0x1234);
    hearing->train.frequency_hz = 868.3e6;
    assert_int_equal(hearing_decode(hearing), 0);
    hearing->train.frequency_hz = 434.1e6;
    assert_int_equal(hearing_decode(hearing), 1);
    hearing_free(hearing);
}

TEST(open_closed_open_is_three_and_counters_do_not_count)
{
    struct hearing *hearing = hear(DOOR, 1, false);
    SEND(hearing, DOOR, 0x1281, 0x1282, 0x1203, 0x1203, 0x1281, 0x1281);
    assert_int_equal(hearing_decode(hearing), 3);
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(reading_number(&hearing->readings[i], "open"), i != 1);
        assert_int_equal(hearing->readings[i].repeats, 2);
    }
    hearing_free(hearing);
}

TEST(copies_join_within_the_repeat_gap_only)
{
    struct hearing *hearing = hear(CHECKED, 1, false);
    SEND(hearing, CHECKED, 0x1234);
    const int64_t starts_us[] = {0, 0, 900000, 1800000, 3000000};
    for (size_t i = 0; i < COUNT_OF(starts_us); i++) {
        hearing->train.start_us = starts_us[i];
        decoder_advance(hearing->decoder, starts_us[i]);
        assert_string_equal(decoder_feed(hearing->decoder, &hearing->train), "Checked");
    }
    assert_int_equal(hearing->count, 1);
    assert_int_equal(hearing->readings[0].repeats, 3);
    decoder_flush(hearing->decoder);
    assert_int_equal(hearing->count, 2);
    hearing_free(hearing);
}

TEST(a_sensor_that_never_pauses_is_still_reported_but_a_contact_only_once)
{
    for (int protocol = CHECKED; protocol <= DOOR; protocol += DOOR - CHECKED) {
        struct hearing *hearing = hear(protocol, 1, true);
        SEND(hearing, protocol, 0x1234);
        for (int64_t start_us = 0; start_us < 12000000; start_us += 500000) {
            hearing->train.start_us = start_us;
            decoder_advance(hearing->decoder, start_us);
            decoder_feed(hearing->decoder, &hearing->train);
        }
        assert_int_equal(hearing->count, protocol == DOOR ? 1 : 2);
        hearing_free(hearing);
    }
}

TEST(frames_with_different_fields_join)
{
    struct hearing *hearing = hear(STATION, 1, false);
    SEND(hearing, STATION, 0x1205, 0x135a, 0x1205, 0x135a);
    assert_int_equal(hearing_decode(hearing), 1);
    assert_string_equal(hearing_text(hearing, 0), "Station id=9 rain_mm=5 wind_dir_deg=90");
    hearing_free(hearing);
}

TEST(a_prompt_contact_goes_out_at_its_first_frame_and_once)
{
    struct hearing *hearing = hear(DOOR, 1, true);
    SEND(hearing, DOOR, 0x1280, 0x1280, 0x1200, 0x1200);
    struct pulse_train partial = hearing->train;
    partial.is_partial = true;
    const size_t given[] = {1, 1, 2};
    for (size_t frames = 1; frames <= 3; frames++) {
        partial.count = frames * PULSES_A_FRAME + 5;
        decoder_feed(hearing->decoder, &partial);
        assert_int_equal(hearing->count, given[frames - 1]);
    }
    decoder_feed(hearing->decoder, &hearing->train);
    decoder_flush(hearing->decoder);
    assert_int_equal(hearing->count, 2);
    hearing_free(hearing);
}

/* A CRC that starts from 0 also holds for the frame moved by a bit, if a 0 falls off its end. */
TEST(a_frame_whose_first_bit_may_be_lost_is_not_read_shifted)
{
    struct protocol tailed = protocols[CHECKED];
    tailed.framing.tail_bits = 1;
    struct hearing *hearing = hearing_new(&(struct decoder_settings){.user = {&tailed, 1}}, false);
    SEND(hearing, CHECKED, 0x2469);
    if (hearing->pulses[PULSES_A_FRAME - 1].mark_us < 600)
        fail_msg("the frame must end on a 0");
    hearing->train.opening_sureness = 20;
    assert_int_equal(hearing_decode(hearing), 1);
    hearing->train.opening_sureness = 8;
    assert_int_equal(hearing_decode(hearing), 0);
    hearing_free(hearing);
}

TEST(the_frames_of_a_fold_are_one_witness)
{
    struct hearing *hearing = hear(BARE, 1, false);
    SEND(hearing, BARE, 0x1234, 0x1234);
    hearing->train.folded_copies = 6;
    hearing->train.fold_period_us = 34000;
    assert_int_equal(hearing_decode(hearing), 1);
    assert_int_equal(hearing->readings[0].repeats, 6);
    doubt(hearing, 4, 8);
    doubt(hearing, PULSES_A_FRAME + 4, 8);
    assert_int_equal(hearing_decode(hearing), 0);
    hearing_free(hearing);
}

static void expect_from_a_fold(int protocol, size_t readings)
{
    struct hearing *hearing = hear(protocol, 1, false);
    SEND(hearing, protocol, 0x1201, 0x1201);
    assert_int_equal(hearing_decode(hearing), 1);
    hearing->train.folded_copies = 3;
    hearing->train.fold_period_us = 34000;
    assert_int_equal(hearing_decode(hearing), readings);
    hearing_free(hearing);
}

TEST(numbered_copies_are_not_read_from_a_fold)
{
    expect_from_a_fold(CHECKED, 1);
    expect_from_a_fold(DOOR, 0);
}

TEST(lengths_that_no_receiver_gives_are_harmless)
{
    struct hearing *hearing = hearing_new(NULL, false);
    const float lengths_us[] = {0, 0.5f, 58, 116, 500, 1000, 2e9f};
    struct random random = {1};
    for (size_t trial = 0; trial < 200; trial++) {
        size_t first = random_below(&random, COUNT_OF(lengths_us)), kinds = 1 + trial % 4;
        for (size_t i = 0; i < HEARING_PULSES; i++)
            hearing->pulses[i] = (struct pulse){
                lengths_us[(first + random_below(&random, (uint32_t)kinds)) % COUNT_OF(lengths_us)],
                lengths_us[(first + random_below(&random, (uint32_t)kinds)) %
                           COUNT_OF(lengths_us)]};
        hearing->train = (struct pulse_train){hearing->pulses, trial % 50 ? trial : HEARING_PULSES,
                                              (enum modulation)(trial / 4 % 2), .snr_db = NAN};
        assert_int_equal(hearing_decode(hearing), 0);
    }
    hearing_free(hearing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(copies_are_one_reading_that_begins_with_the_first),
        cmocka_unit_test(copies_that_are_each_damaged_add_up_to_the_frame),
        cmocka_unit_test(only_a_strong_check_may_turn_an_unsure_bit),
        cmocka_unit_test(a_frame_with_a_near_rival_is_refused),
        cmocka_unit_test(with_no_check_copies_must_agree_and_be_sure),
        cmocka_unit_test(pieces_of_a_longer_frame_are_not_read),
        cmocka_unit_test(all_zeros_give_nothing_though_the_check_holds),
        cmocka_unit_test(the_stronger_check_wins_unless_the_other_is_the_users),
        cmocka_unit_test(a_twin_is_read_where_it_is_preferred),
        cmocka_unit_test(a_protocol_is_not_tried_outside_its_band),
        cmocka_unit_test(open_closed_open_is_three_and_counters_do_not_count),
        cmocka_unit_test(copies_join_within_the_repeat_gap_only),
        cmocka_unit_test(a_sensor_that_never_pauses_is_still_reported_but_a_contact_only_once),
        cmocka_unit_test(frames_with_different_fields_join),
        cmocka_unit_test(a_prompt_contact_goes_out_at_its_first_frame_and_once),
        cmocka_unit_test(a_frame_whose_first_bit_may_be_lost_is_not_read_shifted),
        cmocka_unit_test(the_frames_of_a_fold_are_one_witness),
        cmocka_unit_test(numbered_copies_are_not_read_from_a_fold),
        cmocka_unit_test(lengths_that_no_receiver_gives_are_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
