/* The only code that calls paho. One thread makes the calls; paho's threads bring the news. */
#ifndef BASE_MQTT_LINK_H
#define BASE_MQTT_LINK_H

#include "base/mqtt_outbox.h"

#define LINK_CONNECT_TIMEOUT_S 10

enum link_news {
    LINK_CONNECTED,
    LINK_NOT_CONNECTED, /* with the code for link_explain() */
    LINK_DOWN,
    LINK_ANSWERED,     /* to a subscription or a probe */
    LINK_DENIED,       /* a subscription */
    LINK_ACKNOWLEDGED, /* with the message's token */
};

/* paho holds its lock during these, so never call the link with a lock that they take. */
struct link_sink {
    void *context;
    void (*on_news)(void *context, enum link_news news, int value);
    void (*on_message)(void *context, const char *topic, const char *payload, size_t size,
                       bool is_retained);
};

struct mqtt_link;

struct mqtt_link *link_new(const struct mqtt_client_options *options, const struct link_sink *sink,
                           struct error *err);
void link_free(struct mqtt_link *link); /* accepts NULL */

bool link_is_connected(struct mqtt_link *link);

/* Each returns false if no news will follow. */
bool link_connect(struct mqtt_link *link);
bool link_disconnect(struct mqtt_link *link);
bool link_subscribe(struct mqtt_link *link, const char *filter);
bool link_probe(struct mqtt_link *link);
bool link_send(struct mqtt_link *link, struct mqtt_message *message);

/* Why an attempt failed with this code. It may take a few seconds. */
enum mqtt_failure link_explain(struct mqtt_link *link, int code, struct error *err);

#endif
