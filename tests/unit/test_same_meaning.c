/* From a header's text to names and times, with and without a PiWxRx database. */
#include "base/clock.h"
#include "base/saved_text.h"
#include "base/text.h"
#include "same/describe.h"
#include "same/header.h"
#include "same/names.h"
#include "support/same_air.h"
#include "support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define HEARD "2026-06-08T18:30:00Z" /* a minute after TORNADO was issued */

/* Only the latest is kept, so that tests need free nothing. */
static json_t *described;

static struct alert parsed(const char *header)
{
    struct alert alert;
    struct error err;
    if (!same_header_parse(header, &alert, &err))
        fail_msg("%s: %s", header, err.text);
    return alert;
}

static int64_t at(const char *time)
{
    int64_t time_ms;
    assert_true(time_parse(time, &time_ms));
    return time_ms;
}

static void describe(const char *header, const struct same_names *names, const char *heard)
{
    struct alert alert = parsed(header);
    json_decref(described);
    described = same_describe(&alert, names, at(heard));
}

static const char *field(const char *key)
{
    const char *text = json_string_value(json_object_get(described, key));
    return text ? text : "(null)";
}

static const char *place(size_t index)
{
    return json_string_value(json_array_get(json_object_get(described, "places"), index));
}

static void describe_with(const char *database, const char *header, const char *heard)
{
    struct error err;
    struct same_names *names = same_names_new(NULL, database, &err);
    if (!names)
        fail_msg("%s", err.text);
    describe(header, names, heard);
    same_names_free(names);
}

TEST(a_warning_is_told_in_full)
{
    describe(TORNADO, NULL, HEARD);
    assert_string_equal(field("event"), "TOR");
    assert_string_equal(field("significance"), "warning");
    assert_string_equal(field("originator"), "WXR");
    assert_string_equal(field("station"), "KCLE/NWS");
    assert_string_equal(field("issued"), "2026-06-08T18:29:00Z");
    assert_string_equal(field("expires"), "2026-06-08T18:59:00Z");
    assert_string_equal(field("issued_local"), "2026-06-08T14:29:00-04:00");
    assert_string_equal(
        field("sentence"),
        "Tornado Warning for Wood County, OH; Fulton County, OH and northwest Henry "
        "County, OH, until 2:59 PM EDT on June 8. Issued by National Weather Service.");
}

TEST(the_year_is_the_one_that_puts_the_alert_nearest)
{
    static const char *const cases[][4] = {
        {"3652355", "2027-01-01T00:05:00Z", "2026-12-31T23:55:00Z", "2027-01-01T01:25:00Z"},
        {"0010002", "2026-12-31T23:58:00Z", "2027-01-01T00:02:00Z", "2027-01-01T01:32:00Z"},
        {"3662355", "2029-01-01T00:05:00Z", "2028-12-31T23:55:00Z", "2029-01-01T01:25:00Z"},
        {"3652355", "2028-12-31T00:05:00Z", "2028-12-30T23:55:00Z", "2028-12-31T01:25:00Z"},
        {"0601200", "2028-02-29T12:01:00Z", "2028-02-29T12:00:00Z", "2028-02-29T13:30:00Z"},
        {"0601200", "2039-03-01T12:01:00Z", "2039-03-01T12:00:00Z", "2039-03-01T13:30:00Z"},
        /* No leap year is near; no such day, hour or minute; and Mexico's six digits. */
        {"3661200", "2026-06-01T00:00:00Z", "(null)", "(null)"},
        {"0001122", HEARD, "(null)", "(null)"},
        {"1592400", HEARD, "(null)", "(null)"},
        {"1591860", HEARD, "(null)", "(null)"},
        {"832257", HEARD, "(null)", "(null)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char header[ALERT_HEADER_SIZE];
        snprintf(header, sizeof header, "ZCZC-WXR-BZW-039173+0130-%s-KCLE/NWS-", cases[i][0]);
        describe(header, NULL, cases[i][1]);
        assert_string_equal(field("issued"), cases[i][2]);
        assert_string_equal(field("expires"), cases[i][3]);
    }
}

TEST(an_unknown_code_is_classed_by_its_last_letter_and_a_known_one_by_the_table)
{
    static const char *const cases[][3] = {
        {"QQW", "warning", "Unrecognized warning (QQW)"},
        {"QQA", "watch", "Unrecognized watch (QQA)"},
        {"QQE", "emergency", "Unrecognized emergency (QQE)"},
        {"QQS", "statement", "Unrecognized statement (QQS)"},
        {"QQ7", "unknown", "Unrecognized message (QQ7)"},
        {"SVR", "warning", "Severe Thunderstorm Warning"},
        {"EVI", "warning", "Evacuation Immediate"},
        {"ADR", "statement", "Administrative Message"},
        {"WSW", "warning", "Winter Storm Warning"},
        {"RWT", "test", "Required Weekly Test"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char header[ALERT_HEADER_SIZE];
        snprintf(header, sizeof header, "ZCZC-XYZ-%s-039173+0030-1591829-KCLE/NWS-", cases[i][0]);
        describe(header, NULL, HEARD);
        assert_string_equal(field("event_type"), cases[i][1]);
        assert_string_equal(field("event_name"), cases[i][2]);
        assert_string_equal(field("originator_name"), "XYZ");
    }
}

TEST(places_are_named_as_people_name_them)
{
    static const char *const names[] = {
        "United States",
        "Ohio",
        "southeast Orleans Parish, LA",
        "Anchorage, AK",
        "City of Richmond, VA",
        "Waters from Port Aransas to Matagorda Ship Channel from 20 to 60 NM",
        "area 039998 (Ohio)",
        "area 099123",
    };
    describe("ZCZC-WXR-TOR-000000-039000-922071-002020-051760-077275-039998-099123+0030-1591829-"
             "KCLE/NWS-",
             NULL, HEARD);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_string_equal(place(i), names[i]);

    describe("ZCZC-WXR-TOR-065100+0030-1591829-EC/GC/CA-", NULL, HEARD);
    assert_string_equal(place(0), "City of Saskatoon, SK");
    assert_string_equal(field("originator_name"), "Environment Canada");
    struct same_names *canada = same_names_new("ca", NULL, NULL);
    describe("ZCZC-CIV-TOR-065100+0030-1591829-CJWW    -", canada, HEARD);
    assert_string_equal(place(0), "City of Saskatoon, SK");
    same_names_free(canada);
}

TEST(a_headline_for_31_places_fits_a_state_of_home_assistant)
{
    char header[ALERT_HEADER_SIZE] = "ZCZC-WXR-TOA";
    for (int i = 0; i < ALERT_MAX_LOCATIONS; i++)
        text_append(header, sizeof header, "-039%03d", 2 * i + 1);
    text_append(header, sizeof header, "+0600-1591829-KCLE/NWS-");
    describe(header, NULL, HEARD);
    assert_in_range(strlen(field("headline")), 200, 255);
    assert_non_null(strstr(field("headline"), " more"));
    assert_non_null(strstr(field("sentence"), " and Hamilton County, OH, until"));
}

TEST(a_relay_has_the_same_id_and_any_other_alert_has_another)
{
    static const char *const others[] = {
        "ZCZC-CIV-TOR-039173-039051-139069+0030-1591829-KCLE/NWS-",
        "ZCZC-WXR-SVR-039173-039051-139069+0030-1591829-KCLE/NWS-",
        "ZCZC-WXR-TOR-039173-039051-239069+0030-1591829-KCLE/NWS-",
        "ZCZC-WXR-TOR-039171-039053-139069+0030-1591829-KCLE/NWS-", /* the same sum */
        "ZCZC-WXR-TOR-039173-039051+0030-1591829-KCLE/NWS-",
        "ZCZC-WXR-TOR-039173-039051-139069+0045-1591829-KCLE/NWS-",
        "ZCZC-WXR-TOR-039173-039051-139069+0030-1591830-KCLE/NWS-",
    };
    struct alert first = parsed(TORNADO);
    struct alert relay = parsed("ZCZC-WXR-TOR-139069-039173-039051+0030-1591829-wtol/tv\r\n");
    assert_string_equal(relay.id, first.id);
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        struct alert other = parsed(others[i]);
        assert_string_not_equal(other.id, first.id);
    }
}

TEST(a_header_cut_anywhere_before_its_station_is_refused)
{
    struct alert alert;
    struct error err;
    for (size_t length = 0; length <= strlen(TORNADO) - strlen("KCLE/NWS-"); length++) {
        char *cut = strndup(TORNADO, length);
        assert_false(same_header_parse(cut, &alert, &err));
        assert_non_null(strstr(err.text, "not a SAME header"));
        free(cut);
    }
    assert_false(same_header_parse(TORNADO "\r\nBcc: x", &alert, NULL));
}

TEST(a_database_overrides_what_it_names_in_any_letter_case)
{
    describe_with("{\"agencies\": [[\"kcle\", \"Cleveland\"], [\"NWS\", \"Second\"]],"
                  " \"BULLETINS\": [[\"tor\", \"Twister\"], [\"TOR\", \"Second\"]],"
                  " \"Locations\": [[39173, \"Home\"] [\"139069\", \"The\\r\\nfarm\"],],"
                  " \"Houroffset\": \"7\", \"dateoffset\": 0,}",
                  TORNADO, HEARD);
    assert_string_equal(field("sentence"),
                        "Twister for Home; Fulton County, OH and The  farm, until "
                        "11:59 AM local time on June 8. Issued by Cleveland.");
    assert_string_equal(field("issued_local"), "2026-06-08T11:29:00-07:00");
    assert_string_equal(field("issued"), "2026-06-08T18:29:00Z");
    assert_string_equal(field("significance"), "warning");
}

TEST(an_hour_offset_carries_the_date_back_over_the_new_year)
{
    describe_with("{\"HourOffset\": 3.5}", "ZCZC-WXR-BZW-039173+0030-0010100-KCLE/NWS-",
                  "2027-01-01T01:00:30Z");
    assert_string_equal(field("issued_local"), "2026-12-31T21:30:00-03:30");
}

TEST(a_date_offset_mends_a_late_date_but_never_moves_an_alert_that_is_in_force)
{
    describe_with("{\"DateOffset\": 1}", TORNADO, "2026-06-09T18:30:00Z");
    assert_string_equal(field("expires"), "2026-06-09T18:59:00Z");
    describe_with("{\"DateOffset\": -1}", TORNADO, HEARD);
    assert_string_equal(field("expires"), "2026-06-08T18:59:00Z");
    assert_string_equal(field("issued_local"), "2026-06-07T14:29:00-04:00");
}

static void expect_saved_name(const char *bytes, size_t size)
{
    char *text = saved_text_decode(bytes, size, NULL);
    assert_non_null(text);
    describe_with(text, TORNADO, HEARD);
    assert_string_equal(place(0), "Montr\xc3\xa9"
                                  "al");
    free(text);
}

TEST(a_database_is_read_however_an_editor_saved_it)
{
    static const char marked[] =
        "\xef\xbb\xbf{\"Locations\":\r\n[[\"039173\",\t\"Montr\303\251al\"]]}\r\n";
    static const char windows[] = "{\"Locations\":\r\n[[\"039173\", \"Montr\351al\"]]}";
    expect_saved_name(marked, strlen(marked));
    expect_saved_name(windows, strlen(windows));
    for (int is_big_endian = 0; is_big_endian <= 1; is_big_endian++) {
        char wide[2 * sizeof windows] = {0};
        wide[is_big_endian] = '\xff';
        wide[!is_big_endian] = '\xfe';
        for (size_t i = 0; windows[i]; i++)
            wide[2 + 2 * i + is_big_endian] = windows[i];
        expect_saved_name(wide, sizeof wide);
        expect_saved_name(wide + 2, sizeof wide - 2);
    }
}

TEST(a_bad_database_is_refused_with_its_fault)
{
    static const char *const cases[][2] = {
        {"", "line 1 is not JSON"},
        {"{\n\"Locations\": [\n[\"039173\" \"Home\"]]}", "line 3 is not JSON"},
        {"[]", "must be a JSON object"},
        {"{\"Location\": []}", "did you mean Locations?"},
        {"{\"Bulletins\": [[\"TOR\", \"a\"], [\"SVR\"]]}", "entry 2 of Bulletins"},
        {"{\"HourOffset\": \"west\"}", "HourOffset must be a number"},
        {"{\"DateOffset\": 1e9}", "DateOffset must be a number"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error err;
        assert_null(same_names_new(NULL, cases[i][0], &err));
        if (!strstr(err.text, cases[i][1]))
            fail_msg("%s", err.text);
    }
}

TEST(piwxrx_s_own_databases_are_read)
{
    need_shared();
    struct same_names *names = same_names_load(NULL, "../shared/same/piwxrx/SameDB.json", NULL);
    describe("ZCZC-WXR-FZW-079242+0030-1591829-EC/GC/CA-", names, HEARD);
    assert_string_equal(field("headline"),
                        "Frost warning for R.M. of Wood Buffalo near Conklin and Winefred Lake");
    same_names_free(names);
    names = same_names_load(NULL, "../shared/same/piwxrx/US-SameDB.json", NULL);
    describe("ZCZC-WXR-TOR-039173+0030-1591829-KALY/NWS-", names, HEARD);
    assert_string_equal(field("originator_name"), "NWS Albany, NY");
    same_names_free(names);
}

int main(void)
{
    setenv("TZ", "EST5EDT,M3.2.0,M11.1.0", 1);
    tzset();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_warning_is_told_in_full),
        cmocka_unit_test(the_year_is_the_one_that_puts_the_alert_nearest),
        cmocka_unit_test(
            an_unknown_code_is_classed_by_its_last_letter_and_a_known_one_by_the_table),
        cmocka_unit_test(places_are_named_as_people_name_them),
        cmocka_unit_test(a_headline_for_31_places_fits_a_state_of_home_assistant),
        cmocka_unit_test(a_relay_has_the_same_id_and_any_other_alert_has_another),
        cmocka_unit_test(a_header_cut_anywhere_before_its_station_is_refused),
        cmocka_unit_test(a_database_overrides_what_it_names_in_any_letter_case),
        cmocka_unit_test(an_hour_offset_carries_the_date_back_over_the_new_year),
        cmocka_unit_test(a_date_offset_mends_a_late_date_but_never_moves_an_alert_that_is_in_force),
        cmocka_unit_test(a_database_is_read_however_an_editor_saved_it),
        cmocka_unit_test(a_bad_database_is_refused_with_its_fault),
        cmocka_unit_test(piwxrx_s_own_databases_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
