/* Decoding from a pin: noise around the signal, either polarity, glitches and lost edges. */
#include "base/random.h"
#include "decode/level_stream.h"
#include "support/hearing.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

#define LEVELS_MOST 40000
#define OMNI_TEXT                                                                           \
    "Omni-Multisensor id=3 channel=1 temperature_C=-4.5 temperature_2_C=-12.3 humidity=45 " \
    "light_pct=50 pressure_hPa=1003.7 voltage_V=4.88"

struct pin {
    int32_t levels[LEVELS_MOST];
    size_t count;
    int64_t now_us;
    struct random random;
    struct hearing *hearing;
};

static int set_up(void **state)
{
    struct pin *pin = calloc(1, sizeof *pin);
    pin->hearing = hearing_new(NULL, false);
    *state = pin;
    return 0;
}

static int tear_down(void **state)
{
    struct pin *pin = *state;
    hearing_free(pin->hearing);
    free(pin);
    return 0;
}

static void add(struct pin *pin, double level_us)
{
    assert_true(pin->count < LEVELS_MOST);
    pin->levels[pin->count++] = (int32_t)level_us;
    pin->now_us += abs((int32_t)level_us);
}

static void add_noise(struct pin *pin, double mean_us, size_t pulses)
{
    for (size_t i = 0; i < 2 * pulses; i++)
        add(pin, (i % 2 ? -1 : 1) * (5 - mean_us * log(random_between(&pin->random, 1e-9, 1))));
}

static void add_sensor(struct pin *pin, const char *model, double growth_us, unsigned repeats)
{
    struct reading reading;
    reading_init(&reading, model);
    reading_set_number(&reading, "temperature_C", -4.5);
    if (model[0] == 'O')
        reading_set_number(&reading, "channel", 1);
    struct keying keying = {0};
    assert_non_null(keying_add_reading(&keying, NULL, &reading, repeats, NULL));
    keying_distort(&keying, 1, growth_us, 8, random_next(&pin->random));
    for (size_t i = 0; i < keying.count; i++)
        add(pin,
            keying.stretches[i].duration_us * (keying.stretches[i].state == KEY_HIGH ? 1 : -1));
    keying_free(&keying);
}

/* Empties the pin, and returns the count of readings. */
static size_t play(struct pin *pin, size_t block)
{
    struct level_stream *stream =
        level_stream_new(&(struct level_stream_config){0}, pin->hearing->decoder);
    pin->hearing->count = 0;
    for (size_t i = 0; i < pin->count; i += block)
        level_stream_feed(stream, pin->levels + i, MIN_OF(block, pin->count - i));
    assert_int_equal(level_stream_now_us(stream), pin->now_us);
    level_stream_break(stream, 0);
    decoder_flush(pin->hearing->decoder);
    level_stream_free(stream);
    pin->count = 0;
    pin->now_us = 0;
    return pin->hearing->count;
}

TEST(a_frame_is_read_from_the_middle_of_noise_either_way_up_and_with_bent_marks)
{
    struct pin *pin = *state;
    for (int trial = 0; trial < 24; trial++) {
        double noise_us = trial % 4 < 2 ? 50 : 400;
        add_noise(pin, noise_us, 3000);
        int64_t start_us = pin->now_us;
        add_sensor(pin, "Omni-Multisensor", (trial % 3 - 1) * 130, 1);
        add_noise(pin, noise_us, 3000);
        for (size_t i = 0; i < pin->count && trial % 2; i++)
            pin->levels[i] *= -1;
        assert_int_equal(play(pin, 1 + (size_t)trial * 37), 1);
        assert_string_equal(hearing_text(pin->hearing, 0), OMNI_TEXT);
        assert_in_range(pin->hearing->readings[0].offset_us, start_us - 20000, start_us + 20000);
    }
}

TEST(short_glitches_are_mended)
{
    struct pin *pin = *state;
    add_sensor(pin, "Fineoffset-WH2", 0, 1);
    size_t count = pin->count;
    int32_t clean[256];
    for (size_t i = 0; i < count; i++)
        clean[i] = pin->levels[i];
    pin->count = 0;
    pin->now_us = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t glitch = i % 11 == 3 ? (clean[i] > 0 ? -40 : 40) : 0, part = clean[i] / 3;
        add(pin, part);
        add(pin, glitch);
        add(pin, clean[i] - part + glitch);
    }
    assert_int_equal(play(pin, 64), 1);
    assert_true(reading_number(&pin->hearing->readings[0], "temperature_C") == -4.5);
}

TEST(a_lost_edge_spoils_a_frame_but_never_a_value)
{
    struct pin *pin = *state;
    size_t read = 0;
    for (size_t lost = 1; lost < 160; lost++) {
        add_sensor(pin, "Omni-Multisensor", 0, 1);
        pin->levels[lost] *= -1;
        if (play(pin, 64))
            assert_string_equal(hearing_text(pin->hearing, 0), OMNI_TEXT);
        read += pin->hearing->count;
    }
    assert_in_range(read, 1, 20); /* only where the edge was a lead's */
}

TEST(two_sensors_in_one_stretch_are_both_read_in_order)
{
    struct pin *pin = *state;
    add_sensor(pin, "Fineoffset-WH2", 60, 0);
    add_noise(pin, 100, 200);
    add_sensor(pin, "Digitech-XC0324", -60, 0);
    assert_int_equal(play(pin, 64), 2);
    assert_string_equal(pin->hearing->readings[0].model, "Fineoffset-WH2");
    assert_string_equal(pin->hearing->readings[1].model, "Digitech-XC0324");
}

TEST(a_burst_too_long_to_hold_is_still_one_reading)
{
    struct pin *pin = *state;
    add_sensor(pin, "Omni-Multisensor", 0, 200);
    assert_int_equal(play(pin, 512), 1);
}

TEST(an_idle_pin_gives_its_reading_without_another_edge)
{
    struct pin *pin = *state;
    add_sensor(pin, "Omni-Multisensor", 0, 0);
    struct level_stream *stream =
        level_stream_new(&(struct level_stream_config){0}, pin->hearing->decoder);
    level_stream_feed(stream, pin->levels, pin->count);
    for (int i = 0; i < 26; i++)
        level_stream_feed(stream, &(int32_t){-50000}, 1);
    assert_int_equal(pin->hearing->count, 1);
    level_stream_free(stream);
}

TEST(noise_gives_nothing)
{
    struct pin *pin = *state;
    for (int mean_us = 25; mean_us < 3000; mean_us += mean_us / 4) {
        add_noise(pin, mean_us, LEVELS_MOST / 2);
        assert_int_equal(play(pin, 1024), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(
            a_frame_is_read_from_the_middle_of_noise_either_way_up_and_with_bent_marks, set_up,
            tear_down),
        cmocka_unit_test_setup_teardown(short_glitches_are_mended, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_lost_edge_spoils_a_frame_but_never_a_value, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(two_sensors_in_one_stretch_are_both_read_in_order, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_burst_too_long_to_hold_is_still_one_reading, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(an_idle_pin_gives_its_reading_without_another_edge, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(noise_gives_nothing, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
