/* A station is no more than its sensors' states side by side, so it has no memory of its own. */
#include "base/json.h"
#include "registry_parts.h"

#include <math.h>
#include <string.h>

/* Those that have been heard, in the order of the configuration. */
struct members {
    size_t count;
    const struct sensor *sensors[STATION_MOST_SENSORS];
    bool is_complete, is_online, is_heard_in_interval;
};

static const struct sensor *heard_sensor(const struct roster *roster, const char *key)
{
    const struct sensor *sensor = roster_find_key(roster, key);
    return sensor && sensor->is_adopted && sensor->transmissions > 0 ? sensor : NULL;
}

static struct members members_of(const struct roster *roster,
                                 const struct station_settings *station)
{
    struct members members = {0};
    for (size_t i = 0; i < station->sensor_count; i++) {
        const struct sensor *sensor = heard_sensor(roster, station->sensors[i]);
        if (!sensor)
            continue;
        members.sensors[members.count++] = sensor;
        members.is_online |= sensor->is_online;
        members.is_heard_in_interval |= sensor->is_heard_in_interval;
    }
    members.is_complete = members.count == station->sensor_count;
    members.is_online &= members.is_complete;
    return members;
}

/* A field that an earlier member has taken gets this one's key before it. */
static void join_field(struct sheet *sheet, const struct sensor *member, struct device_field field,
                       struct cell cell)
{
    struct cell *taken = sheet_find(sheet, field.key);
    if (taken && strcmp(field.key, "battery_ok") == 0) {
        taken->number = fmin(taken->number, cell.number);
        return;
    }
    if (taken) {
        char prefix[SENSOR_KEY_BYTES];
        slug_make(prefix, sizeof prefix, member->key);
        field.key = sheet_print(sheet, "%s_%s", prefix, field.key);
        field.label = sheet_print(sheet, "%s (%s)", field.label, member->name);
    }
    if (field.key && !sheet_find(sheet, field.key))
        sheet_add(sheet, field, (struct cell){cell.number});
}

static bool is_joined(const struct device_field *field)
{
    return strcmp(field->key, "battery_ok") == 0 ||
           (field->quantity->rank == RANK_PRIMARY && strcmp(field->key, "feels_like_C") != 0);
}

static void join(struct sheet *sheet, struct sheet *scratch, const struct members *members,
                 enum view view, const struct context *context)
{
    int64_t last_wall_ms = 0;
    sheet_clear(sheet);
    for (size_t m = 0; m < members->count; m++) {
        const struct sensor *member = members->sensors[m];
        last_wall_ms = MAX_OF(last_wall_ms, member->last_wall_ms);
        sheet_of_sensor(scratch, member, view, context);
        for (size_t i = 0; i < scratch->count; i++) {
            struct device_field field = scratch->fields[i];
            struct cell cell = scratch->cells[i];
            /* The station stays available, so a dead member's values must not look fresh. */
            if (!member->is_online)
                cell.number = NAN;
            if (is_joined(&field))
                join_field(sheet, member, field, cell);
        }
    }
    sheet_add_feels_like(sheet, false);
    sheet_add_last_seen(sheet, last_wall_ms);
}

static const char *name_of(const struct station_settings *station)
{
    return station->name ? station->name : station->key;
}

static void publish(const struct registry *registry, const struct station_settings *station,
                    struct update update)
{
    update.device = (struct device){
        true, station->key, name_of(station), station->area ? station->area : "", "", "", ""};
    if (update.kind == UPDATE_ANNOUNCE) {
        update.device.fields = registry->sheet.fields;
        update.device.field_count = registry->sheet.count;
    }
    posting_publish(registry, update);
}

static void update_availability(struct registry *registry, const struct station_settings *station,
                                json_t *published)
{
    bool is_online = members_of(&registry->roster, station).is_online;
    if (json_object_get(published, "online") == json_boolean(is_online))
        return;
    json_object_set_new(published, "online", json_boolean(is_online));
    publish(registry, station, (struct update){UPDATE_AVAILABILITY, .is_online = is_online});
}

void stations_update_availability(struct registry *registry)
{
    const struct registry_settings *settings = registry->context.settings;
    for (size_t i = 0; i < settings->station_count; i++) {
        json_t *published = json_object_get(registry->stations, settings->stations[i].key);
        if (published)
            update_availability(registry, &settings->stations[i], published);
    }
}

static json_t *hash_of_fields(const struct sheet *sheet)
{
    uint64_t hash = HASH_START;
    for (size_t i = 0; i < sheet->count; i++)
        hash = hash_text(hash_text(hash, sheet->fields[i].key), sheet->fields[i].label);
    return json_integer((json_int_t)(hash >> 1));
}

static void send_record(struct registry *registry, const struct station_settings *station,
                        const struct members *members, bool is_repeated)
{
    json_t *published = json_object_get(registry->stations, station->key);
    if (!published) {
        json_object_set_new(registry->stations, station->key, json_object());
        published = json_object_get(registry->stations, station->key);
        json_array_append_new(store_list(&registry->store, "stations"), json_string(station->key));
        store_save(&registry->store, SAVE_URGENT);
    }
    join(&registry->sheet, &registry->member_sheet, members, VIEW_SHOWN, &registry->context);
    json_t *fields = hash_of_fields(&registry->sheet);
    if (is_repeated || !json_equal(fields, json_object_get(published, "fields")))
        publish(registry, station, (struct update){UPDATE_ANNOUNCE});
    json_object_set_new(published, "fields", fields);

    if (!is_repeated || !json_object_get(published, "heard")) {
        json_t *heard = json_array();
        for (size_t i = 0; i < members->count; i++)
            if (members->sensors[i]->is_heard_in_interval)
                json_array_append_new(heard, json_string(members->sensors[i]->key));
        json_object_set_new(published, "heard", heard);
    }
    json_t *state = sheet_state(&registry->sheet);
    json_object_set_new(state, "heard", json_deep_copy(json_object_get(published, "heard")));
    publish(registry, station,
            (struct update){UPDATE_STATE, .payload = state, .ends_interval = !is_repeated,
                            .is_repeated = is_repeated});
    update_availability(registry, station, published);
}

void stations_end_interval(struct registry *registry)
{
    const struct registry_settings *settings = registry->context.settings;
    for (size_t i = 0; i < settings->station_count; i++) {
        struct members members = members_of(&registry->roster, &settings->stations[i]);
        if (members.is_complete && members.is_heard_in_interval)
            send_record(registry, &settings->stations[i], &members, false);
    }
}

static bool is_configured(const struct registry_settings *settings, const char *key)
{
    for (size_t i = 0; i < settings->station_count; i++)
        if (strcmp(settings->stations[i].key, key) == 0)
            return true;
    return false;
}

/* The store lists those that have been announced, in this run or an earlier one. */
static void withdraw_the_lost(struct registry *registry)
{
    json_t *keys = store_list(&registry->store, "stations");
    for (size_t i = json_array_size(keys); i-- > 0;) {
        const char *key = json_string_value(json_array_get(keys, i));
        if (!key)
            continue;
        if (!is_configured(registry->context.settings, key)) {
            publish(registry, &(struct station_settings){key}, (struct update){UPDATE_WITHDRAW});
            json_object_del(registry->stations, key);
            json_array_remove(keys, i);
        } else if (!json_object_get(registry->stations, key)) {
            json_object_set_new(registry->stations, key, json_object());
        }
    }
}

void stations_republish(struct registry *registry)
{
    const struct registry_settings *settings = registry->context.settings;
    withdraw_the_lost(registry);
    for (size_t i = 0; i < settings->station_count; i++) {
        const struct station_settings *station = &settings->stations[i];
        struct members members = members_of(&registry->roster, station);
        json_object_del(json_object_get(registry->stations, station->key), "online");
        if (members.is_complete)
            send_record(registry, station, &members, true);
    }
    stations_update_availability(registry);
}

json_t *registry_stations(const struct registry *registry)
{
    const struct registry_settings *settings = registry->context.settings;
    struct sheet sheet;
    struct sheet scratch;
    json_t *list = json_array();
    for (size_t i = 0; i < settings->station_count; i++) {
        const struct station_settings *station = &settings->stations[i];
        struct members members = members_of(&registry->roster, station);
        json_t *keys = json_array();
        json_t *waiting = json_array();
        for (size_t m = 0; m < station->sensor_count; m++) {
            json_array_append_new(keys, json_string(station->sensors[m]));
            if (!heard_sensor(&registry->roster, station->sensors[m]))
                json_array_append_new(waiting, json_string(station->sensors[m]));
        }
        join(&sheet, &scratch, &members, VIEW_LATEST, &registry->context);
        json_array_append_new(
            list, json_pack("{ss so so so so sb so so}", "key", station->key, "name",
                            json_of_text(name_of(station)), "area",
                            json_of_text(station->area ? station->area : ""), "sensors", keys,
                            "waiting_for", waiting, "available", members.is_online, "state",
                            members.is_complete ? sheet_state(&sheet) : json_null(), "fields",
                            sheet_fields(&sheet)));
    }
    return list;
}
