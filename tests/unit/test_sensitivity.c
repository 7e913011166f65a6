/* Counts what is read in seeded noise, so that no change loses sensitivity unseen. */
#include "base/random.h"
#include "support/listening.h"
#include "support/unit.h"

#define TRIALS 12
#define READ_LEAST 10

/* Each level is about 1.5 dB above that at which half are read. rtl_433 needs +4 dB. */
static const struct {
    const char *sensor;
    double snr_db;
} cases[] = {
    {"Nexus-TH id=92 channel=1 temperature_C=21.3 humidity=48", -12.5}, /* PPM, 12 copies */
    {"Oregon-THGR810 id=224 channel=2 temperature_C=-15.2 humidity=62",
     -8.5},                                                                 /* Manchester, once */
    {"Fineoffset-WH2 id=209 temperature_C=24.6 humidity=33", -8.5},         /* PWM */
    {"Acurite-Tower id=9884 channel=B temperature_C=27.3 humidity=74", -5}, /* short pulses */
    {"Thermopro-TP11 id=3508 temperature_C=23.4", -10}, /* its check also holds a bit to the side */
    {"LaCrosse-TX29IT id=10 temperature_C=4.8", 2},     /* FSK, 4 ms */
};

/* Fails at any reading but the right one. */
static size_t count_read(const char *sensor, double snr_db)
{
    struct random random = {7};
    size_t read = 0;
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        struct listening *listening =
            listening_new((struct air_config){SAMPLES_CU8, 250e3, .seed = trial}, false);
        listening_send(listening, sensor, 0,
                       (struct emission){150000 + random_below(&random, 8000),
                                         random_between(&random, -60e3, 60e3), .snr_db = snr_db});
        listening_finish(listening);
        if (listening->hearing->count != listening_count(listening, sensor))
            fail_msg("at %g dB, %s gave %s", snr_db, sensor, hearing_text(listening->hearing, 0));
        read += listening->hearing->count > 0;
        listening_free(listening);
    }
    return read;
}

TEST(weak_signals_are_read)
{
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        size_t read = count_read(cases[n].sensor, cases[n].snr_db);
        if (read < READ_LEAST)
            fail_msg("%zu of %d at %g dB: %s", read, TRIALS, cases[n].snr_db, cases[n].sensor);
    }
}

TEST(signals_too_weak_to_trust_give_no_wrong_reading)
{
    for (size_t n = 0; n < COUNT_OF(cases); n++)
        assert_true(count_read(cases[n].sensor, cases[n].snr_db - 3) < TRIALS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weak_signals_are_read),
        cmocka_unit_test(signals_too_weak_to_trust_give_no_wrong_reading),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
