/* From audio to headers. */
#include "base/common.h"
#include "base/error.h"
#include "base/random.h"
#include "base/text.h"
#include "support/same_air.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

#define FLOOD "ZCZC-WXR-FFW-039173-039051-139069+0300-1591831-KCLE/NWS-"

static void expect_only(struct tape *tape, const char *header)
{
    struct heard heard = tape_play(tape);
    assert_string_equal(heard.headers[0], header ? header : "");
    assert_int_equal(heard.counts[ALERT_SIGNAL_HEADER], header != NULL);
}

static void send_each(struct tape *tape, const char *first, const char *second, const char *third)
{
    tape_bursts(tape, first, 1);
    tape_bursts(tape, second, 1);
    if (third)
        tape_bursts(tape, third, 1);
}

TEST(a_whole_message_gives_each_signal_once_at_its_time)
{
    struct tape tape = {.rate_hz = 24000};
    tape_silence(&tape, 2);
    tape_bursts(&tape, TORNADO, 3);
    double tone_s = (double)tape.count / tape.rate_hz;
    tape_tones(&tape, 1053, 1053, 8);
    tape_tones(&tape, 400, 700, 5);
    tape_bursts(&tape, "NNNN", 3);
    tape_add_noise(&tape, 20, 1);
    struct heard heard = tape_play(&tape);
    assert_string_equal(heard.headers[0], TORNADO);
    for (int kind = ALERT_SIGNAL_HEADER; kind <= ALERT_SIGNAL_VOICE; kind++)
        assert_int_equal(heard.counts[kind], kind != ALERT_SIGNAL_TWO_TONE);
    assert_float_equal(heard.latest[ALERT_SIGNAL_HEADER].offset_s, 2, 0.01);
    assert_float_equal(heard.latest[ALERT_SIGNAL_HEADER].snr_db, 20, 1.5);
    assert_float_equal(heard.latest[ALERT_SIGNAL_TONE_1050].offset_s, tone_s, 0.1);
    assert_float_equal(heard.latest[ALERT_SIGNAL_END].offset_s, tone_s + 13, 0.01);
    assert_in_range(heard.latest[ALERT_SIGNAL_VOICE].audio_count, 4.9 * 8000, 5.1 * 8000);
}

TEST(the_two_tone_signal_is_told_from_the_alarm_tone_and_from_one_of_its_tones)
{
    struct tape tape = {.rate_hz = 8000};
    tape_tones(&tape, 960, 960, 4);
    tape_tones(&tape, 1000, 1000, 4);
    tape_tones(&tape, 853, 960, 8);
    tape_add_noise(&tape, 8, 1);
    struct heard heard = tape_play(&tape);
    assert_int_equal(heard.counts[ALERT_SIGNAL_TWO_TONE], 1);
    assert_float_equal(heard.latest[ALERT_SIGNAL_TWO_TONE].offset_s, 8, 0.3);
    assert_int_equal(heard.counts[ALERT_SIGNAL_TONE_1050], 0);
}

TEST(every_usual_rate_is_read_to_the_last_sample)
{
    static const double rates_hz[] = {8000, 11025, 16000, 22050, 43750, 48000, 192000};
    for (size_t i = 0; i < COUNT_OF(rates_hz); i++) {
        struct tape tape = {.rate_hz = rates_hz[i]};
        tape_bursts(&tape, "ZCZC-EAS-RWT-012057+0030-2780415-WTSP/TV-", 1);
        tape_burst(&tape, "ZCZC-EAS-RWT-012057+0030-2780415-WTSP/TV-");
        expect_only(&tape, "ZCZC-EAS-RWT-012057+0030-2780415-WTSP/TV-");
    }
    struct error err;
    assert_null(same_receiver_new_audio(4000, &(struct same_sink){0}, &err));
    assert_non_null(strstr(err.text, "4000"));
}

TEST(every_kind_of_encoder_is_followed_off_rate_and_tilted_in_noise)
{
    char longest[ALERT_HEADER_SIZE] = "ZCZC-CIV-EVI";
    for (int i = 0; i < ALERT_MAX_LOCATIONS; i++)
        text_append(longest, sizeof longest, "-%06d", 48001 + 1234 * i);
    text_append(longest, sizeof longest, "+0600-3662359-KABC/FM -");
    for (int phase = PHASE_CLOCKED; phase <= PHASE_RANDOM; phase++) {
        for (int side = -1; side <= 1; side += 2) {
            struct tape tape = {8000, .rate_error = 0.012 * side, phase, .mark_db = 6 * side};
            tape_bursts(&tape, longest, 3);
            tape_add_noise(&tape, phase == PHASE_RANDOM ? 13 : 10, (uint64_t)phase);
            expect_only(&tape, longest);
        }
    }
}

TEST(bursts_too_weak_alone_add_up_in_time_and_none_is_misread)
{
    int read[2] = {0};
    for (uint64_t seed = 0; seed < 24; seed++) {
        bool is_hopeless = seed % 2;
        struct tape tape = {.rate_hz = 8000, .rate_error = 0.0008 * ((double)seed - 12)};
        tape_bursts(&tape, TORNADO, 3);
        double end_s = (double)tape.count / tape.rate_hz - 1;
        tape_silence(&tape, 2);
        tape_add_noise(&tape, is_hopeless ? 4 : 8, seed);
        struct heard heard = tape_play(&tape);
        if (heard.counts[ALERT_SIGNAL_HEADER]) {
            assert_string_equal(heard.headers[0], TORNADO);
            assert_true(heard.header_at_s < end_s + 1);
            read[is_hopeless]++;
        }
    }
    assert_in_range(read[0], 11, 12);
}

TEST(any_two_bursts_suffice_and_one_does_not)
{
    struct tape tape = {.rate_hz = 8000};
    tape_bursts(&tape, TORNADO, 1);
    tape_silence(&tape, 3);
    tape_bursts(&tape, TORNADO, 1);
    expect_only(&tape, TORNADO);

    tape_bursts(&tape, "NNNN", 2);
    tape_bursts(&tape, TORNADO, 2);
    double end_s = (double)tape.count / tape.rate_hz - 1;
    tape_silence(&tape, 5);
    tape_add_noise(&tape, 9.5, 3);
    struct heard heard = tape_play(&tape);
    assert_string_equal(heard.headers[0], TORNADO);
    assert_true(heard.header_at_s < end_s + 1.8);

    tape_bursts(&tape, TORNADO, 1);
    tape_bursts(&tape, "NNNN", 3);
    tape_bursts(&tape, TORNADO, 1);
    tape_silence(&tape, 20);
    tape_bursts(&tape, TORNADO, 1);
    expect_only(&tape, NULL);
}

TEST(two_bursts_outvote_one_and_a_tie_is_no_header)
{
    const char *first = "ZCZC-WXR-TOA-039173-039051-139069+0030-1591829-KCLE/NWS-";
    const char *second = "ZCZC-WXR-TOR-039178-039051-139069+0030-1591829-KCLE/NWS-";
    const char *third = "ZCZC-WXR-TOR-039173-039051-139069+0030-1591828-KCLE/NXS-";
    struct tape tape = {.rate_hz = 8000};
    send_each(&tape, first, second, third);
    expect_only(&tape, TORNADO);
    send_each(&tape, TORNADO, TORNADO, second);
    expect_only(&tape, TORNADO);
    send_each(&tape, TORNADO, "ZCZC-WXR-TOR-03917-039051-139069+0030-1591829-KCLE/NWS-", TORNADO);
    expect_only(&tape, TORNADO);
    send_each(&tape, TORNADO, second, NULL);
    expect_only(&tape, NULL);
    send_each(&tape, TORNADO, FLOOD, "ZCZC-CIV-SVR-048113-048085-048121+0100-2000455-KFWD/NWS-");
    expect_only(&tape, NULL);
}

TEST(dropouts_and_static_in_every_burst_are_bridged)
{
    for (int is_static = 0; is_static <= 1; is_static++) {
        struct tape tape = {.rate_hz = 8000, .mark_db = -4};
        struct random random = {7};
        for (size_t burst = 0; burst < 3; burst++) {
            size_t from = tape.count + 3000 + 1800 * burst;
            tape_bursts(&tape, TORNADO, 1);
            for (size_t i = from; i < from + 1500; i++)
                tape.samples[i] = (float)(is_static * random_normal(&random));
        }
        tape_add_noise(&tape, 16, 1);
        expect_only(&tape, TORNADO);
    }
}

TEST(the_habits_of_real_encoders_are_read)
{
    static const struct {
        const char *sent, *read;
        int preamble_bytes;
    } cases[] = {
        {TORNADO "\xff\xff\xff", TORNADO, 21},
        {TORNADO "\r\xa9\xa9\xa9", TORNADO, 11},
        {"ZCZC-WXR-TOR-039173-039051-139069+0030-1591829-KCLE/NWS", TORNADO},
        {"ZCZC-WXR-\xd4\xcf\xd2-039173-039051-139069\xab"
         "0030-1591829-KCLE/NWS-",
         TORNADO},
        {"ZCZC-XYZ-QQW-055555-055555-055555+9930-0010000-kcle/nws-"},
        {"ZCZC-CIV-RWT-000000+0300-832257-XDIF/004-"},
        {"ZCZC-EAS-RMT-039000+0100-3161448-WXY-"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct tape tape = {.rate_hz = 8000, .preamble_bytes = cases[i].preamble_bytes};
        tape_bursts(&tape, cases[i].sent, 3);
        tape_add_noise(&tape, 25, i);
        expect_only(&tape, cases[i].read ? cases[i].read : cases[i].sent);
    }
}

TEST(a_clear_signal_that_is_no_header_is_not_bent_into_one)
{
    static const char *const texts[] = {
        "ZCZC-WXR-TOR-0391s3+0030-1591829-KCLE/NWS-", "ZCZC-WXR-TOR-039173-0030-1591829-KCLE/NWS-",
        "ZCZC-WXR-TOR-039173+0030-1591829-KCL",       "ZCZC-WXR-TOR-039173-0390",
        "ZCZC-WXR-TOR+0030-1591829-KCLE/NWS-",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        struct tape tape = {.rate_hz = 8000};
        tape_bursts(&tape, texts[i], 3);
        expect_only(&tape, NULL);
    }
}

TEST(alerts_back_to_back_stay_apart)
{
    for (int copies = 2; copies <= 3; copies++) {
        struct tape tape = {.rate_hz = 8000};
        tape_bursts(&tape, TORNADO, copies);
        tape_bursts(&tape, FLOOD, copies);
        struct heard heard = tape_play(&tape);
        assert_int_equal(heard.counts[ALERT_SIGNAL_HEADER], 2);
        assert_string_equal(heard.headers[0], TORNADO);
        assert_string_equal(heard.headers[1], FLOOD);
    }
}

TEST(level_hum_clipping_and_wild_samples_do_not_matter)
{
    static const float gains[] = {1e-3f, 1, 100};
    for (size_t g = 0; g < COUNT_OF(gains); g++) {
        struct tape tape = {.rate_hz = 8000};
        tape_silence(&tape, 1);
        tape_bursts(&tape, TORNADO, 3);
        for (size_t i = 0; i < tape.count; i++) {
            float hum = g == 1 ? 0.2f + 0.6f * sinf((float)i * 0.0471f) : 0;
            tape.samples[i] = CLAMP(gains[g] * tape.samples[i] + hum, -1, 1);
        }
        tape.samples[100] = NAN;
        tape.samples[12000] = INFINITY;
        expect_only(&tape, TORNADO);
    }
}

TEST(hiss_and_silence_are_no_station_but_a_programme_is)
{
    struct tape tape = {.rate_hz = 8000};
    tape_silence(&tape, 12);
    assert_false(tape_play(&tape).latest[ALERT_SIGNAL_STATION].is_on_air);
    tape_silence(&tape, 60);
    tape_add_noise(&tape, 0, 1);
    struct heard heard = tape_play(&tape);
    assert_false(heard.latest[ALERT_SIGNAL_STATION].is_on_air);
    for (int kind = ALERT_SIGNAL_HEADER; kind <= ALERT_SIGNAL_VOICE; kind++)
        assert_int_equal(heard.counts[kind], 0);
    for (int word = 0; word < 24; word++) {
        tape_tones(&tape, 300, 600, 0.3);
        tape_silence(&tape, 0.2);
    }
    tape_add_noise(&tape, 20, 1);
    assert_true(tape_play(&tape).latest[ALERT_SIGNAL_STATION].is_on_air);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_message_gives_each_signal_once_at_its_time),
        cmocka_unit_test(the_two_tone_signal_is_told_from_the_alarm_tone_and_from_one_of_its_tones),
        cmocka_unit_test(every_usual_rate_is_read_to_the_last_sample),
        cmocka_unit_test(every_kind_of_encoder_is_followed_off_rate_and_tilted_in_noise),
        cmocka_unit_test(bursts_too_weak_alone_add_up_in_time_and_none_is_misread),
        cmocka_unit_test(any_two_bursts_suffice_and_one_does_not),
        cmocka_unit_test(two_bursts_outvote_one_and_a_tie_is_no_header),
        cmocka_unit_test(dropouts_and_static_in_every_burst_are_bridged),
        cmocka_unit_test(the_habits_of_real_encoders_are_read),
        cmocka_unit_test(a_clear_signal_that_is_no_header_is_not_bent_into_one),
        cmocka_unit_test(alerts_back_to_back_stay_apart),
        cmocka_unit_test(level_hum_clipping_and_wild_samples_do_not_matter),
        cmocka_unit_test(hiss_and_silence_are_no_station_but_a_programme_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
