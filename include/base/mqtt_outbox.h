/* What an MQTT client has yet to send or see acknowledged, and what it gives up when the broker is
 * away or slow. It has no lock, and reads no clock. */
#ifndef BASE_MQTT_OUTBOX_H
#define BASE_MQTT_OUTBOX_H

#include "base/mqtt.h"

#define OUTBOX_MOST_BYTES ((size_t)2 * 1024 * 1024)
#define OUTBOX_MOST_ASSURED 500
#define OUTBOX_WINDOW 64 /* sent and not yet acknowledged; it bounds what paho holds */
#define OUTBOX_PLAIN_LIFE_MS 10000
#define OUTBOX_PERISHABLE_LIFE_MS 3000

struct mqtt_message {
    struct mqtt_message *next;
    enum mqtt_kind kind;
    int64_t queued_ms;
    int token; /* the sender's name for it */
    size_t bytes;
    const char *payload, *receipt;
    char topic[];
};

struct mqtt_outbox;

struct mqtt_outbox *outbox_new(bool is_lossless);
void outbox_free(struct mqtt_outbox *outbox); /* accepts NULL */

void outbox_add(struct mqtt_outbox *outbox, enum mqtt_kind kind, const char *topic,
                const char *payload, const char *receipt, int64_t now_ms);
/* Queues every retained topic again, once nothing else waits. */
void outbox_repeat_retained(struct mqtt_outbox *outbox);

/* Queues every retained topic, oldest first, and then "online" on `presence_topic` if given. */
void outbox_connected(struct mqtt_outbox *outbox, const char *presence_topic, int64_t now_ms);
void outbox_disconnected(struct mqtt_outbox *outbox);

/* The next message to send, which stays the outbox's, or NULL. A perishable one needs an answer
 * from the broker since it was queued, as a hung broker would hand it on whenever it woke; if no
 * answer is on its way, *wants_probe is set. */
struct mqtt_message *outbox_next(struct mqtt_outbox *outbox, int64_t answered_ms, int64_t now_ms,
                                 bool *wants_probe);
/* Gives up the sent message with this token to the caller, who frees it. NULL if there is none. */
struct mqtt_message *outbox_acknowledge(struct mqtt_outbox *outbox, int token);

size_t outbox_pending(const struct mqtt_outbox *outbox);
size_t outbox_unacknowledged(const struct mqtt_outbox *outbox);
uint64_t outbox_dropped(const struct mqtt_outbox *outbox);

#endif
