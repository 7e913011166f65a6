#include "output/publisher.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"
#include "output/announcer.h"
#include "output/discovery.h"

#include <stdlib.h>
#include <string.h>

/* Home Assistant asks for a pause after its birth message, while it subscribes. */
#define BIRTH_PAUSE_MS 500
#define MOST_HELD_EVENTS 256
#define MOST_HEARD_ALERTS 16

enum presence { PRESENCE_UNKNOWN, PRESENCE_ONLINE, PRESENCE_OFFLINE };

struct publisher {
    struct publisher_options options;
    struct mqtt_client *client;
    struct announcer *announcer; /* NULL without discovery */
    char root[TOPIC_BYTES];      /* BASE/bridge or BASE/receiver/NAME */
    char presence_topic[TOPIC_BYTES], request_filter[TOPIC_BYTES];
    const char *subscriptions[2];
    json_t *held_events;  /* [[due_ms, topic, payload, receipt or null]], in order */
    json_t *heard_alerts; /* a receiver's latest, for a gateway that was away */
    json_t *status;       /* as last published */
    int64_t republish_ms; /* 0 unless a birth message waits for its answer */
    atomic_int homeassistant;
    atomic_bool was_born;
};

static void send_json(struct publisher *publisher, enum mqtt_kind kind, const char *topic,
                      const json_t *value, const char *receipt)
{
    char *text = value ? json_dumps(value, JSON_LINE) : NULL;
    if (text || !value)
        mqtt_client_publish(publisher->client, kind, topic, text ? text : "", receipt);
    free(text);
}

static void send_config(void *context, const char *id, const json_t *config)
{
    struct publisher *publisher = context;
    char topic[TOPIC_BYTES];
    snprintf(topic, sizeof topic, "%s/device/%s/config", publisher->options.discovery->prefix, id);
    send_json(publisher, MQTT_RETAINED, topic, config, NULL);
}

static void on_message(void *context, const char *topic, const char *payload, size_t size,
                       bool is_retained)
{
    (void)size;
    struct publisher *publisher = context;
    const struct publisher_options *options = &publisher->options;
    if (strcmp(topic, options->discovery->birth_topic) == 0) {
        bool is_online = strcmp(payload, "online") == 0;
        publisher->homeassistant = is_online ? PRESENCE_ONLINE : PRESENCE_OFFLINE;
        if (is_online && !is_retained)
            publisher->was_born = true;
        return;
    }
    size_t length = strlen(publisher->request_filter) - 1;
    /* A retained request would be carried out again on every connection. */
    if (!is_retained && strncmp(topic, publisher->request_filter, length) == 0)
        options->on_request(options->context, topic + length, payload);
}

static void on_delivered(void *context, const char *receipt)
{
    const struct publisher *publisher = context;
    publisher->options.on_alert_delivered(publisher->options.context, receipt);
}

static struct mqtt_client *new_client(struct publisher *publisher, struct error *err)
{
    const struct publisher_options *options = &publisher->options;
    snprintf(publisher->root, TOPIC_BYTES, "%s/%s", options->base_topic,
             options->is_receiver ? "receiver" : "bridge");
    if (options->is_receiver)
        topic_append_level(publisher->root, options->name);
    snprintf(publisher->presence_topic, TOPIC_BYTES, "%s/availability", publisher->root);
    snprintf(publisher->request_filter, TOPIC_BYTES, "%s/request/+", publisher->root);
    publisher->subscriptions[0] = publisher->request_filter;
    publisher->subscriptions[1] = options->discovery->birth_topic;
    struct mqtt_client_options client = {
        .settings = options->broker,
        .presence_topic = publisher->presence_topic,
        .subscriptions = publisher->subscriptions,
        .subscription_count = options->is_receiver ? 0 : 1 + options->discovery->is_on,
        .is_lossless = options->is_replay,
        .is_held = true,
        .log = options->log,
        .context = publisher,
        .on_message = on_message,
        .on_delivered = on_delivered,
    };
    return mqtt_client_new(&client, err);
}

struct publisher *publisher_new(const struct publisher_options *options, struct error *err)
{
    struct publisher *publisher = calloc(1, sizeof *publisher);
    if (!publisher) {
        error_set(err, "out of memory");
        return NULL;
    }
    publisher->options = *options;
    publisher->held_events = json_array();
    publisher->heard_alerts = json_array();
    if (options->discovery->is_on && !options->is_receiver)
        publisher->announcer = announcer_new(&(struct announcer_sink){publisher, send_config});
    publisher->client = new_client(publisher, err);
    if (publisher->client)
        return publisher;
    publisher_free(publisher);
    return NULL;
}

void publisher_free(struct publisher *publisher)
{
    if (!publisher)
        return;
    mqtt_client_free(publisher->client);
    announcer_free(publisher->announcer);
    json_decref(publisher->held_events);
    json_decref(publisher->heard_alerts);
    json_decref(publisher->status);
    free(publisher);
}

struct mqtt_client *publisher_client(const struct publisher *publisher)
{
    return publisher->client;
}

const char *publisher_homeassistant(const struct publisher *publisher)
{
    static const char *const names[] = {NULL, "online", "offline"};
    return names[atomic_load(&publisher->homeassistant)];
}

static void release_events(struct publisher *publisher, int64_t now_ms)
{
    for (json_t *held; (held = json_array_get(publisher->held_events, 0));) {
        if (json_integer_value(json_array_get(held, 0)) > now_ms)
            return;
        const char *receipt = json_string_value(json_array_get(held, 3));
        send_json(publisher, receipt ? MQTT_ASSURED : MQTT_PERISHABLE,
                  json_string_value(json_array_get(held, 1)), json_array_get(held, 2), receipt);
        json_array_remove(publisher->held_events, 0);
    }
}

/* An event with a receipt is an alert, and worth having however late. */
static void send_event(struct publisher *publisher, const struct device *device, const char *topic,
                       json_t *payload, const char *receipt)
{
    int64_t due_ms = 0, now_ms = clock_steady_ms();
    if (publisher->announcer && !publisher->options.is_replay) {
        char id[DISCOVERY_ID_BYTES];
        discovery_device_id(publisher->options.base_topic, device, id);
        due_ms = announcer_listening_ms(publisher->announcer, id);
    }
    bool is_full = json_array_size(publisher->held_events) >= MOST_HELD_EVENTS;
    release_events(publisher, is_full ? INT64_MAX : now_ms);
    if (due_ms > now_ms)
        json_array_append_new(publisher->held_events,
                              json_pack("[I, s, o, s?]", (json_int_t)due_ms, topic,
                                        json_deep_copy(payload), receipt));
    else
        send_json(publisher, receipt ? MQTT_ASSURED : MQTT_PERISHABLE, topic, payload, receipt);
}

void publisher_tick(struct publisher *publisher)
{
    int64_t now_ms = clock_steady_ms();
    if (publisher->announcer)
        announcer_tick(publisher->announcer, now_ms);
    release_events(publisher, now_ms);
    if (!publisher->republish_ms && atomic_exchange(&publisher->was_born, false))
        publisher->republish_ms = now_ms + BIRTH_PAUSE_MS;
    if (publisher->republish_ms && now_ms >= publisher->republish_ms) {
        log_info(publisher->options.log, "Home Assistant has started; announcing everything again");
        mqtt_client_republish(publisher->client);
        publisher->republish_ms = 0;
    }
}

void publisher_flush(struct publisher *publisher)
{
    int64_t later_ms = clock_steady_ms() + ANNOUNCER_GAP_MS;
    while (publisher->announcer && announcer_tick(publisher->announcer, later_ms))
        later_ms += ANNOUNCER_GAP_MS;
    release_events(publisher, INT64_MAX);
}

void publisher_announce_gateway(struct publisher *publisher, bool has_alerts, bool is_remembered)
{
    const struct publisher_options *options = &publisher->options;
    char id[DISCOVERY_ID_BYTES];
    discovery_device_id(options->base_topic, NULL, id);
    if (publisher->announcer)
        announcer_offer(publisher->announcer, id,
                        discovery_of_gateway(options->base_topic, options->name, has_alerts),
                        is_remembered, clock_steady_ms());
}

static void retain(struct publisher *publisher, const struct device *device, const char *leaf,
                   const char *text)
{
    char topic[TOPIC_BYTES];
    discovery_device_topic(publisher->options.base_topic, device, leaf, topic);
    mqtt_client_publish(publisher->client, MQTT_RETAINED, topic, text, NULL);
}

void publisher_update(struct publisher *publisher, const struct update *update, bool is_remembered)
{
    const char *base_topic = publisher->options.base_topic;
    const struct device *device = &update->device;
    char id[DISCOVERY_ID_BYTES], topic[TOPIC_BYTES];
    switch (update->kind) {
    case UPDATE_ANNOUNCE:
        discovery_device_id(base_topic, device, id);
        if (publisher->announcer)
            announcer_offer(publisher->announcer, id, discovery_of_device(base_topic, device),
                            is_remembered, clock_steady_ms());
        break;
    case UPDATE_WITHDRAW:
        discovery_device_id(base_topic, device, id);
        if (publisher->announcer)
            announcer_withdraw(publisher->announcer, id);
        retain(publisher, device, "state", "");
        retain(publisher, device, "availability", "");
        break;
    case UPDATE_AVAILABILITY:
        retain(publisher, device, "availability", update->is_online ? "online" : "offline");
        break;
    case UPDATE_STATE:
        discovery_device_topic(base_topic, device, "state", topic);
        send_json(publisher, MQTT_RETAINED, topic, update->payload, NULL);
        break;
    case UPDATE_EVENT:
        discovery_device_topic(base_topic, device, "event", topic);
        send_event(publisher, device, topic, update->payload, NULL);
        break;
    case UPDATE_READING:
        break;
    }
}

void publisher_status(struct publisher *publisher, const json_t *status)
{
    char topic[TOPIC_BYTES];
    snprintf(topic, sizeof topic, "%s/status", publisher->root);
    json_t *copy = json_deep_copy(status);
    json_decref(publisher->status);
    publisher->status = copy;
    if (publisher->options.is_receiver)
        json_object_set(copy, "heard_alerts", publisher->heard_alerts);
    if (copy)
        send_json(publisher, MQTT_RETAINED, topic, copy, NULL);
}

static void retain_heard_alert(struct publisher *publisher, const json_t *line)
{
    if (json_array_size(publisher->heard_alerts) == MOST_HEARD_ALERTS)
        json_array_remove(publisher->heard_alerts, 0);
    json_array_append_new(publisher->heard_alerts,
                          json_pack("{sO sO*}", "header", json_object_get(line, "header"), "time",
                                    json_object_get(line, "time")));
    publisher_status(publisher, publisher->status);
}

void publisher_heard(struct publisher *publisher, const char *input, const json_t *line)
{
    bool is_receiver = publisher->options.is_receiver;
    char topic[TOPIC_BYTES];
    snprintf(topic, sizeof topic, "%s/heard",
             is_receiver ? publisher->root : publisher->options.base_topic);
    topic_append_level(topic, input);
    /* A receiver's lines become the gateway's alerts and presses, and are treated as those are. */
    const char *model = json_string_value(json_object_get(line, "model"));
    bool is_alert = model && strcmp(model, "SAME") == 0 && json_object_get(line, "header");
    if (is_receiver && is_alert) /* first, so that a gateway that comes between has one of them */
        retain_heard_alert(publisher, line);
    enum mqtt_kind kind = !is_receiver ? MQTT_PLAIN : is_alert ? MQTT_ASSURED : MQTT_PERISHABLE;
    send_json(publisher, kind, topic, line, NULL);
}

void publisher_alert(struct publisher *publisher, json_t *alert)
{
    char topic[TOPIC_BYTES];
    snprintf(topic, sizeof topic, "%s/alert/event", publisher->options.base_topic);
    const char *id = json_string_value(json_object_get(alert, "id"));
    send_event(publisher, NULL, topic, alert, id ? id : "");
}

void publisher_active_alerts(struct publisher *publisher, const json_t *active)
{
    char topic[TOPIC_BYTES];
    snprintf(topic, sizeof topic, "%s/alert/active", publisher->options.base_topic);
    send_json(publisher, MQTT_RETAINED, topic, active, NULL);
}

void publisher_response(struct publisher *publisher, const char *verb, const json_t *response)
{
    char topic[TOPIC_BYTES];
    snprintf(topic, sizeof topic, "%s/response", publisher->root);
    topic_append_level(topic, verb);
    send_json(publisher, MQTT_PLAIN, topic, response, NULL);
}
