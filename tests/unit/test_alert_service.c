/* Duplicates, expiry, wrong clocks, restarts and the watch on the station, in played time. */
#include "app/alert_service.h"
#include "base/clock.h"
#include "output/alert_record.h"
#include "support/same_air.h"
#include "support/unit.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ISSUED "2026-06-08T18:29:00Z"
#define RELAYED "ZCZC-WXR-TOR-139069-039051-039173+0030-1591829-WTOL/TV -"
#define WATCH "ZCZC-WXR-TOA-039173+0200-1591800-KCLE/NWS-"
#define WEEKLY_TEST "ZCZC-WXR-RWT-018003+0015-1591829-KIWX/NWS-"
#define DAY_MIN 1440

static struct rig {
    char state_dir[32];
    struct alert_settings settings;
    struct alert_service *service;
    struct alert_time now;
    bool is_broker_down;
    int events;
    json_t *event, *active;
} rig;

static const char *text_in(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "(null)";
}

static void on_event(void *context, json_t *alert)
{
    (void)context;
    rig.events++;
    json_decref(rig.event);
    rig.event = json_deep_copy(alert);
    if (!rig.is_broker_down)
        alert_service_confirm(rig.service, text_in(alert, "id"));
}

static void on_active(void *context, json_t *active)
{
    (void)context;
    json_decref(rig.active);
    rig.active = json_deep_copy(active);
}

static void pass_minutes(double minutes)
{
    rig.now.wall_ms += (int64_t)(minutes * 60000);
    rig.now.steady_ms += (int64_t)(minutes * 60000);
    alert_service_tick(rig.service, rig.now);
}

static void set_clock(const char *time)
{
    assert_true(time_parse(time, &rig.now.wall_ms));
    if (rig.service)
        pass_minutes(0);
}

/* As after a reboot: the steady clock begins again. */
static void start_at(const char *time)
{
    alert_service_free(rig.service);
    rig.service = NULL;
    rig.now.steady_ms = 1000;
    set_clock(time);
    struct alert_service_options options = {.settings = &rig.settings,
                                            .state_dir = rig.state_dir,
                                            .is_replay = true,
                                            .sink = {on_event, on_active}};
    rig.service = alert_service_new(&options, rig.now, NULL);
    assert_non_null(rig.service);
    pass_minutes(0);
}

static void offer(const char *input, struct alert_signal signal)
{
    alert_service_offer(rig.service, input, &signal);
    pass_minutes(0);
}

static void hear(const char *header)
{
    offer("noaa", (struct alert_signal){ALERT_SIGNAL_HEADER, .header = header, .bursts = 3});
}

static size_t in_force(void)
{
    return json_array_size(json_object_get(rig.active, "alerts"));
}

static json_t *first_in_force(void)
{
    return json_array_get(json_object_get(rig.active, "alerts"), 0);
}

static bool is_set(const json_t *object, const char *key)
{
    assert_true(json_is_boolean(json_object_get(object, key)));
    return json_is_true(json_object_get(object, key));
}

static void expect_end_after(double minutes)
{
    size_t before = in_force();
    pass_minutes(minutes - 0.01);
    assert_int_equal(in_force(), before);
    pass_minutes(0.02);
    assert_int_equal(in_force(), before - 1);
}

TEST(an_alert_from_another_channel_receiver_or_relay_fires_once)
{
    hear(TORNADO);
    offer("noaa",
          (struct alert_signal){ALERT_SIGNAL_HEADER, .frequency_hz = 162.4e6, .header = TORNADO});
    offer("shed/noaa", (struct alert_signal){ALERT_SIGNAL_HEADER, .header = TORNADO});
    hear(RELAYED);
    pass_minutes(31);
    hear(RELAYED);
    assert_int_equal(rig.events, 1);
    assert_int_equal(in_force(), 0);
}

TEST(a_restart_keeps_an_alert_in_force_and_does_not_fire_it_again)
{
    hear(TORNADO);
    start_at("2026-06-08T18:39:00Z");
    hear(RELAYED);
    assert_int_equal(rig.events, 1);
    assert_true(is_set(rig.active, "warning"));
    expect_end_after(20);
}

TEST(an_alert_that_ended_while_the_gateway_was_down_is_over)
{
    rig.is_broker_down = true;
    hear(TORNADO);
    start_at("2026-06-08T19:00:00Z");
    assert_int_equal(in_force(), 0);
    assert_int_equal(rig.events, 1);
}

TEST(an_event_that_the_broker_never_took_is_sent_again_after_a_restart)
{
    rig.is_broker_down = true;
    hear(TORNADO);
    rig.is_broker_down = false;
    start_at("2026-06-08T18:31:00Z");
    assert_int_equal(rig.events, 2);
    start_at("2026-06-08T18:32:00Z");
    assert_int_equal(rig.events, 2);
}

TEST(the_same_header_a_year_later_is_a_new_alert)
{
    hear(TORNADO);
    start_at("2027-06-08T18:29:30Z");
    hear(TORNADO);
    assert_int_equal(rig.events, 2);
    assert_string_equal(text_in(first_in_force(), "issued"), "2027-06-08T18:29:00Z");
}

TEST(several_are_in_force_the_most_urgent_first_and_each_ends_on_time)
{
    pass_minutes(5);
    hear(TORNADO);
    hear(WATCH);
    assert_int_equal(in_force(), 2);
    assert_true(is_set(rig.event, "clock_trusted"));
    assert_memory_equal(text_in(rig.active, "headline"), "Tornado Warning for", 19);
    expect_end_after(25);
    assert_false(is_set(rig.active, "warning"));
    assert_string_equal(text_in(rig.active, "headline"), "Tornado Watch for Wood County, OH");
    expect_end_after(61 - 0.01);
    assert_string_equal(text_in(rig.active, "headline"), "(null)");
}

TEST(an_alert_lasts_over_the_new_year)
{
    start_at("2027-01-01T00:05:00Z");
    hear("ZCZC-WXR-BZW-039173+0100-3652355-KCLE/NWS-");
    assert_true(is_set(rig.event, "clock_trusted"));
    expect_end_after(50);
}

TEST(a_wrong_clock_silences_no_warning_and_the_alert_says_so)
{
    static const char *const clocks[] = {"1970-01-01T00:00:20Z", "2026-06-08T14:29:00Z",
                                         "2026-06-08T18:59:00Z", "2038-11-02T03:00:00Z"};
    for (size_t i = 0; i < COUNT_OF(clocks); i++) {
        char header[ALERT_HEADER_SIZE];
        snprintf(header, sizeof header, "ZCZC-WXR-TOR-03900%zu+0030-1591829-KCLE/NWS-", i);
        start_at(clocks[i]);
        hear(header);
        assert_int_equal(rig.events, i + 1);
        assert_false(is_set(rig.event, "clock_trusted"));
        assert_non_null(strstr(text_in(rig.event, "sentence"), "clock, which may be wrong"));
        assert_true(is_set(rig.active, "warning"));
        expect_end_after(30);
    }
}

TEST(a_header_with_no_time_or_duration_lasts_a_quarter_of_an_hour)
{
    hear("ZCZC-CIV-EQW-000000+0000-832257-XDIF/004-");
    assert_true(is_set(rig.active, "warning"));
    expect_end_after(15);
}

TEST(a_clock_that_is_set_gives_an_alert_its_true_end)
{
    start_at("1970-01-01T00:00:20Z");
    hear(TORNADO);
    pass_minutes(1);
    set_clock("2026-06-08T18:40:00Z");
    assert_true(is_set(first_in_force(), "clock_trusted"));
    assert_string_equal(text_in(first_in_force(), "received"), "2026-06-08T18:39:00Z");
    assert_null(strstr(text_in(first_in_force(), "sentence"), "clock"));
    assert_int_equal(rig.events, 1);
    expect_end_after(19);
}

TEST(a_clock_that_jumps_neither_ends_a_warning_nor_prolongs_it)
{
    hear(TORNADO);
    set_clock("2031-01-01T00:00:00Z");
    pass_minutes(10);
    set_clock("2001-01-01T00:00:00Z");
    hear(TORNADO);
    assert_int_equal(rig.events, 1);
    expect_end_after(20);
}

TEST(a_reboot_without_a_clock_keeps_a_warning_for_its_duration_at_most)
{
    hear(TORNADO);
    start_at("1970-01-01T00:00:20Z");
    hear(TORNADO);
    assert_int_equal(rig.events, 1);
    expect_end_after(30);
}

TEST(an_alert_for_elsewhere_is_dropped_but_a_test_alert_passes)
{
    rig.settings.filter.locations = (struct code_list){(const char *const[]){"018003"}, 1};
    rig.settings.filter.events = (struct code_list){(const char *const[]){"warning"}, 1};
    hear(TORNADO);
    assert_int_equal(rig.events, 0);
    for (int i = 0; i < 2; i++)
        json_decref(alert_service_send_test(rig.service, rig.now));
    assert_int_equal(rig.events, 2);
    assert_true(is_set(rig.event, "test"));
    assert_string_equal(text_in(rig.event, "event_type"), "test");
    assert_false(is_set(rig.active, "warning"));
}

TEST(a_flood_of_lesser_alerts_does_not_push_out_a_warning)
{
    hear(TORNADO);
    for (int i = 0; i < ALERTS_MOST + 5; i++) {
        char header[ALERT_HEADER_SIZE];
        snprintf(header, sizeof header, "ZCZC-WXR-SPS-039%03d+0030-1591829-KCLE/NWS-", i);
        alert_service_offer(rig.service, "noaa", &(struct alert_signal){.header = header});
    }
    pass_minutes(0);
    assert_int_equal(rig.events, ALERTS_MOST + 6);
    assert_int_equal(in_force(), ALERTS_MOST);
    assert_string_equal(text_in(first_in_force(), "header"), TORNADO);
}

TEST(a_store_that_cannot_be_opened_stops_no_alert)
{
    char kept[sizeof rig.state_dir];
    memcpy(kept, rig.state_dir, sizeof kept);
    strcpy(rig.state_dir, "/dev/null/state");
    start_at(ISSUED);
    memcpy(rig.state_dir, kept, sizeof kept);
    hear(TORNADO);
    hear(TORNADO);
    assert_int_equal(rig.events, 1);
    json_t *status = alert_service_status_json(rig.service);
    assert_non_null(strstr(text_in(status, "store_error"), "alerts.db"));
    json_decref(status);
}

static void report_station(bool is_on_air)
{
    offer("noaa", (struct alert_signal){ALERT_SIGNAL_STATION, .is_on_air = is_on_air});
}

TEST(a_station_lost_for_a_minute_is_a_problem_until_it_returns)
{
    alert_service_watch_input(rig.service, "noaa");
    report_station(true);
    pass_minutes(0.9);
    report_station(false);
    assert_false(is_set(rig.active, "problem"));
    pass_minutes(0.2);
    assert_non_null(
        strstr(text_in(rig.active, "problem_reason"), "\"noaa\" hears no weather station"));
    report_station(true);
    assert_false(is_set(rig.active, "problem"));
}

TEST(another_machine_that_stops_vouching_for_its_station_is_a_problem)
{
    report_station(true); /* as from a recording, which may end */
    offer("mqtt",
          (struct alert_signal){ALERT_SIGNAL_STATION, .is_on_air = true, .is_relayed = true});
    pass_minutes(1.1);
    assert_non_null(strstr(text_in(rig.active, "problem_reason"), "\"mqtt\" hears no weather"));
}

TEST(ten_days_without_a_weekly_test_are_a_problem_across_restarts_and_filters)
{
    rig.settings.is_configured = true;
    rig.settings.filter.locations = (struct code_list){(const char *const[]){"039173"}, 1};
    start_at(ISSUED);
    start_at("2026-06-18T18:28:00Z");
    assert_false(is_set(rig.active, "problem"));
    pass_minutes(2);
    assert_non_null(strstr(text_in(rig.active, "problem_reason"), "No weekly test"));
    hear(WEEKLY_TEST);
    assert_int_equal(rig.events, 0);
    assert_false(is_set(rig.active, "problem"));
    set_clock("2031-01-01T00:00:00Z"); /* a jump is no time waited */
    pass_minutes(10 * DAY_MIN - 1);
    assert_false(is_set(rig.active, "problem"));
    pass_minutes(2);
    assert_true(is_set(rig.active, "problem"));
}

TEST(a_gateway_without_a_weather_radio_waits_for_no_test)
{
    pass_minutes(30 * DAY_MIN);
    assert_false(is_set(rig.active, "problem"));
}

static bool has_recording(const char *id)
{
    int file = alert_recording_open(rig.state_dir, id);
    return file >= 0 && !close(file);
}

TEST(the_oldest_recording_makes_room_and_its_alert_stops_naming_it)
{
    static const int16_t second[ALERT_AUDIO_RATE_HZ];
    rig.settings.recordings_max_bytes = sizeof second * 3 / 2;
    struct alert_signal voice = {ALERT_SIGNAL_VOICE, .header = TORNADO, .audio = second,
                                 .audio_count = COUNT_OF(second)};
    hear(TORNADO);
    offer("noaa", voice);
    assert_true(has_recording(text_in(first_in_force(), "id")));
    assert_non_null(strstr(text_in(first_in_force(), "recording"), ".wav"));
    hear(WATCH);
    voice.header = WATCH;
    offer("noaa", voice);
    assert_true(has_recording(text_in(rig.event, "id")));
    assert_false(has_recording(text_in(first_in_force(), "id")));
    assert_string_equal(text_in(first_in_force(), "recording"), "(null)");

    char roundabout[64];
    snprintf(roundabout, sizeof roundabout, "./%s", text_in(rig.event, "id"));
    assert_false(has_recording(roundabout));
}

static int set_up(void **state)
{
    (void)state;
    rig = (struct rig){.state_dir = "/tmp/alerts-XXXXXX"};
    assert_non_null(mkdtemp(rig.state_dir));
    start_at(ISSUED);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static int tear_down(void **state)
{
    (void)state;
    alert_service_free(rig.service);
    json_decref(rig.event);
    json_decref(rig.active);
    return nftw(rig.state_dir, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

#define RIGGED(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(an_alert_from_another_channel_receiver_or_relay_fires_once),
        RIGGED(a_restart_keeps_an_alert_in_force_and_does_not_fire_it_again),
        RIGGED(an_alert_that_ended_while_the_gateway_was_down_is_over),
        RIGGED(an_event_that_the_broker_never_took_is_sent_again_after_a_restart),
        RIGGED(the_same_header_a_year_later_is_a_new_alert),
        RIGGED(several_are_in_force_the_most_urgent_first_and_each_ends_on_time),
        RIGGED(an_alert_lasts_over_the_new_year),
        RIGGED(a_wrong_clock_silences_no_warning_and_the_alert_says_so),
        RIGGED(a_header_with_no_time_or_duration_lasts_a_quarter_of_an_hour),
        RIGGED(a_clock_that_is_set_gives_an_alert_its_true_end),
        RIGGED(a_clock_that_jumps_neither_ends_a_warning_nor_prolongs_it),
        RIGGED(a_reboot_without_a_clock_keeps_a_warning_for_its_duration_at_most),
        RIGGED(an_alert_for_elsewhere_is_dropped_but_a_test_alert_passes),
        RIGGED(a_flood_of_lesser_alerts_does_not_push_out_a_warning),
        RIGGED(a_store_that_cannot_be_opened_stops_no_alert),
        RIGGED(a_station_lost_for_a_minute_is_a_problem_until_it_returns),
        RIGGED(another_machine_that_stops_vouching_for_its_station_is_a_problem),
        RIGGED(ten_days_without_a_weekly_test_are_a_problem_across_restarts_and_filters),
        RIGGED(a_gateway_without_a_weather_radio_waits_for_no_test),
        RIGGED(the_oldest_recording_makes_room_and_its_alert_stops_naming_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
