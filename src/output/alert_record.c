#include "output/alert_record.h"

#include "base/json.h"
#include "base/text.h"
#include "same/header.h"

#include <stdlib.h>
#include <string.h>

static const char *const state_names[] = {"pending", "delivered", "expired"};

json_t *alert_record_json(const struct alert_record *record)
{
    json_t *json = json_deep_copy(record->json), *deliveries = json_array();
    for (size_t i = 0; i < record->delivery_count; i++) {
        const struct delivery *delivery = &record->deliveries[i];
        json_array_append_new(deliveries,
                              json_pack("{so ss si so}", "name", json_of_text(delivery->name),
                                        "state", state_names[delivery->state], "attempts",
                                        delivery->attempts, "error",
                                        json_of_text(delivery->error[0] ? delivery->error : NULL)));
    }
    json_object_set_new(json, "deliveries", deliveries);
    return json;
}

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

bool alert_record_from_json(struct alert_record *record, json_t *json)
{
    record->json = json;
    if (!same_header_parse(text_at(json, "header"), &record->alert, NULL) || !*text_at(json, "id"))
        return false;
    text_copy(record->alert.id, sizeof record->alert.id, text_at(json, "id"));
    record->is_clock_trusted = json_is_true(json_object_get(json, "clock_trusted"));
    const json_t *deliveries = json_object_get(json, "deliveries");
    record->delivery_count = MIN_OF(json_array_size(deliveries), FORWARDERS_MOST);
    for (size_t i = 0; i < record->delivery_count; i++) {
        const json_t *stored = json_array_get(deliveries, i);
        struct delivery *delivery = &record->deliveries[i];
        text_copy(delivery->name, sizeof delivery->name, text_at(stored, "name"));
        text_copy(delivery->error, sizeof delivery->error, text_at(stored, "error"));
        delivery->attempts = (int)json_integer_value(json_object_get(stored, "attempts"));
        for (size_t state = 0; state < COUNT_OF(state_names); state++)
            if (!strcmp(text_at(stored, "state"), state_names[state]))
                delivery->state = (enum delivery_state)state;
    }
    json_object_del(json, "deliveries");
    return true;
}

void alert_record_free(struct alert_record *record)
{
    if (record)
        json_decref(record->json);
    free(record);
}

struct alert_record *alert_records_find(const struct alert_records *records, const char *id)
{
    for (size_t i = 0; i < records->count; i++)
        if (!strcmp(records->items[i]->alert.id, id))
            return records->items[i];
    return NULL;
}

void alert_records_remove(struct alert_records *records, const struct alert_record *record)
{
    size_t kept = 0;
    for (size_t i = 0; i < records->count; i++) {
        if (records->items[i] == record)
            alert_record_free(records->items[i]);
        else
            records->items[kept++] = records->items[i];
    }
    records->count = kept;
}

void alert_records_clear(struct alert_records *records)
{
    while (records->count)
        alert_record_free(records->items[--records->count]);
}
