#include "overview.h"

#include "base/clock.h"
#include "base/json.h"
#include "registry_parts.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

static json_t *json_of_time(int64_t wall_ms)
{
    char time[TIME_TEXT_BYTES];
    time_format(time_floor_ms(wall_ms, SECOND_MS), time);
    return json_string(time);
}

static void copy_member(json_t *to, json_t *from, const char *key)
{
    json_t *value = json_object_get(from, key);
    json_object_set(to, key, value ? value : json_null());
}

json_t *overview_of_sensor(const struct sensor *sensor, const struct context *context)
{
    const struct identity *identity = &sensor->identity;
    json_t *item =
        json_pack("{ss so so so so so ss sb sb}", "key", sensor->key, "name",
                  json_of_text(sensor->name), "area", json_of_text(sensor->area), "model",
                  json_of_text(identity->model), "channel", json_of_text(identity->channel), "id",
                  json_of_text(identity->id), "kind", sensor_kind_name(sensor->profile.kind),
                  "configured", sensor->listed_as.model[0] != '\0', "available", sensor->is_online);
    struct sheet sheet;
    sheet_clear(&sheet);
    if (sensor->transmissions > 0)
        sheet_of_sensor(&sheet, sensor, VIEW_LATEST, context);
    json_t *state = sensor->transmissions > 0 ? sheet_state(&sheet) : json_null();
    copy_member(item, state, "last_seen");
    copy_member(item, state, "snr_db");
    copy_member(item, state, "reception_pct");
    int64_t period_ms = sensor_period_ms(sensor);
    json_object_set_new(item, "period_s",
                        json_of_rounded(period_ms > 0 ? (double)period_ms / SECOND_MS : NAN, 1));
    json_t *receivers = json_object();
    for (size_t i = 0; i < sensor->receiver_count; i++)
        json_object_set_new(receivers, sensor->receivers[i].name,
                            json_of_rounded(sensor->receivers[i].snr_db, 1));
    json_object_set_new(item, "receivers", receivers);
    json_object_set_new(item, "state", state);
    json_object_set_new(item, "fields", sheet_fields(&sheet));
    return item;
}

static int compare_keys(const void *a, const void *b)
{
    return strcasecmp((*(const struct sensor *const *)a)->key,
                      (*(const struct sensor *const *)b)->key);
}

static json_t *list_by_key(const struct roster *roster, const struct context *context,
                           bool (*is_wanted)(const struct sensor *sensor))
{
    json_t *list = json_array();
    const struct sensor **sensors = calloc(roster->count + 1, sizeof(struct sensor *));
    if (!sensors)
        return list;
    size_t count = 0;
    for (size_t i = 0; i < roster->count; i++)
        if (is_wanted(roster->sensors[i]))
            sensors[count++] = roster->sensors[i];
    qsort(sensors, count, sizeof(struct sensor *), compare_keys);
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, overview_of_sensor(sensors[i], context));
    free(sensors);
    return list;
}

static bool is_adopted(const struct sensor *sensor)
{
    return sensor->is_adopted;
}

static bool is_on_offer(const struct sensor *sensor)
{
    return !sensor->is_adopted && sensor->wait != WAIT_IGNORED && sensor->transmissions > 0;
}

json_t *overview_of_adopted(const struct roster *roster, const struct context *context)
{
    return list_by_key(roster, context, is_adopted);
}

/* For a sensor, the candidates that may replace it; for a candidate, the reverse. */
static json_t *partners_of(const struct registry *registry, const struct sensor *sensor)
{
    json_t *keys = json_array();
    const struct sensor *kin = NULL;
    while ((kin = roster_next_kin(&registry->roster, &sensor->identity, kin))) {
        const struct sensor *known = sensor->is_adopted ? sensor : kin;
        const struct sensor *newcomer = sensor->is_adopted ? kin : sensor;
        bool is_missed = known->transmissions == 0 || !sensor_only_sends_events(known);
        if (is_missed && is_on_offer(newcomer) && succession_is_possible(known, newcomer))
            json_array_append_new(keys, json_string(kin->key));
    }
    return keys;
}

static const struct sensor *sensor_at(const struct registry *registry, const json_t *item)
{
    return roster_find_key(&registry->roster, json_text_at(item, "key"));
}

json_t *registry_sensors(const struct registry *registry)
{
    json_t *list = overview_of_adopted(&registry->roster, &registry->context);
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *item = json_array_get(list, i);
        json_object_set_new(item, "successors", partners_of(registry, sensor_at(registry, item)));
    }
    return list;
}

json_t *registry_candidates(const struct registry *registry)
{
    const struct timeline *timeline = &registry->context.timeline;
    json_t *list = list_by_key(&registry->roster, &registry->context, is_on_offer);
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *item = json_array_get(list, i);
        const struct sensor *candidate = sensor_at(registry, item);
        json_object_del(item, "configured");
        json_object_del(item, "available");
        json_object_update_new(
            item, json_pack("{so sI ss so}", "first_seen",
                            json_of_time(timeline_wall_ms(timeline, candidate->first_heard_ms)),
                            "transmissions", (json_int_t)candidate->transmissions, "reason",
                            admission_reason(candidate->wait), "may_replace",
                            partners_of(registry, candidate)));
    }
    return list;
}

json_t *registry_decisions(const struct registry *registry, const char *key)
{
    return journal_list(&registry->context.journal, key);
}

json_t *registry_status(const struct registry *registry)
{
    int online = 0;
    int candidates = 0;
    json_t *choices = json_object();
    for (size_t i = 0; i < registry->roster.count; i++) {
        const struct sensor *sensor = registry->roster.sensors[i];
        online += sensor->is_online;
        candidates += is_on_offer(sensor);
        if (!sensor->is_adopted && sensor->wait == WAIT_CHOICE)
            json_object_set_new(choices, sensor->key, partners_of(registry, sensor));
    }
    bool permits = admission_permits_joining(registry);
    int64_t left_ms = permits ? registry->join_until_ms - registry->context.timeline.now_ms : 0;
    const char *problem = registry_problem(registry);
    return json_pack("{si si si so sb sI s{sb so} so}", "sensors", (int)registry->adopted_count,
                     "online", online, "candidates", candidates, "choices", choices, "permit_join",
                     permits, "permit_join_s", (json_int_t)((left_ms + SECOND_MS - 1) / SECOND_MS),
                     "store", "ok", !problem, "problem", json_of_text(problem), "counters",
                     journal_counts(&registry->context.journal));
}
