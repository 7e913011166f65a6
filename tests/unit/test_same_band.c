/* From IQ samples of the weather band to headers. */
#include "base/common.h"
#include "base/error.h"
#include "base/random.h"
#include "simulate/same.h"
#include "support/same_air.h"
#include "support/unit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define AIR_S 3.6 /* holds two bursts of a header with one location */

struct air {
    double rate_hz, center_hz;
    double noise, spike; /* the noise's deviation in I and in Q, and a constant added to both */
    float *iq;
};

static const char *header_for(int channel, char text[ALERT_HEADER_SIZE])
{
    snprintf(text, ALERT_HEADER_SIZE, "ZCZC-WXR-TOR-03900%d+0030-1591829-KCLE/NWS-", channel);
    return text;
}

static size_t pairs_of(const struct air *air)
{
    return (size_t)(AIR_S * air->rate_hz);
}

/* Narrow FM with pre-emphasis, which sets mark 2.5 dB over space. */
static void add_station(struct air *air, int channel, double error_hz, double amplitude)
{
    char header[ALERT_HEADER_SIZE];
    struct tape tape = {.rate_hz = air->rate_hz, .mark_db = 2.5};
    tape_silence(&tape, 0.05 * channel);
    tape_bursts(&tape, header_for(channel, header), 2);
    air->iq = air->iq ? air->iq : calloc(2 * pairs_of(air), sizeof *air->iq);
    double offset_hz = 162.4e6 + 25e3 * channel + error_hz - air->center_hz, turns = 0;
    for (size_t i = 0; air->iq && i < pairs_of(air); i++) {
        turns += (offset_hz + 43e3 * tape.samples[i]) / air->rate_hz;
        turns -= (double)(int)turns;
        air->iq[2 * i] += (float)amplitude * cosf((float)(2 * M_PI * turns));
        air->iq[2 * i + 1] += (float)amplitude * sinf((float)(2 * M_PI * turns));
    }
    free(tape.samples);
}

static struct heard listen(struct air *air)
{
    struct random random = {1};
    air->iq = air->iq ? air->iq : calloc(2 * pairs_of(air), sizeof *air->iq);
    for (size_t i = 0; air->iq && i < 2 * pairs_of(air); i++)
        air->iq[i] += (float)(air->spike + air->noise * sqrt(3) * random_between(&random, -1, 1));
    struct heard heard = {0};
    struct same_sink sink = heard_sink(&heard);
    struct same_receiver *receiver =
        same_receiver_new_iq(air->rate_hz, air->center_hz, &sink, NULL);
    assert_non_null(receiver);
    same_receiver_feed(receiver, air->iq, pairs_of(air));
    same_receiver_flush(receiver);
    same_receiver_free(receiver);
    free(air->iq);
    air->iq = NULL;
    return heard;
}

static double channel_hz_of(const struct heard *heard, int channel)
{
    char header[ALERT_HEADER_SIZE];
    for (size_t i = 0; i < COUNT_OF(heard->headers); i++)
        if (!strcmp(heard->headers[i], header_for(channel, header)))
            return heard->frequencies_hz[i];
    return 0;
}

TEST(all_seven_channels_are_read_at_once)
{
    struct air air = {250e3, SAME_WEATHER_CENTER_HZ, .noise = 0.02, .spike = 0.05};
    for (int channel = 0; channel < 7; channel++)
        add_station(&air, channel, -6000, 0.03 + 0.01 * channel);
    struct heard heard = listen(&air);
    assert_int_equal(heard.counts[ALERT_SIGNAL_HEADER], 7);
    for (int channel = 0; channel < 7; channel++)
        assert_int_equal(channel_hz_of(&heard, channel), 162400000 + 25000 * channel);
}

TEST(a_weak_station_is_read_beside_a_strong_one_whatever_the_dongle_s_error)
{
    static const double errors_ppm[] = {-100, -77, 0, 45, 77};
    for (size_t i = 0; i < COUNT_OF(errors_ppm); i++) {
        struct air air = {250e3, SAME_WEATHER_CENTER_HZ, .noise = 0.01, .spike = 0.01};
        add_station(&air, 0, 162.4 * errors_ppm[i], 0.01);
        add_station(&air, 1, 162.4 * errors_ppm[i], 0.5);
        struct heard heard = listen(&air);
        assert_int_equal(heard.counts[ALERT_SIGNAL_HEADER], 2);
        assert_true(channel_hz_of(&heard, 0) > 0);
        assert_true(heard.latest[ALERT_SIGNAL_STATION].is_on_air);
        assert_int_equal(heard.latest[ALERT_SIGNAL_AUDIO].frequency_hz, channel_hz_of(&heard, 1));
    }
}

TEST(a_station_at_the_threshold_of_fm_is_read)
{
    /* 6 dB over the noise in 16 kHz, where speech is mostly crackle. */
    struct air air = {250e3, SAME_WEATHER_CENTER_HZ, .noise = 0.1};
    add_station(&air, 6, 3000, 0.1 * sqrt(2 * 4 * 16 / 250.0));
    struct heard heard = listen(&air);
    assert_int_equal(channel_hz_of(&heard, 6), 162550000);
    assert_true(heard.latest[ALERT_SIGNAL_STATION].is_on_air);
}

TEST(other_tunings_are_read_even_one_centred_on_the_station)
{
    static const struct air airs[] = {{1024e3, 162.3e6}, {48e3, 162.55e6}, {16e3, 162.55e6}};
    for (size_t i = 0; i < COUNT_OF(airs); i++) {
        struct air air = airs[i];
        add_station(&air, 6, 0, 0.5);
        struct heard heard = listen(&air);
        assert_int_equal(heard.counts[ALERT_SIGNAL_HEADER], 1);
        assert_int_equal(channel_hz_of(&heard, 6), 162550000);
    }
    struct error err;
    assert_false(same_receiver_covers(250e3, 433.92e6));
    assert_null(same_receiver_new_iq(250e3, 433.92e6, &(struct same_sink){0}, &err));
    assert_non_null(strstr(err.text, "162.400"));
}

TEST(an_empty_band_has_no_station)
{
    struct air air = {250e3, SAME_WEATHER_CENTER_HZ, .noise = 0.02, .spike = 0.05};
    struct heard heard = listen(&air);
    assert_int_equal(heard.counts[ALERT_SIGNAL_STATION], 1);
    assert_false(heard.latest[ALERT_SIGNAL_STATION].is_on_air);
}

TEST(the_simulator_s_station_is_read_with_its_tone_and_voice)
{
    struct same_simulation simulation = {TORNADO, SAME_ATTENTION_1050, .voice_s = 3,
                                         .has_noise = true, .snr_db = 15};
    size_t count;
    float *iq = simulate_same_iq(&simulation, 24e3, 2e3, &count, NULL);
    struct heard heard = {0};
    struct same_sink sink = heard_sink(&heard);
    struct same_receiver *receiver = same_receiver_new_iq(24e3, 162.4e6, &sink, NULL);
    same_receiver_feed(receiver, iq, count);
    same_receiver_free(receiver);
    free(iq);
    assert_string_equal(heard.headers[0], TORNADO);
    assert_int_equal(heard.counts[ALERT_SIGNAL_TONE_1050], 1);
    assert_int_equal(heard.counts[ALERT_SIGNAL_END], 1);
    assert_in_range(heard.latest[ALERT_SIGNAL_VOICE].audio_count, 4.9 * 8000, 5.1 * 8000);
    assert_null(simulate_same_audio(&(struct same_simulation){"ZCZC-"}, 8000, &count, NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_seven_channels_are_read_at_once),
        cmocka_unit_test(a_weak_station_is_read_beside_a_strong_one_whatever_the_dongle_s_error),
        cmocka_unit_test(a_station_at_the_threshold_of_fm_is_read),
        cmocka_unit_test(other_tunings_are_read_even_one_centred_on_the_station),
        cmocka_unit_test(an_empty_band_has_no_station),
        cmocka_unit_test(the_simulator_s_station_is_read_with_its_tone_and_voice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
