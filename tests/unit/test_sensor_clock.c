/* The calendar's clock may say anything; sensors and rain go by the time that has passed. */
#include "sensors/timeline.h"
#include "support/household.h"
#include "support/unit.h"

#define GAUGE "sensors: {rain: {model: AlectoV1-Rain, id: 7}}"

static void report(struct household *house, double rain_mm)
{
    household_hear(house, "{'model':'AlectoV1-Rain','id':7,'rain_mm':%g}", rain_mm);
    household_wait(house, MINUTE_MS);
}

static void expect_rain(const struct household *house, double total_mm, double today_mm)
{
    assert_true(household_value(house, "rain", "rain_total_mm") == total_mm);
    assert_true(household_value(house, "rain", "rain_today_mm") == today_mm);
}

TEST(a_jump_either_way_loses_no_rain_and_expires_no_sensor)
{
    const int64_t jumps_ms[] = {3 * HOUR_MS, -3 * HOUR_MS, 3650 * DAY_MS, -400 * DAY_MS};
    for (size_t i = 0; i < COUNT_OF(jumps_ms); i++) {
        struct household house = household_new();
        household_start(&house, GAUGE);
        report(&house, 10);
        report(&house, 10.5);
        house.now.wall_ms += jumps_ms[i];
        household_wait(&house, SECOND_MS);
        assert_true(household_is_online(&house, "rain"));
        report(&house, 11);
        expect_rain(&house, 1, 1);
        household_wait(&house, 10 * MINUTE_MS);
        assert_false(household_is_online(&house, "rain"));
        household_free(&house);
    }
}

TEST(a_first_start_in_1970_keeps_what_it_has_counted_when_the_clock_is_set)
{
    struct household house = household_new();
    int64_t true_ms = house.now.wall_ms;
    house.now.wall_ms = 5000;
    household_start(&house, GAUGE);
    report(&house, 10);
    report(&house, 10.5);
    house.now.wall_ms = true_ms;
    report(&house, 11);
    expect_rain(&house, 1, 1);
    assert_true(household_is_online(&house, "rain"));
    household_free(&house);
}

TEST(rain_of_a_power_cut_counts_though_the_clock_restarts_in_1970)
{
    struct household house = household_new();
    household_start(&house, GAUGE);
    report(&house, 10);
    report(&house, 11);
    int64_t true_ms = house.now.wall_ms + 2 * DAY_MS;
    house.now = (struct moment){5000, 0};
    household_start(&house, GAUGE);
    for (int i = 0; i < 3; i++)
        report(&house, 71);
    assert_true(household_value(&house, "rain", "rain_total_mm") == 61);

    /* What fell before the cut turns out not to be today's. */
    house.now.wall_ms = true_ms;
    report(&house, 71);
    assert_true(household_value(&house, "rain", "rain_total_mm") == 61);
    assert_true(household_value(&house, "rain", "rain_today_mm") <= 60);
    household_free(&house);
}

TEST(permit_join_ends_by_itself_whatever_the_clock_does)
{
    struct household house = household_new();
    household_start(&house, "");
    json_decref(registry_request(house.registry, "permit_join", NULL, house.now, NULL));
    house.now.wall_ms -= DAY_MS;
    household_wait(&house, 299 * SECOND_MS);
    household_hear(&house, "{'model':'Generic-Remote','id':1,'cmd':2}");
    household_wait(&house, 2 * SECOND_MS);
    household_hear(&house, "{'model':'Generic-Remote','id':2,'cmd':2}");
    assert_true(household_is_online(&house, "generic_remote_1"));
    assert_false(household_is_online(&house, "generic_remote_2"));
    household_free(&house);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_jump_either_way_loses_no_rain_and_expires_no_sensor),
        cmocka_unit_test(a_first_start_in_1970_keeps_what_it_has_counted_when_the_clock_is_set),
        cmocka_unit_test(rain_of_a_power_cut_counts_though_the_clock_restarts_in_1970),
        cmocka_unit_test(permit_join_ends_by_itself_whatever_the_clock_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
