#include "output/alert_lifetime.h"

#include "base/clock.h"
#include "same/describe.h"

#include <stdlib.h>

#define MINUTE_MS INT64_C(60000)
#define LEAST_UNTRUSTED_MS (15 * MINUTE_MS) /* the shortest duration that the rule has */
#define LEAST_JUMP_MS MINUTE_MS
#define HALF_YEAR_MS (183 * 1440 * MINUTE_MS)

static void set_time(json_t *object, const char *key, int64_t time_ms)
{
    char text[TIME_TEXT_BYTES];
    time_format(time_ms - time_ms % 1000, text);
    json_object_set_new(object, key, json_string(text));
}

static void note_times(struct alert_record *record)
{
    set_time(record->json, "received", record->received_ms);
    set_time(record->json, "in_force_until", record->expires_ms);
    json_object_set_new(record->json, "clock_trusted", json_boolean(record->is_clock_trusted));
    record->is_unsaved = true;
}

static void describe(struct alert_record *record, const struct same_names *names,
                     struct alert_time now)
{
    struct same_times times = same_times_of(&record->alert, names, now.wall_ms);
    json_object_update_new(record->json, same_describe(&record->alert, names, now.wall_ms));
    record->is_clock_trusted = times.fits_clock;
    int64_t left_ms = times.fits_clock
                          ? times.expires_ms - now.wall_ms
                          : MAX_OF(record->alert.duration_min * MINUTE_MS, LEAST_UNTRUSTED_MS);
    record->expires_ms = now.wall_ms + left_ms;
    record->until_steady_ms = now.steady_ms + left_ms;
    if (!times.fits_clock)
        json_object_set_new(
            record->json, "sentence",
            json_sprintf(
                "%s Its times do not fit the gateway's clock, which may be wrong: take it as "
                "in force for %d minutes from when it was heard.",
                json_string_value(json_object_get(record->json, "sentence")),
                (int)(left_ms / MINUTE_MS)));
    note_times(record);
}

struct alert_record *alert_lifetime_begin(const struct alert *alert, const struct same_names *names,
                                          struct alert_time now)
{
    struct alert_record *record = calloc(1, sizeof *record);
    if (!record || !(record->json = json_object())) {
        free(record);
        return NULL;
    }
    record->alert = *alert;
    record->is_in_force = true;
    record->received_ms = now.wall_ms;
    describe(record, names, now);
    return record;
}

void alert_lifetime_resume(struct alert_record *record, bool is_same_boot, struct alert_time now)
{
    int64_t whole_ms = record->expires_ms - record->received_ms;
    if (!record->is_in_force ||
        (is_same_boot && record->until_steady_ms - now.steady_ms <= whole_ms))
        return;
    /* A clock that has gone back cannot tell how long we were away, so it counts as no time. */
    record->until_steady_ms = now.steady_ms + MIN_OF(record->expires_ms - now.wall_ms, whole_ms);
    record->is_unsaved = true;
}

bool alert_lifetime_tick(struct alert_record *record, const struct same_names *names,
                         struct alert_time now)
{
    if (!record->is_in_force)
        return false;
    if (record->is_clock_trusted) {
        /* Its times on the wall clock were right, so they stay as they are. */
        record->is_in_force = now.steady_ms < record->until_steady_ms;
        record->is_unsaved |= !record->is_in_force;
        return !record->is_in_force;
    }
    int64_t jump_ms = now.wall_ms + (record->until_steady_ms - now.steady_ms) - record->expires_ms;
    bool has_jumped = llabs(jump_ms) >= LEAST_JUMP_MS;
    if (has_jumped) {
        record->received_ms += jump_ms;
        record->expires_ms += jump_ms;
    }
    if (same_times_of(&record->alert, names, now.wall_ms).fits_clock) {
        describe(record, names, now);
        return true;
    }
    record->is_in_force = now.steady_ms < record->until_steady_ms;
    if (has_jumped || !record->is_in_force)
        note_times(record);
    return has_jumped || !record->is_in_force;
}

bool alert_lifetime_is_repeat(const struct alert_record *record, const struct same_names *names,
                              struct alert_time now)
{
    return record->is_in_force || llabs(now.wall_ms - record->received_ms) < HALF_YEAR_MS ||
           !same_times_of(&record->alert, names, now.wall_ms).fits_clock;
}
