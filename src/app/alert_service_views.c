/* What the service shows of itself. */
#include "alert_service_parts.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/queue.h"
#include "output/alert_recordings.h"
#include "output/sip.h"

#include <fcntl.h>
#include <unistd.h>

static json_t *text_or_null(const char *text)
{
    return json_of_text(text[0] ? text : NULL);
}

static json_t *active_json(const struct alert_service *s, bool shows_deliveries)
{
    enum significance significances[ALERTS_MOST];
    for (size_t i = 0; i < s->records.count; i++)
        significances[i] = same_significance(s->records.items[i]->alert.event);
    json_t *alerts = json_array();
    bool has_warning = false;
    for (enum significance level = SIGNIFICANCE_WARNING; level <= SIGNIFICANCE_CONTROL; level++) {
        for (size_t i = s->records.count; i--;) {
            const struct alert_record *record = s->records.items[i];
            if (significances[i] != level || !record->is_in_force || !record->is_wanted)
                continue;
            json_array_append_new(alerts, shows_deliveries ? alert_record_json(record)
                                                           : json_deep_copy(record->json));
            has_warning |= level == SIGNIFICANCE_WARNING;
        }
    }
    json_t *headline = json_object_get(json_array_get(alerts, 0), "headline");
    return json_pack("{so sb sO? sb so}", "alerts", alerts, "warning", has_warning, "headline",
                     headline, "problem", s->problem[0] != '\0', "problem_reason",
                     text_or_null(s->problem));
}

json_t *alert_service_active_json(const struct alert_service *s)
{
    return active_json(s, false);
}

json_t *alert_service_alerts_json(struct alert_service *s)
{
    json_t *all = active_json(s, true), *past = json_array();
    for (size_t i = s->records.count; i--;)
        if (!s->records.items[i]->is_in_force || !s->records.items[i]->is_wanted)
            json_array_append_new(past, alert_record_json(s->records.items[i]));
    json_object_set_new(all, "past", past);
    return all;
}

json_t *alert_service_status_json(struct alert_service *s)
{
    char weekly_test[TIME_TEXT_BYTES] = "";
    if (s->marks.weekly_test_ms)
        time_format(s->marks.weekly_test_ms, weekly_test);
    const struct error *store_error =
        s->store_error.text[0] ? &s->store_error : &s->recording_error;
    return json_pack(
        "{sb so so sI so so so so}", "problem", s->problem[0] != '\0', "problem_reason",
        text_or_null(s->problem), "store_error", text_or_null(store_error->text), "dropped",
        (json_int_t)queue_drops(s->parcels), "last_weekly_test", text_or_null(weekly_test),
        "stations", station_watch_json(&s->watch, s->now.steady_ms), "forwarders",
        alert_deliveries_status(s->deliveries, &s->records), "sip",
        s->sip ? sip_status_json(s->sip) : json_null());
}

int alert_recording_open(const char *state_dir, const char *id)
{
    char path[PATH_MAX];
    return recording_path(state_dir, id, path) ? open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW) : -1;
}

json_t *alert_history_read(const char *state_dir, int64_t since_ms, struct error *err)
{
    struct alert_records records = {0};
    struct alert_store *store = alert_store_open(state_dir, true, err);
    json_t *list = store && alert_store_load(store, &records, &(struct alert_marks){0}, err)
                       ? json_array()
                       : NULL;
    for (size_t i = records.count; list && i--;)
        if (records.items[i]->received_ms >= since_ms)
            json_array_append_new(list, alert_record_json(records.items[i]));
    alert_records_clear(&records);
    alert_store_close(store);
    return list;
}
