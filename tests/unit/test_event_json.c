#include "support/unit.h"

#include "base/text.h"
#include "input/event_json.h"
#include "support/foreign.h"

#include <string.h>

/* Single quotes stand for double ones. */
static struct heard_event parse(const char *quoted, enum event_kind kind)
{
    char text[1024];
    text_copy(text, sizeof text, quoted);
    for (char *c = text; (c = strchr(c, '\''));)
        *c = '"';
    struct heard_event event;
    struct error err;
    assert_int_equal(event_from_json(text, strlen(text), &event, &err), kind);
    return event;
}

static void expect(const char *quoted, const char *expected)
{
    struct heard_event event = parse(quoted, EVENT_READING);
    assert_reading_is(&event.reading, expected);
}

TEST(units_become_ours)
{
    expect("{'model':'A','temperature_F':70.1,'temperature_2_F':-40,'wind_avg_km_h':36,"
           "'wind_max_mi_h':10,'rain_in':1.5,'rain_rate_in_h':0.1,'pressure_inHg':29.92,"
           "'battery_V':1.5,'light_klx':2.5}",
           "A temperature_C=21.17 temperature_2_C=-40 wind_avg_m_s=10 wind_max_m_s=4.47 "
           "rain_mm=38.1 rain_rate_mm_h=2.54 pressure_hPa=1013.21 battery_mV=1500 light_lux=2500");
}

TEST(a_tyres_pressure_is_not_the_airs)
{
    expect("{'model':'A','pressure_kPa':101.3}", "A pressure_hPa=1013");
    expect("{'model':'A','type':'TPMS','pressure_kPa':220}", "A type=TPMS pressure_kPa=220");
    expect("{'model':'A','type':'TPMS','pressure_PSI':32}", "A type=TPMS pressure_kPa=220.63");
}

TEST(a_value_in_our_unit_wins_over_a_converted_one)
{
    expect("{'model':'A','temperature_C':21.2,'temperature_F':70.1}", "A temperature_C=21.2");
    expect("{'model':'A','temperature_F':70.1,'temperature_C':21.2}", "A temperature_C=21.2");
}

TEST(ids_stay_as_they_came)
{
    expect("{'model':'A','humidity':40,'channel':'B','id':'007'}",
           "A id=007 channel=B humidity=40");
    expect("{'model':'A','id':9007199254740993}", "A id=9007199254740993");
    parse("{'model':'A','id':[1]}", EVENT_BAD);
}

TEST(unknown_fields_pass_and_the_envelope_does_not)
{
    struct heard_event event =
        parse("{'time':'2026-03-01T12:00:00Z','protocol':19,'model':'A','Flow_l':3.5,'wet':true,"
              "'rows':[1],'mic':'CRC','mod':'ASK','freq':433.9,'rssi':-3,'snr':21.5,'noise':-24}",
              EVENT_READING);
    assert_reading_is(&event.reading, "A Flow_l=3.5 wet=1");
    assert_true(event.reading.snr_db == 21.5f);
    assert_int_equal(event.reading.time_ms, 1772366400000);
}

TEST(a_battery_level_gives_a_flag_and_a_share)
{
    expect("{'model':'A','battery_ok':0.6}", "A battery_pct=60 battery_ok=1");
    expect("{'model':'A','battery_ok':0.05}", "A battery_pct=5 battery_ok=0");
    expect("{'model':'A','battery':'LOW'}", "A battery_ok=0");
}

TEST(letter_case_and_quoted_numbers_do_not_matter)
{
    expect("{'MODEL':'A','ID':5,'Temperature_c':'21,5','HUMIDITY':'n/a'}",
           "A id=5 temperature_C=21.5");
}

TEST(every_form_of_time_is_read_or_refused)
{
    assert_int_equal(parse("{'model':'A','time':'1772366400.25'}", EVENT_READING).reading.time_ms,
                     1772366400250);
    assert_int_equal(
        parse("{'model':'A','time':'2026-03-01 13:00:00+0100'}", EVENT_READING).reading.time_ms,
        1772366400000);
    assert_int_equal(parse("{'model':'A','time':'@1.5s'}", EVENT_READING).reading.offset_us,
                     1500000);
    parse("{'model':'A','time':'01/03/2026'}", EVENT_BAD);
}

TEST(alerts_statistics_and_damage_are_told_apart)
{
    struct heard_event event = parse(
        "{'model':'SAME','header':'ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-'}", EVENT_ALERT);
    assert_string_equal(event.header, "ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-");
    parse("{'model':'SAME','signal':'end_of_message'}", EVENT_OTHER);
    parse("{'enabled':176,'stats':[]}", EVENT_OTHER);
    parse("{'model':'A','humidity':4", EVENT_BAD);
    parse("{'model':7}", EVENT_BAD);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_become_ours),
        cmocka_unit_test(a_tyres_pressure_is_not_the_airs),
        cmocka_unit_test(a_value_in_our_unit_wins_over_a_converted_one),
        cmocka_unit_test(ids_stay_as_they_came),
        cmocka_unit_test(unknown_fields_pass_and_the_envelope_does_not),
        cmocka_unit_test(a_battery_level_gives_a_flag_and_a_share),
        cmocka_unit_test(letter_case_and_quoted_numbers_do_not_matter),
        cmocka_unit_test(every_form_of_time_is_read_or_refused),
        cmocka_unit_test(alerts_statistics_and_damage_are_told_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
