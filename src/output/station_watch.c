#include "output/station_watch.h"

#include "base/json.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define LOST_AFTER_MS 60000 /* longer than a pause in the programme, or a dongle's restart */
#define DAY_MS INT64_C(86400000)
#define TEST_OVERDUE_DAYS 10 /* a test is put off while real warnings are likely */
#define LEAST_JUMP_MS 60000
#define EARLIEST_SET_CLOCK_MS INT64_C(1577836800000) /* 2020 */

static struct watched_input *input_named(struct station_watch *watch, const char *name,
                                         int64_t steady_ms)
{
    for (size_t i = 0; i < watch->count; i++)
        if (!strncmp(watch->inputs[i].name, name, WATCH_NAME_BYTES - 1))
            return &watch->inputs[i];
    if (watch->count == WATCH_MOST_INPUTS)
        return NULL;
    struct watched_input *input = &watch->inputs[watch->count++];
    text_copy(input->name, sizeof input->name, name);
    input->heard_steady_ms = steady_ms;
    return input;
}

void station_watch_require(struct station_watch *watch, const char *name, int64_t steady_ms)
{
    struct watched_input *input = input_named(watch, name, steady_ms);
    if (input)
        input->is_required = true;
}

void station_watch_note(struct station_watch *watch, const char *name, bool is_on_air,
                        double frequency_hz, int64_t steady_ms)
{
    struct watched_input *input = input_named(watch, name, steady_ms);
    if (input && is_on_air) {
        input->is_on_air = true;
        input->frequency_hz = frequency_hz;
        input->heard_steady_ms = steady_ms;
    }
}

/* A gateway whose weather receiver has been taken away waits for none. */
static bool expects_tests(const struct station_watch *watch)
{
    return watch->count || watch->are_alerts_wanted;
}

bool station_watch_tick(struct station_watch *watch, struct alert_marks *marks,
                        struct alert_time now)
{
    int64_t before_ms = marks->waiting_since_ms, lead_ms = now.wall_ms - now.steady_ms;
    int64_t jump_ms = watch->has_ticked ? lead_ms - watch->clock_lead_ms : 0;
    bool was_set = now.wall_ms - jump_ms >= EARLIEST_SET_CLOCK_MS;
    watch->has_ticked = true;
    watch->clock_lead_ms = lead_ms;
    if (now.wall_ms < EARLIEST_SET_CLOCK_MS)
        return false;
    if (before_ms && was_set && llabs(jump_ms) >= LEAST_JUMP_MS)
        marks->waiting_since_ms += jump_ms;
    if (before_ms ? marks->waiting_since_ms < EARLIEST_SET_CLOCK_MS ||
                        marks->waiting_since_ms > now.wall_ms + DAY_MS
                  : expects_tests(watch))
        marks->waiting_since_ms = now.wall_ms;
    return marks->waiting_since_ms != before_ms;
}

static bool is_lost(const struct watched_input *input, int64_t steady_ms)
{
    return steady_ms - input->heard_steady_ms >= LOST_AFTER_MS;
}

void station_watch_problem(const struct station_watch *watch, const struct alert_marks *marks,
                           struct alert_time now, char reason[WATCH_REASON_BYTES])
{
    reason[0] = '\0';
    for (size_t i = 0; i < watch->count && !reason[0]; i++)
        if (watch->inputs[i].is_required && is_lost(&watch->inputs[i], now.steady_ms))
            text_append(
                reason, WATCH_REASON_BYTES,
                "Input \"%s\" hears no weather station; check the antenna and the receiver.",
                watch->inputs[i].name);
    if (!reason[0] && expects_tests(watch) && marks->waiting_since_ms &&
        now.wall_ms - marks->waiting_since_ms >= TEST_OVERDUE_DAYS * DAY_MS)
        text_append(reason, WATCH_REASON_BYTES,
                    "No weekly test has been heard for %d days, so a warning might not be either.",
                    TEST_OVERDUE_DAYS);
}

json_t *station_watch_json(const struct station_watch *watch, int64_t steady_ms)
{
    json_t *list = json_array();
    for (const struct watched_input *input = watch->inputs; input < watch->inputs + watch->count;
         input++)
        json_array_append_new(
            list,
            json_pack("{so sb so}", "input", json_of_text(input->name), "on_air",
                      input->is_on_air && !is_lost(input, steady_ms), "frequency_hz",
                      input->frequency_hz > 0 ? json_of_number(input->frequency_hz) : json_null()));
    return list;
}
