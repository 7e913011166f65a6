/* All that goes to the broker, under the topics of docs/topics.md, and what comes back. One thread
 * makes every call. Values are borrowed. */
#ifndef OUTPUT_PUBLISHER_H
#define OUTPUT_PUBLISHER_H

#include "base/mqtt.h"
#include "output/discovery_settings.h"
#include "sensors/update.h"

struct publisher;

/* What the pointers point at outlasts the publisher. */
struct publisher_options {
    const struct mqtt_settings *broker;
    const char *base_topic;
    const char *name;
    const struct discovery_settings *discovery;
    bool is_receiver; /* publishes under receiver/NAME, and takes no requests */
    bool is_replay;
    struct log *log;

    /* Called on other threads, and must not wait. */
    void *context;
    void (*on_request)(void *context, const char *verb, const char *payload);
    void (*on_alert_delivered)(void *context, const char *id);
};

struct publisher *publisher_new(const struct publisher_options *options, struct error *err);
void publisher_free(struct publisher *publisher); /* accepts NULL */

/* For starting it, for its status, and for waiting. */
struct mqtt_client *publisher_client(const struct publisher *publisher);
/* What Home Assistant last said of itself: "online", "offline", or NULL. */
const char *publisher_homeassistant(const struct publisher *publisher);

/* Call at least four times a second. */
void publisher_tick(struct publisher *publisher);
/* Hands the client all that is held back for Home Assistant's sake. */
void publisher_flush(struct publisher *publisher);

/* `is_remembered` marks what was announced in an earlier run too. */
void publisher_announce_gateway(struct publisher *publisher, bool has_alerts, bool is_remembered);
void publisher_update(struct publisher *publisher, const struct update *update, bool is_remembered);

void publisher_status(struct publisher *publisher, const json_t *status);
void publisher_heard(struct publisher *publisher, const char *input, const json_t *line);
void publisher_alert(struct publisher *publisher, json_t *alert);
void publisher_active_alerts(struct publisher *publisher, const json_t *active);
void publisher_response(struct publisher *publisher, const char *verb, const json_t *response);

#endif
