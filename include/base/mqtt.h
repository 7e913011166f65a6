/* A connection to an MQTT broker that keeps itself up, on a thread of its own. It never makes a
 * caller wait, and its memory is bounded whatever the broker does. Any thread may call it. */
#ifndef BASE_MQTT_H
#define BASE_MQTT_H

#include "base/error.h"
#include "base/log.h"

/* A larger message is cut to one byte more than this, so that its taker can refuse it. */
#define MQTT_MOST_INCOMING_BYTES ((size_t)64 * 1024)

/* Plain data; the texts belong to whoever filled it. All but `url` may be NULL. */
struct mqtt_settings {
    const char *url; /* mqtt://, mqtts://, ws:// or wss://, with a port and no login */
    const char *username;
    const char *password;
    const char *client_id; /* NULL makes up a unique one */
    const char *ca_file;   /* NULL trusts the system's authorities */
    const char *cert_file, *key_file, *key_password;
    bool is_insecure; /* checks neither the broker's certificate nor its name */
    int keepalive_s;  /* above 0 */
};

enum mqtt_failure {
    MQTT_FAILURE_NONE,
    MQTT_FAILURE_NAME,        /* the host's name is unknown */
    MQTT_FAILURE_UNREACHABLE, /* nothing listens there */
    MQTT_FAILURE_TLS,
    MQTT_FAILURE_LOGIN,
    MQTT_FAILURE_REFUSED, /* for another reason than the login */
    MQTT_FAILURE_SILENT,  /* something listens, but does not answer as a broker */
    MQTT_FAILURE_LOST,
};

struct mqtt_status {
    bool is_connected;
    enum mqtt_failure failure; /* none while connected, and until the first attempt has ended */
    struct error error;        /* the cause and the cure */
    uint64_t connects, published, dropped;
    size_t pending; /* messages that the broker has yet to acknowledge */
};

/* What becomes of a message while the broker is away. All are sent with QoS 1. */
enum mqtt_kind {
    MQTT_RETAINED,   /* a topic's latest is sent on every connection; "" clears the topic */
    MQTT_PLAIN,      /* dropped after some seconds */
    MQTT_PERISHABLE, /* the same, and sent only to a broker that has just answered */
    MQTT_ASSURED,    /* kept until it is acknowledged */
};

/* What the pointers point at outlasts the client. Only `settings` is required. */
struct mqtt_client_options {
    const struct mqtt_settings *settings;
    const char *id_suffix; /* tells a second client apart if the user fixed the client id */
    /* Retains "online" while connected, and "offline" after that, by a will if need be. */
    const char *presence_topic;
    const char *const *subscriptions;
    size_t subscription_count;
    bool is_lossless; /* drop nothing; the caller bounds `pending` with mqtt_client_wait() */
    bool is_held;     /* connect only after mqtt_client_start() */
    struct log *log;  /* gets each change of the connection */

    /* These must return quickly, as they hold up every client of the process. on_delivered may not
     * call the client. */
    void *context;
    /* The payload ends with a NUL that `size` does not count. */
    void (*on_message)(void *context, const char *topic, const char *payload, size_t size,
                       bool is_retained);
    void (*on_delivered)(void *context, const char *receipt);
};

struct mqtt_client;

/* Call before the program starts a thread or uses TLS. It takes HTTP proxies out of paho's sight,
 * and makes it safe to exit while paho's threads are ending. */
void mqtt_prepare_process(void);

/* Returns at once; a broker that cannot be reached shows in the status, and is tried again. */
struct mqtt_client *mqtt_client_new(const struct mqtt_client_options *options, struct error *err);
/* Lets a client that was made with `is_held` connect. */
void mqtt_client_start(struct mqtt_client *client);
/* Says "offline" and disconnects, within a few seconds. What is pending is lost. Accepts NULL. */
void mqtt_client_free(struct mqtt_client *client);

/* Copies what it needs. A `receipt` that is not NULL goes to on_delivered when the broker has the
 * message. */
void mqtt_client_publish(struct mqtt_client *client, enum mqtt_kind kind, const char *topic,
                         const char *payload, const char *receipt);
/* Sends every retained topic again. */
void mqtt_client_republish(struct mqtt_client *client);

struct mqtt_status mqtt_client_status(struct mqtt_client *client);
/* Waits until it is connected and subscribed, with at most `most_pending` messages pending. */
bool mqtt_client_wait(struct mqtt_client *client, size_t most_pending, int64_t timeout_ms);

#endif
