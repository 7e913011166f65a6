#include "output/discovery.h"

#include "base/json.h"
#include "base/text.h"
#include "same/describe.h"
#include "version.h"

#include <ctype.h>
#include <string.h>

/* An entity of the gateway's own device. What is NULL is left out. */
struct gateway_entity {
    const char *key, *platform, *name;
    const char *state_topic, *command_topic; /* beneath the base topic */
    const char *value, *attributes;          /* template expressions */
    const char *device_class, *state_class, *category, *icon;
};

static const struct gateway_entity bridge_entities[] = {
    {"permit_join", "switch", "Permit join", "bridge/status", "bridge/request/permit_join",
     "'ON' if value_json.sensors.permit_join else 'OFF'", .category = "config",
     .icon = "mdi:access-point-plus"},
    {"problem", "binary_sensor", "Problem", "bridge/status",
     .value = "'ON' if value_json.problems else 'OFF'",
     .attributes = "{'problems': value_json.problems} | tojson", .device_class = "problem",
     .category = "diagnostic"},
    {"sensors", "sensor", "Sensors", "bridge/status", .value = "value_json.sensors.sensors",
     .state_class = "measurement", .category = "diagnostic", .icon = "mdi:counter"},
    {"sensors_online", "sensor", "Sensors online", "bridge/status",
     .value = "value_json.sensors.online", .state_class = "measurement", .category = "diagnostic",
     .icon = "mdi:access-point"},
    {"candidates", "sensor", "Candidates", "bridge/status",
     .value = "value_json.sensors.candidates", .state_class = "measurement",
     .category = "diagnostic", .icon = "mdi:radar"},
    {"transmissions", "sensor", "Transmissions", "bridge/status",
     .value = "value_json.counters.transmissions", .state_class = "total_increasing",
     .category = "diagnostic", .icon = "mdi:radio-tower"},
    {"dropped", "sensor", "Dropped messages", "bridge/status",
     .value = "value_json.counters.dropped", .state_class = "total_increasing",
     .category = "diagnostic", .icon = "mdi:message-alert"},
};

static const struct gateway_entity alert_entities[] = {
    {"alert", "event", "Weather alert", "alert/event", .icon = "mdi:alert"},
    {"warning", "binary_sensor", "Weather warning", "alert/active",
     .value = "'ON' if value_json.warning else 'OFF'", .device_class = "safety"},
    {"headline", "sensor", "Weather headline", "alert/active",
     .value = "value_json.headline or 'No alerts'",
     .attributes = "dict((value_json.alerts or [{}])[0], count=value_json.alerts | count, "
                   "headlines=value_json.alerts | map(attribute='headline') | list) | tojson",
     .icon = "mdi:weather-lightning"},
    {"alert_problem", "binary_sensor", "Weather radio problem", "alert/active",
     .value = "'ON' if value_json.problem else 'OFF'",
     .attributes = "{'reason': value_json.problem_reason} | tojson", .device_class = "problem",
     .category = "diagnostic"},
    {"test_alert", "button", "Send a test alert", .command_topic = "bridge/request/test_alert",
     .category = "diagnostic", .icon = "mdi:bullhorn"},
};

static const char *branch_of(const struct device *device)
{
    return !device ? "bridge" : device->is_station ? "station" : "sensor";
}

void discovery_device_id(const char *base_topic, const struct device *device,
                         char id[DISCOVERY_ID_BYTES])
{
    topic_to_id(base_topic, id, DISCOVERY_ID_BYTES);
    text_append(id, DISCOVERY_ID_BYTES, "-%s%s%s", branch_of(device), device ? "-" : "",
                device ? device->key : "");
}

void discovery_device_topic(const char *base_topic, const struct device *device, const char *leaf,
                            char topic[TOPIC_BYTES])
{
    snprintf(topic, TOPIC_BYTES, "%s/%s/%s%s%s", base_topic, branch_of(device),
             device ? device->key : "", device ? "/" : "", leaf);
}

static void set_text(json_t *object, const char *key, const char *text)
{
    if (text && *text)
        json_object_set_new(object, key, json_of_text(text));
}

static json_t *topic_of(const char *base_topic, const struct device *device, const char *leaf)
{
    char topic[TOPIC_BYTES];
    discovery_device_topic(base_topic, device, leaf, topic);
    return json_string(topic);
}

static json_t *availability_of(const char *base_topic, const struct device *device)
{
    json_t *list = json_pack("[{s:o}]", "topic", topic_of(base_topic, NULL, "availability"));
    if (device)
        json_array_append_new(
            list, json_pack("{s:o}", "topic", topic_of(base_topic, device, "availability")));
    return list;
}

/* Home Assistant discards the whole device for one key here that it does not know. */
static json_t *new_payload(const char *base_topic, const struct device *device, const char *id)
{
    return json_pack("{s:{s:[s]}, s:{s:s, s:s}, s:o, s:s, s:{}}", "device", "identifiers", id,
                     "origin", "name", "radio2mqtt", "sw_version", RADIO2MQTT_VERSION,
                     "availability", availability_of(base_topic, device), "availability_mode",
                     "all", "components");
}

static json_t *add_component(json_t *payload, const char *id, const char *key, const char *platform,
                             const char *name)
{
    json_t *component =
        json_pack("{s:s, s:o, s:o, s:i}", "platform", platform, "unique_id",
                  json_sprintf("%s-%s", id, key), "name", json_of_text(name), "qos", 1);
    json_object_set_new(json_object_get(payload, "components"), key, component);
    return component;
}

static json_t *field_template(const char *key)
{
    /* After a dot these would be the methods of a dictionary. */
    static const char *const methods[] = {"clear",      "copy",   "fromkeys", "get",
                                          "items",      "keys",   "pop",      "popitem",
                                          "setdefault", "update", "values"};
    bool needs_brackets = !isalpha((unsigned char)*key);
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        needs_brackets |= strcmp(key, methods[i]) == 0;
    return json_sprintf(needs_brackets ? "{{ value_json['%s'] }}" : "{{ value_json.%s }}", key);
}

static void describe_field(json_t *component, const struct device_field *field)
{
    const struct quantity *quantity = field->quantity;
    json_object_set_new(component, "value_template", field_template(field->key));
    set_text(component, "device_class", quantity->device_class);
    if (quantity_is_binary(quantity)) {
        set_text(component, "payload_on", quantity->is_inverted ? "0" : "1");
        set_text(component, "payload_off", quantity->is_inverted ? "1" : "0");
    } else if (quantity->kind != QUANTITY_TEXT) {
        const char *state_class = quantity_state_class(quantity);
        set_text(component, "unit_of_measurement", quantity->unit);
        set_text(component, "state_class", state_class);
        /* A precision would make Home Assistant refuse text, which an unknown field may become. */
        if (state_class || *quantity->unit)
            json_object_set_new(component, "suggested_display_precision",
                                json_integer(quantity->decimals));
    }
    if (quantity->rank != RANK_PRIMARY)
        set_text(component, "entity_category", "diagnostic");
    if (quantity->rank == RANK_HIDDEN)
        json_object_set_new(component, "enabled_by_default", json_false());
}

static void describe_device(json_t *about, const char *base_topic, const struct device *device)
{
    char gateway_id[DISCOVERY_ID_BYTES], maker[64], serial[128] = "";
    discovery_device_id(base_topic, NULL, gateway_id);
    set_text(about, "name", device->name);
    set_text(about, "suggested_area", device->area);
    set_text(about, "via_device", gateway_id);
    set_text(about, "model", device->is_station ? "Weather station" : device->model);
    /* Models are named Maker-Model. */
    const char *dash = strchr(device->model, '-');
    snprintf(maker, sizeof maker, "%.*s", dash ? (int)(dash - device->model) : 0, device->model);
    set_text(about, "manufacturer", maker);
    if (*device->id)
        text_append(serial, sizeof serial, "id %s", device->id);
    if (*device->channel)
        text_append(serial, sizeof serial, "%schannel %s", *serial ? ", " : "", device->channel);
    set_text(about, "serial_number", serial);
}

json_t *discovery_of_device(const char *base_topic, const struct device *device)
{
    char id[DISCOVERY_ID_BYTES];
    discovery_device_id(base_topic, device, id);
    json_t *payload = new_payload(base_topic, device, id);
    describe_device(json_object_get(payload, "device"), base_topic, device);
    for (size_t i = 0; i < device->field_count; i++) {
        const struct device_field *field = &device->fields[i];
        /* "event" names the event entity, and no field's key has a dash. */
        const char *key = strcmp(field->key, "event") == 0 ? "event-field" : field->key;
        const char *platform = quantity_is_binary(field->quantity) ? "binary_sensor" : "sensor";
        json_t *component = add_component(payload, id, key, platform, field->label);
        json_object_set_new(component, "state_topic", topic_of(base_topic, device, "state"));
        describe_field(component, field);
        /* When a sensor was last heard matters most once it is offline. */
        if (strcmp(key, "last_seen") == 0)
            json_object_set_new(component, "availability", availability_of(base_topic, NULL));
    }
    if (device->event_type) {
        bool is_doorbell = strcmp(device->event_type, "ring") == 0;
        json_t *component =
            add_component(payload, id, "event", "event", is_doorbell ? "Doorbell" : "Button");
        json_object_set_new(component, "state_topic", topic_of(base_topic, device, "event"));
        json_object_set_new(component, "event_types", json_pack("[s]", device->event_type));
        set_text(component, "device_class", is_doorbell ? "doorbell" : "button");
    }
    return payload;
}

static void set_formatted(json_t *object, const char *key, const char *before, const char *text,
                          const char *after)
{
    if (text)
        json_object_set_new(object, key, json_sprintf("%s%s%s", before, text, after));
}

static void add_gateway_entity(json_t *payload, const char *base_topic, const char *id,
                               const struct gateway_entity *entity)
{
    char root[TOPIC_BYTES];
    snprintf(root, sizeof root, "%s/", base_topic);
    json_t *component = add_component(payload, id, entity->key, entity->platform, entity->name);
    set_formatted(component, "state_topic", root, entity->state_topic, "");
    set_formatted(component, "command_topic", root, entity->command_topic, "");
    set_formatted(component, "value_template", "{{ ", entity->value, " }}");
    if (entity->attributes) {
        set_formatted(component, "json_attributes_topic", root, entity->state_topic, "");
        set_formatted(component, "json_attributes_template", "{{ ", entity->attributes, " }}");
    }
    set_text(component, "device_class", entity->device_class);
    set_text(component, "state_class", entity->state_class);
    set_text(component, "entity_category", entity->category);
    set_text(component, "icon", entity->icon);
    if (strcmp(entity->platform, "event") == 0) {
        json_t *types = json_array();
        for (size_t i = 0; same_event_types[i]; i++)
            json_array_append_new(types, json_string(same_event_types[i]));
        json_object_set_new(component, "event_types", types);
    }
}

json_t *discovery_of_gateway(const char *base_topic, const char *name, bool has_alerts)
{
    char id[DISCOVERY_ID_BYTES];
    discovery_device_id(base_topic, NULL, id);
    json_t *payload = new_payload(base_topic, NULL, id);
    json_t *about = json_object_get(payload, "device");
    /* Entity ids are made from this name, and a container's host name changes. */
    set_text(about, "name", base_topic);
    set_text(about, "manufacturer", "radio2mqtt");
    set_text(about, "model", "Gateway");
    set_text(about, "serial_number", name);
    set_text(about, "sw_version", RADIO2MQTT_VERSION);
    for (size_t i = 0; i < COUNT_OF(bridge_entities); i++)
        add_gateway_entity(payload, base_topic, id, &bridge_entities[i]);
    for (size_t i = 0; has_alerts && i < COUNT_OF(alert_entities); i++)
        add_gateway_entity(payload, base_topic, id, &alert_entities[i]);
    return payload;
}
