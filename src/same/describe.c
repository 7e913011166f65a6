#include "same/describe.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"
#include "same/header.h"
#include "same/names.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MINUTE_MS INT64_C(60000)
#define DAY_MS (1440 * MINUTE_MS)
#define MOST_EARLY_MS (15 * MINUTE_MS) /* 47 CFR 11.33(a)(10) */
#define HEADLINE_BYTES 256             /* Home Assistant keeps 255 characters of a state */
#define SENTENCE_BYTES ((ALERT_MAX_LOCATIONS + 4) * SAME_NAME_BYTES)

static struct same_times times_with_offset(const struct alert *alert, int64_t heard_ms, int days)
{
    struct same_times times = {0};
    times.is_known = same_issue_time(alert, heard_ms - days * DAY_MS, &times.issued_ms);
    times.issued_ms = times.is_known ? times.issued_ms + days * DAY_MS : heard_ms;
    times.expires_ms = times.issued_ms + alert->duration_min * MINUTE_MS;
    times.fits_clock = times.is_known && heard_ms >= times.issued_ms - MOST_EARLY_MS &&
                       heard_ms < times.expires_ms;
    return times;
}

/* A DateOffset must not carry a warning that is in force now off into another day. */
struct same_times same_times_of(const struct alert *alert, const struct same_names *names,
                                int64_t heard_ms)
{
    struct same_times as_sent = times_with_offset(alert, heard_ms, 0);
    return as_sent.fits_clock
               ? as_sent
               : times_with_offset(alert, heard_ms, same_names_date_offset_days(names));
}

static struct tm local_time(const struct same_names *names, int64_t time_ms)
{
    struct tm local = {0};
    long offset_s = 0;
    bool has_offset = same_names_utc_offset_s(names, &offset_s);
    time_t seconds = (time_t)(time_ms / 1000) + offset_s;
    if (has_offset) {
        gmtime_r(&seconds, &local);
        local.tm_gmtoff = offset_s;
        local.tm_zone = "local time";
    } else {
        localtime_r(&seconds, &local);
    }
    return local;
}

static json_t *json_of_local_time(const struct same_names *names, int64_t time_ms)
{
    struct tm local = local_time(names, time_ms);
    char text[TIME_TEXT_BYTES] = "";
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", &local);
    long minutes = labs(local.tm_gmtoff) / 60;
    text_append(text, sizeof text, "%c%02ld:%02ld", local.tm_gmtoff < 0 ? '-' : '+', minutes / 60,
                minutes % 60);
    return json_string(text);
}

static json_t *json_of_known_time(const struct same_times *times, int64_t time_ms)
{
    char text[TIME_TEXT_BYTES];
    time_format(time_ms, text);
    return times->is_known ? json_string(text) : json_null();
}

/* Names hold commas themselves. False if the first `count` and the number of the rest do not fit.
 */
static bool append_places(char *to, size_t size, const json_t *places, size_t count)
{
    size_t rest = json_array_size(places) - count;
    bool fits = true;
    for (size_t i = 0; i < count; i++)
        fits &= text_append(to, size, "%s%s",
                            i == 0                    ? " for "
                            : i + 1 == count && !rest ? " and "
                                                      : "; ",
                            json_string_value(json_array_get(places, i)));
    return (!rest || text_append(to, size, " and %zu more", rest)) && fits;
}

static json_t *headline_of(const char *event, const json_t *places)
{
    char text[HEADLINE_BYTES];
    size_t count = json_array_size(places);
    do
        text_copy(text, sizeof text, event);
    while (!append_places(text, sizeof text, places, count) && --count);
    return json_of_text(text);
}

static json_t *sentence_of(const char *agency, const char *event, const json_t *places,
                           const struct same_times *times, const struct same_names *names)
{
    char text[SENTENCE_BYTES] = "";
    text_append(text, sizeof text, "%s", event);
    append_places(text, sizeof text, places, json_array_size(places));
    if (times->is_known) {
        struct tm until = local_time(names, times->expires_ms);
        char month[16] = "";
        strftime(month, sizeof month, "%B", &until);
        text_append(text, sizeof text, ", until %d:%02d %s %s on %s %d",
                    (until.tm_hour + 11) % 12 + 1, until.tm_min, until.tm_hour < 12 ? "AM" : "PM",
                    until.tm_zone ? until.tm_zone : "", month, until.tm_mday);
    }
    text_append(text, sizeof text, ". Issued by %s.", agency);
    return json_of_text(text);
}

json_t *same_describe(const struct alert *alert, const struct same_names *names, int64_t heard_ms)
{
    char event[SAME_NAME_BYTES], agency[SAME_NAME_BYTES], place[SAME_NAME_BYTES];
    same_names_event(names, alert, event);
    same_names_agency(names, alert, agency);
    json_t *locations = json_array(), *places = json_array();
    for (size_t i = 0; i < alert->location_count; i++) {
        same_names_place(names, alert, i, place);
        json_array_append_new(locations, json_string(alert->locations[i]));
        json_array_append_new(places, json_of_text(place));
    }
    const char *significance = same_significance_name(same_significance(alert->event));
    struct same_times times = same_times_of(alert, names, heard_ms);
    struct same_times shown =
        times_with_offset(alert, heard_ms, same_names_date_offset_days(names));

    json_t *described =
        json_pack("{ss ss ss so ss ss ss so ss so so si}", "header", alert->header, "event",
                  alert->event, "id", alert->id, "event_name", json_of_text(event), "event_type",
                  significance, "significance", significance, "originator", alert->originator,
                  "originator_name", json_of_text(agency), "station", alert->station, "locations",
                  locations, "places", places, "duration_min", alert->duration_min);
    if (!described)
        return NULL;
    json_object_set_new(described, "issued", json_of_known_time(&times, times.issued_ms));
    json_object_set_new(described, "expires", json_of_known_time(&times, times.expires_ms));
    json_object_set_new(described, "issued_local", json_of_local_time(names, shown.issued_ms));
    json_object_set_new(described, "headline", headline_of(event, places));
    json_object_set_new(described, "sentence", sentence_of(agency, event, places, &times, names));
    return described;
}

json_t *same_describe_signal(const struct alert_signal *signal, const struct same_names *names,
                             int64_t heard_ms)
{
    static const char *const signal_names[] = {[ALERT_SIGNAL_TONE_1050] = "tone_1050",
                                               [ALERT_SIGNAL_TWO_TONE] = "two_tone",
                                               [ALERT_SIGNAL_END] = "end_of_message"};
    struct alert alert;
    bool is_header = signal->kind == ALERT_SIGNAL_HEADER;
    if (signal->kind > ALERT_SIGNAL_END ||
        (is_header && !same_header_parse(signal->header, &alert, NULL)))
        return NULL;
    json_t *line = json_pack("{ss}", "model", "SAME");
    if (is_header) {
        json_object_update_new(line, same_describe(&alert, names, heard_ms));
        json_object_del(line, "id"); /* among such lines, an id stands for a transmitter */
    } else {
        json_object_set_new(line, "signal", json_string(signal_names[signal->kind]));
    }
    json_object_set_new(line, "offset_s", json_of_rounded(signal->offset_s, 3));
    if (signal->frequency_hz > 0)
        json_object_set_new(line, "frequency_hz", json_of_number(signal->frequency_hz));
    if (is_header && signal->bursts) {
        json_object_set_new(line, "repeats", json_integer(signal->bursts));
        json_object_set_new(line, "snr_db", json_of_rounded(signal->snr_db, 1));
    }
    return line;
}
