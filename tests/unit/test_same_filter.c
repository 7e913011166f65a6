/* Which alerts pass a filter, as the configuration gives it. */
#include "config/alerts.h"
#include "config/reader.h"
#include "same/header.h"
#include "support/unit.h"

#include <stdio.h>
#include <string.h>

enum { US, CANADA };

/* With a forwarder in the section, it is the forwarder's filter that is asked. */
static bool passes(const char *section, const char *event, const char *locations, int country)
{
    char yaml[256], header[ALERT_HEADER_SIZE];
    snprintf(yaml, sizeof yaml, "alerts: {%s}", section);
    snprintf(header, sizeof header, "ZCZC-WXR-%s-%s+0030-1591829-KCLE/NWS-", event, locations);
    struct config_document *document = config_document_parse(NULL, yaml, strlen(yaml), NULL);
    struct alert_settings settings;
    struct alert alert;
    config_read_alerts(config_document_root(document), &settings);
    assert_true(config_document_finish(document, NULL));
    assert_true(same_header_parse(header, &alert, NULL));
    bool is_passed = alert_filter_passes(settings.forwarder_count ? &settings.forwarders[0].filter
                                                                  : &settings.filter,
                                         &alert, country == CANADA);
    config_document_free(document);
    return is_passed;
}

TEST(with_no_filter_everything_passes)
{
    assert_true(passes("", "TOR", "039173", US));
    assert_true(passes("", "QQQ", "999999", US));
    assert_true(passes("locations: [], events: []", "RWT", "065100", CANADA));
}

TEST(a_county_takes_its_parts_its_state_and_the_nation)
{
    const char *county = "locations: [039173]";
    assert_true(passes(county, "TOR", "039051-039173", US));
    assert_true(passes(county, "TOR", "739173", US));
    assert_true(passes(county, "TOR", "039000", US));
    assert_true(passes(county, "TOR", "000000", US));
    assert_false(passes(county, "TOR", "039051-039171", US));
    assert_false(passes(county, "TOR", "018173-018000", US));
}

TEST(a_part_of_a_county_takes_the_whole_but_no_other_part)
{
    const char *part = "locations: [139173]";
    assert_true(passes(part, "TOR", "139173", US));
    assert_true(passes(part, "TOR", "039173", US));
    assert_true(passes(part, "TOR", "039000", US));
    assert_false(passes(part, "TOR", "939173", US));
}

TEST(a_state_takes_each_of_its_counties)
{
    assert_true(passes("locations: [018001, 039000]", "TOR", "539173", US));
    assert_false(passes("locations: [018001, 039000]", "TOR", "018003", US));
    assert_true(passes("locations: [000000]", "TOR", "018003", US));
}

TEST(a_location_may_be_written_bare_or_as_its_fips_code)
{
    assert_true(passes("locations: 39173", "TOR", "039173", US));
    assert_true(passes("locations: [012057]", "TOR", "012057", US)); /* it looks octal */
}

TEST(canadian_regions_nest)
{
    assert_true(passes("locations: [079242]", "BZW", "079200", CANADA));
    assert_true(passes("locations: [079200]", "BZW", "079242", CANADA));
    assert_true(passes("locations: [079242]", "BZW", "000000", CANADA));
    assert_false(passes("locations: [079242]", "BZW", "079241-079100", CANADA));
}

TEST(events_are_chosen_by_code_or_class)
{
    const char *filter = "events: [Warning, toa], ignore_events: [SMW, watch]";
    assert_true(passes(filter, "TOR", "039173", US));
    assert_true(passes(filter, "QQW", "039173", US));
    assert_true(passes(filter, "TOA", "039173", US));
    assert_false(passes(filter, "SVA", "039173", US));
    assert_false(passes(filter, "SMW", "039173", US));
    assert_false(passes(filter, "RWT", "039173", US));
    assert_true(passes("ignore_events: test", "QQQ", "039173", US));
}

TEST(a_national_emergency_passes_every_filter)
{
    assert_true(passes("locations: 039173, events: TOR, ignore_events: [EAN, warning]", "EAN",
                       "011001", US));
}

TEST(a_forwarder_has_the_section_s_lists_unless_it_gives_its_own)
{
    const char *narrower = "locations: 039173, forwarders: [{type: console, events: TOR}]";
    assert_true(passes(narrower, "TOR", "039173", US));
    assert_false(passes(narrower, "SVR", "039173", US));
    assert_false(passes(narrower, "TOR", "039051", US));
    assert_true(passes("locations: 039173, forwarders: [{type: console, locations: []}]", "TOR",
                       "039051", US));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_no_filter_everything_passes),
        cmocka_unit_test(a_county_takes_its_parts_its_state_and_the_nation),
        cmocka_unit_test(a_part_of_a_county_takes_the_whole_but_no_other_part),
        cmocka_unit_test(a_state_takes_each_of_its_counties),
        cmocka_unit_test(a_location_may_be_written_bare_or_as_its_fips_code),
        cmocka_unit_test(canadian_regions_nest),
        cmocka_unit_test(events_are_chosen_by_code_or_class),
        cmocka_unit_test(a_national_emergency_passes_every_filter),
        cmocka_unit_test(a_forwarder_has_the_section_s_lists_unless_it_gives_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
