/* The radio path for sensors, on simulated signals. */
#include "base/random.h"
#include "decode/encode.h"
#include "decode/example.h"
#include "decode/message.h"
#include "protocols/catalogue.h"
#include "support/listening.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

#define OREGON "Oregon-THGR810 id=224 channel=2 temperature_C=-15.2 humidity=62"
#define NEXUS "Nexus-TH id=92 channel=1 temperature_C=21.3 humidity=48"
#define TOWER "Acurite-Tower id=9884 channel=B temperature_C=27.3 humidity=74"
#define LACROSSE "LaCrosse-TX29IT id=10 temperature_C=4.8"
#define DOOR "Honeywell-Security id=477286 contact_open=1"
#define START_US 200000

static struct listening *usual_band(void)
{
    return listening_new((struct air_config){SAMPLES_CU8, 250e3, .seed = 1}, false);
}

static void assert_heard_alone(struct listening *listening, const char *sensor)
{
    listening_finish(listening);
    assert_int_equal(listening_count(listening, sensor), 1);
    assert_int_equal(listening->hearing->count, 1);
    listening_free(listening);
}

TEST(a_reading_tells_when_and_how_strong)
{
    struct listening *listening = usual_band();
    listening_send(listening, TOWER, 0, (struct emission){START_US, 41e3, .snr_db = 8});
    listening_finish(listening);
    const struct reading *reading = &listening->hearing->readings[0];
    assert_int_equal(listening_count(listening, TOWER), 1);
    assert_in_range(reading->offset_us, START_US - 2000, START_US + 2000);
    assert_float_equal(reading->snr_db, 8, 1.5);
    assert_int_equal(reading->repeats, 3);
    assert_float_equal(receiver_stats(listening->receiver).noise_dbfs, -30, 0.5);
    listening_free(listening);
}

TEST(the_size_of_the_blocks_changes_nothing)
{
    static const size_t sizes[] = {4096, 7, 2047, 100003};
    struct reading first[2];
    for (size_t n = 0; n < COUNT_OF(sizes); n++) {
        struct listening *listening = usual_band();
        listening->block_samples = sizes[n];
        listening_send(listening, OREGON, 0, (struct emission){START_US, -30e3, .snr_db = -5});
        listening_send(listening, LACROSSE, 0, (struct emission){600000, 5e3, .snr_db = 9});
        listening_finish(listening);
        assert_int_equal(listening->hearing->count, 2);
        const struct reading *heard = listening->hearing->readings;
        if (n == 0)
            memcpy(first, heard, sizeof first);
        for (size_t i = 0; i < 2; i++)
            assert_true(heard[i].offset_us == first[i].offset_us &&
                        heard[i].snr_db == first[i].snr_db);
        listening_free(listening);
    }
}

TEST(every_rate_of_a_dongle_and_every_format_works)
{
    static const struct air_config bands[] = {{SAMPLES_CU8, 225001},  {SAMPLES_CS8, 300e3},
                                              {SAMPLES_CS16, 900001}, {SAMPLES_CF32, 1024000},
                                              {SAMPLES_CU8, 2.4e6},   {SAMPLES_CU8, 3.2e6}};
    for (size_t n = 0; n < COUNT_OF(bands); n++) {
        struct listening *listening = listening_new(bands[n], false);
        double far_hz = 0.4 * bands[n].rate_hz;
        listening_send(listening, TOWER, 1, (struct emission){50000, -far_hz, .snr_db = 3});
        listening_send(listening, LACROSSE, 0, (struct emission){20000, far_hz / 4, .snr_db = 9});
        listening_finish(listening);
        assert_int_equal(listening_count(listening, TOWER), 1);
        assert_int_equal(listening_count(listening, LACROSSE), 1);
        listening_free(listening);
    }
}

TEST(a_rate_that_cannot_work_is_refused)
{
    struct error err;
    assert_null(receiver_new(&(struct receiver_config){{SAMPLES_CU8, 250}},
                             &(struct receiver_sink){0}, &err));
    assert_non_null(strstr(err.text, "250 samples a second"));
}

TEST(a_carrier_may_lie_at_the_centre_or_on_the_edge)
{
    static const double offsets_hz[] = {0, 300, 124e3, -125e3};
    for (size_t n = 0; n < COUNT_OF(offsets_hz); n++) {
        struct listening *listening = usual_band();
        listening_send(listening, OREGON, 0,
                       (struct emission){START_US, offsets_hz[n], .snr_db = -4});
        assert_heard_alone(listening, OREGON);
    }
}

TEST(a_carrier_may_drift)
{
    struct listening *listening = usual_band();
    listening_send(listening, OREGON, 0, (struct emission){START_US, -20e3, 100e3, .snr_db = 0});
    assert_heard_alone(listening, OREGON);
}

TEST(a_clipped_signal_and_its_images_are_one_reading)
{
    struct listening *listening = usual_band();
    listening_send(listening, TOWER, 0, (struct emission){START_US, 27e3, .snr_db = 45});
    listening_run(listening, 0.5);
    assert_true(receiver_stats(listening->receiver).clipped_samples > 1000);
    assert_heard_alone(listening, TOWER);
}

TEST(a_sensor_is_heard_30_db_below_a_neighbour)
{
    struct listening *listening = usual_band();
    listening_send(listening, NEXUS, 6, (struct emission){START_US, 40e3, .snr_db = 26});
    listening_send(listening, OREGON, 0, (struct emission){START_US + 90000, -20e3, .snr_db = -4});
    listening_finish(listening);
    assert_int_equal(listening_count(listening, NEXUS), 1);
    assert_int_equal(listening_count(listening, OREGON), 1);
    listening_free(listening);
}

TEST(three_sensors_at_once_are_all_read)
{
    struct listening *listening = usual_band();
    listening_send(listening, NEXUS, 4, (struct emission){START_US, -20e3, .snr_db = 12});
    listening_send(listening, OREGON, 0, (struct emission){START_US, 0, .snr_db = 9});
    listening_send(listening, TOWER, 0, (struct emission){START_US, 22e3, .snr_db = 15});
    listening_finish(listening);
    assert_true(listening_count(listening, NEXUS) && listening_count(listening, OREGON) &&
                listening_count(listening, TOWER));
    assert_int_equal(listening->hearing->count, 3);
    listening_free(listening);
}

TEST(a_contact_is_given_while_its_repeats_go_on)
{
    struct listening *listening =
        listening_new((struct air_config){SAMPLES_CU8, 250e3, .seed = 1}, true);
    listening_send(listening, DOOR, 12, (struct emission){START_US, 30e3, .snr_db = 10});
    listening_run(listening, START_US / 1e6 + 0.2);
    assert_true(air_is_busy(listening->air));
    assert_int_equal(listening_count(listening, DOOR), 1);
    assert_heard_alone(listening, DOOR);
}

TEST(a_steady_carrier_soon_costs_nothing_and_hides_nothing)
{
    struct listening *listening = usual_band();
    struct keying carrier = {0};
    keying_add(&carrier, KEY_HIGH, 9e6);
    listening_key(listening, &carrier, (struct emission){START_US, 50e3, .snr_db = 15});
    listening_run(listening, 6);
    size_t trains = listening->trains;
    listening_run(listening, 2);
    assert_int_equal(listening->trains, trains);
    listening_send(listening, OREGON, 0, (struct emission){0, 30e3, .snr_db = -4});
    assert_heard_alone(listening, OREGON);
}

static void add_jammer(struct listening *listening, struct random *random, double offset_hz)
{
    struct keying keying = {0};
    for (int n = 0; n < 800; n++)
        keying_add(&keying, n % 2 ? KEY_OFF : KEY_HIGH, random_between(random, 400, 600));
    listening_key(listening, &keying,
                  (struct emission){100000 + random_below(random, 20000), offset_hz, .snr_db = -3});
}

TEST(a_jammed_band_sheds_the_weakest_and_counts_it)
{
    enum { ROUND_SAMPLES = 600000 };
    struct listening *listening =
        listening_new((struct air_config){SAMPLES_CU8, 1024e3, .seed = 1}, false);
    struct random random = {1};
    uint8_t *round = test_malloc(2 * ROUND_SAMPLES);
    for (int n = 0; n < 30; n++)
        add_jammer(listening, &random, -500e3 + 30e3 * n);
    air_render(listening->air, round, ROUND_SAMPLES);
    for (int n = 0; receiver_stats(listening->receiver).bursts_shed == 0; n++) {
        assert_true(n < 30);
        receiver_feed(listening->receiver, round, ROUND_SAMPLES);
    }
    test_free(round);
    listening_send(listening, TOWER, 0, (struct emission){0, 450e3, .snr_db = 15});
    assert_heard_alone(listening, TOWER);
}

static bool comes_through(const struct protocol *protocol, const struct message *message,
                          struct random *random)
{
    struct bits frame;
    struct reading sent;
    struct keying keying = {0};
    char sensor[600];
    assert_true(encode_random(protocol, message, random, &frame));
    message_read(message, &frame, &sent);
    assert_true(example_format(&sent, sensor, sizeof sensor));
    keying_add_frames(&keying, protocol, &frame, 1, MIN_OF(protocol->repeats, 4));
    struct listening *listening = usual_band();
    listening_key(listening, &keying, (struct emission){50000, 7e3, .snr_db = 10});
    listening_finish(listening);
    bool is_heard =
        listening->hearing->count == 1 && strcmp(hearing_text(listening->hearing, 0), sensor) == 0;
    if (!is_heard)
        print_error("%s\n    heard: %s\n", sensor, hearing_text(listening->hearing, 0));
    listening_free(listening);
    return is_heard;
}

TEST(every_protocol_comes_through)
{
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol;
    unsigned failures = 0;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++) {
        /* How an FSK packet ends depends on its last bit. */
        struct random random = {1};
        for (int n = protocol->timing.modulation == MODULATION_FSK ? 3 : 1; n > 0; n--)
            failures += !protocol->messages[0].twin_of &&
                        !comes_through(protocol, &protocol->messages[0], &random);
    }
    assert_int_equal(failures, 0);
}

TEST(a_restart_keeps_the_time_of_the_stream)
{
    struct listening *listening = usual_band();
    listening_run(listening, 0.1);
    receiver_restart(listening->receiver, 60000000, 433.92e6);
    listening_send(listening, TOWER, 0, (struct emission){START_US, 40e3, .snr_db = 5});
    listening_finish(listening);
    assert_in_range(listening->hearing->readings[0].offset_us, 60198000, 60202000);
    assert_true(fabs(listening->hearing->readings[0].frequency_hz - 433.96e6) < 300);
    assert_heard_alone(listening, TOWER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_reading_tells_when_and_how_strong),
        cmocka_unit_test(the_size_of_the_blocks_changes_nothing),
        cmocka_unit_test(every_rate_of_a_dongle_and_every_format_works),
        cmocka_unit_test(a_rate_that_cannot_work_is_refused),
        cmocka_unit_test(a_carrier_may_lie_at_the_centre_or_on_the_edge),
        cmocka_unit_test(a_carrier_may_drift),
        cmocka_unit_test(a_clipped_signal_and_its_images_are_one_reading),
        cmocka_unit_test(a_sensor_is_heard_30_db_below_a_neighbour),
        cmocka_unit_test(three_sensors_at_once_are_all_read),
        cmocka_unit_test(a_contact_is_given_while_its_repeats_go_on),
        cmocka_unit_test(a_steady_carrier_soon_costs_nothing_and_hides_nothing),
        cmocka_unit_test(a_jammed_band_sheds_the_weakest_and_counts_it),
        cmocka_unit_test(every_protocol_comes_through),
        cmocka_unit_test(a_restart_keeps_the_time_of_the_stream),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
