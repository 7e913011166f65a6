#include "household.h"

#include "base/json.h"
#include "config/sensors.h"
#include "input/event_json.h"
#include "unit.h"

#include <ftw.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void note_update(void *context, const struct update *update)
{
    json_t *devices = ((struct household *)context)->devices;
    if (!json_object_get(devices, update->device.key))
        json_object_set_new(devices, update->device.key, json_pack("{s[]}", "events"));
    json_t *device = json_object_get(devices, update->device.key);
    if (update->kind == UPDATE_ANNOUNCE) {
        json_t *fields = json_object();
        for (size_t i = 0; i < update->device.field_count; i++)
            json_object_set_new(fields, update->device.fields[i].key,
                                json_boolean(update->device.fields[i].quantity->key[0]));
        json_object_set_new(device, "fields", fields);
    } else if (update->kind == UPDATE_STATE) {
        json_object_set(device, "state", update->payload);
    } else if (update->kind == UPDATE_EVENT) {
        json_array_append(json_object_get(device, "events"), update->payload);
    } else if (update->kind == UPDATE_AVAILABILITY) {
        json_object_set_new(device, "online", json_boolean(update->is_online));
    } else if (update->kind == UPDATE_WITHDRAW) {
        json_object_del(devices, update->device.key);
    }
}

struct household household_new(void)
{
    setenv("TZ", "UTC", 1);
    tzset();
    struct household house = {"/tmp/radio2mqtt-test-XXXXXX", {INT64_C(1773144000000)}};
    assert_non_null(mkdtemp(house.folder));
    return house;
}

static void stop(struct household *house)
{
    registry_free(house->registry);
    config_document_free(house->document);
    json_decref(house->devices);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void household_free(struct household *house)
{
    stop(house);
    assert_int_equal(nftw(house->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
}

static void configure(struct household *house, const char *yaml)
{
    struct error err = {""};
    house->document = config_document_parse(NULL, yaml, strlen(yaml), &err);
    assert_non_null(house->document);
    struct config_node *root = config_document_root(house->document);
    house->settings = config_alloc(root, 1, sizeof *house->settings);
    config_read_sensors(root, house->settings);
    if (!config_document_finish(house->document, &err))
        fail_msg("%s", err.text);
}

void household_start(struct household *house, const char *yaml)
{
    stop(house);
    configure(house, yaml);
    house->devices = json_object();
    struct registry_options options = {house->folder, .publish = note_update, .context = house};
    house->registry = registry_new(house->settings, &options, house->now, NULL);
    assert_non_null(house->registry);
}

void household_reload(struct household *house, const char *yaml)
{
    struct config_document *old = house->document;
    configure(house, yaml);
    registry_reload(house->registry, house->settings, NULL, house->now);
    config_document_free(old);
}

void household_hear(struct household *house, const char *format, ...)
{
    char text[512];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    struct heard_event event;
    assert_int_equal(event_from_json(text, strlen(text), &event, NULL), EVENT_READING);
    registry_offer(house->registry, &event.reading, false, house->now);
}

void household_wait(struct household *house, int64_t duration_ms)
{
    house->now.wall_ms += duration_ms;
    house->now.steady_ms += duration_ms;
    registry_tick(house->registry, house->now);
}

double household_value(const struct household *house, const char *key, const char *field)
{
    const json_t *state = json_object_get(json_object_get(house->devices, key), "state");
    return json_is_number(json_object_get(state, field)) ? json_number_at(state, field) : NAN;
}

bool household_is_online(const struct household *house, const char *key)
{
    return json_is_true(json_object_get(json_object_get(house->devices, key), "online"));
}
