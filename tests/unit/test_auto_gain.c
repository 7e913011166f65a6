#include "support/unit.h"

#include "base/random.h"
#include "input/auto_gain.h"

#include <math.h>

#define BLOCK_US 50000
#define SAMPLES 256

struct band {
    double noise_dbfs;  /* at a gain of 0 dB */
    double signal_dbfs; /* the same; 0 for none */
    int signal_of_100;  /* the blocks that it fills, of every hundred */
};

struct outcome {
    double gain_db;
    int late_changes, changes_in_signal;
};

static struct outcome listen_to(struct band band, double gain_db)
{
    struct auto_gain gain = {0};
    struct random random = {1};
    struct outcome outcome = {gain_db};
    for (int block = 0; block < 6000; block++) {
        bool has_signal = block % 100 < band.signal_of_100;
        double deviation = 128 * pow(10, (band.noise_dbfs + outcome.gain_db) / 20) / sqrt(2);
        double amplitude = has_signal * 128 * pow(10, (band.signal_dbfs + outcome.gain_db) / 20);
        uint8_t cu8[2 * SAMPLES];
        for (int i = 0; i < 2 * SAMPLES; i++) {
            double value = 128 + deviation * random_normal(&random) + amplitude * sin(i * 0.3);
            cu8[i] = (uint8_t)CLAMP(value, 0, 255);
        }
        double change_db = auto_gain_observe(&gain, cu8, SAMPLES, BLOCK_US);
        double gain_now_db = CLAMP(outcome.gain_db + change_db, 0, 49.6);
        outcome.late_changes += gain_now_db != outcome.gain_db && block > 4000;
        outcome.changes_in_signal += change_db != 0 && has_signal;
        outcome.gain_db = gain_now_db;
    }
    return outcome;
}

TEST(the_floor_ends_well_over_the_converters_noise_and_well_under_full_scale)
{
    for (int noise_dbfs = -80; noise_dbfs <= -30; noise_dbfs += 10) {
        struct outcome outcome = listen_to((struct band){noise_dbfs}, 36.4);
        assert_in_range(lround(-noise_dbfs - outcome.gain_db), 17, 37);
        assert_int_equal(outcome.late_changes, 0);
    }
}

TEST(a_near_sensor_that_clips_now_and_then_costs_no_gain)
{
    assert_true(listen_to((struct band){-64, -25, 5}, 36.4).gain_db == 36.4);
}

TEST(frequent_clipping_gives_up_what_the_floor_can_spare)
{
    struct outcome outcome = listen_to((struct band){-58, -10, 30}, 36.4);
    assert_in_range(lround(58 - outcome.gain_db), 31, 37);
    assert_int_equal(outcome.changes_in_signal, 0);
    assert_int_equal(outcome.late_changes, 0);
}

TEST(a_steady_strong_station_is_brought_out_of_clipping)
{
    struct outcome outcome = listen_to((struct band){-70, -28, 100}, 36.4);
    assert_true(outcome.gain_db - 28 < -10);
    assert_int_equal(outcome.late_changes, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_floor_ends_well_over_the_converters_noise_and_well_under_full_scale),
        cmocka_unit_test(a_near_sensor_that_clips_now_and_then_costs_no_gain),
        cmocka_unit_test(frequent_clipping_gives_up_what_the_floor_can_spare),
        cmocka_unit_test(a_steady_strong_station_is_brought_out_of_clipping),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
