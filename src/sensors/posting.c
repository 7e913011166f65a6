#include "base/clock.h"
#include "base/json.h"
#include "registry_parts.h"

#include <string.h>

#define WITHDRAWALS_KEPT 256

static const char *event_type_of(const struct sensor *sensor)
{
    if (!sensor->sends_events)
        return NULL;
    return sensor->profile.is_doorbell ? "ring" : "press";
}

static struct update update_on(const struct sensor *sensor, enum update_kind kind)
{
    const struct identity *identity = &sensor->identity;
    return (struct update){
        kind,
        {false, sensor->key, sensor->name, sensor->area, identity->model, identity->channel,
         identity->id},
        .is_online = sensor->is_online,
    };
}

void posting_publish(const struct registry *registry, struct update update)
{
    const struct timeline *timeline = &registry->context.timeline;
    update.time_ms = timeline_wall_ms(timeline, update.ends_interval ? registry->interval_end_ms
                                                                     : timeline->now_ms);
    registry->options.publish(registry->options.context, &update);
    json_decref(update.payload);
}

void posting_add(struct registry *registry, struct sensor *sensor, unsigned postings)
{
    if (!sensor->is_adopted || sensor->transmissions == 0)
        return;
    sensor->outbox |= postings;
    registry->has_postings = true;
    registry->store.is_urgent |= sensor->is_urgent;
}

void posting_add_state(struct registry *registry, struct sensor *sensor)
{
    sensor_settle(sensor, registry->context.timeline.now_ms);
    posting_add(registry, sensor, POST_STATE);
}

/* They are stored, and sent once more at the next start, in case the broker never got them. */
void posting_withdraw(struct registry *registry, const char *key)
{
    json_array_append_new(store_list(&registry->store, "withdrawn"), json_of_text(key));
    registry->store.is_urgent = registry->has_postings = true;
}

static void send_withdrawals(struct registry *registry)
{
    json_t *keys = store_list(&registry->store, "withdrawn");
    while (registry->withdrawals_sent < json_array_size(keys)) {
        const char *key = json_string_value(json_array_get(keys, registry->withdrawals_sent++));
        /* A key that is in use again gets its topics overwritten instead. */
        const struct sensor *user = key ? roster_find_key(&registry->roster, key) : NULL;
        bool is_used =
            user && user->is_adopted && user->transmissions > 0 && strcmp(user->key, key) == 0;
        if (key && !is_used)
            posting_publish(registry,
                            (struct update){UPDATE_WITHDRAW, {false, key, key, "", "", "", ""}});
    }
    for (; json_array_size(keys) > WITHDRAWALS_KEPT; registry->withdrawals_sent--)
        json_array_remove(keys, 0);
}

static void send_announcement(struct registry *registry, struct sensor *sensor)
{
    struct update update = update_on(sensor, UPDATE_ANNOUNCE);
    update.device.fields = registry->sheet.fields;
    update.device.field_count = registry->sheet.count;
    update.device.event_type = event_type_of(sensor);
    sensor->has_new_fields = false;
    posting_publish(registry, update);
}

/* The state precedes the availability, so that an old value never shows as a live one. */
static void send_outbox(struct registry *registry, struct sensor *sensor)
{
    unsigned outbox = sensor->outbox;
    bool has_state = outbox & (POST_STATE | POST_OLD_STATE);
    bool has_reading = (outbox & POST_INTERVAL) && registry->options.wants_readings;
    sensor->outbox = 0;
    if (has_state || has_reading || (outbox & POST_ANNOUNCEMENT))
        sheet_of_sensor(&registry->sheet, sensor, VIEW_SHOWN, &registry->context);
    if ((outbox & POST_ANNOUNCEMENT) || (has_state && sensor->has_new_fields))
        send_announcement(registry, sensor);
    if (has_state || has_reading) {
        struct update update = update_on(sensor, has_state ? UPDATE_STATE : UPDATE_READING);
        update.payload = sheet_state(&registry->sheet);
        update.ends_interval = outbox & POST_INTERVAL;
        update.is_repeated = has_state && !(outbox & POST_STATE);
        posting_publish(registry, update);
    }
    if (outbox & POST_AVAILABILITY)
        posting_publish(registry, update_on(sensor, UPDATE_AVAILABILITY));
}

void posting_flush(struct registry *registry)
{
    if (registry->store.is_urgent)
        store_save(&registry->store, SAVE_URGENT);
    if (!registry->has_postings)
        return;
    registry->has_postings = false;
    send_withdrawals(registry);
    for (size_t i = 0; i < registry->roster.count; i++)
        if (registry->roster.sensors[i]->outbox)
            send_outbox(registry, registry->roster.sensors[i]);
    stations_update_availability(registry);
}

void posting_send_event(struct registry *registry, const struct sensor *sensor, json_t *payload)
{
    char time[TIME_TEXT_BYTES];
    time_format(sensor->last_wall_ms, time);
    json_object_set_new(payload, "event_type", json_of_text(event_type_of(sensor)));
    json_object_set_new(payload, "time", json_string(time));
    struct update update = update_on(sensor, UPDATE_EVENT);
    update.payload = payload;
    posting_publish(registry, update);
}

void posting_send_reading(struct registry *registry, const struct sensor *sensor)
{
    sheet_of_sensor(&registry->sheet, sensor, VIEW_LATEST, &registry->context);
    struct update update = update_on(sensor, UPDATE_READING);
    update.payload = sheet_state(&registry->sheet);
    posting_publish(registry, update);
}
