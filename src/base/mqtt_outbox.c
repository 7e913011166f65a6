#include "base/mqtt_outbox.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#define ANSWER_LIFE_MS 1000

struct list {
    struct mqtt_message *first, *last;
    size_t count, bytes;
};

struct mqtt_outbox {
    bool is_lossless, is_connected, must_repeat;
    struct list waiting, sent;
    size_t assured_count;
    /* Topic: latest payload. Its order is that of first use, so discovery precedes state. */
    json_t *retained;
    uint64_t dropped;
};

static void append(struct list *list, struct mqtt_message *message)
{
    message->next = NULL;
    *(list->last ? &list->last->next : &list->first) = message;
    list->last = message;
    list->count++;
    list->bytes += message->bytes;
}

/* Unlinks the message after `before`, or the first for NULL. */
static struct mqtt_message *take(struct list *list, struct mqtt_message *before)
{
    struct mqtt_message **link = before ? &before->next : &list->first, *message = *link;
    if (!message)
        return NULL;
    *link = message->next;
    if (list->last == message)
        list->last = before;
    list->count--;
    list->bytes -= message->bytes;
    return message;
}

static void append_all(struct list *to, struct list *from)
{
    for (struct mqtt_message *message; (message = take(from, NULL));)
        append(to, message);
}

struct mqtt_outbox *outbox_new(bool is_lossless)
{
    struct mqtt_outbox *outbox = calloc(1, sizeof *outbox);
    if (outbox)
        *outbox = (struct mqtt_outbox){.is_lossless = is_lossless, .retained = json_object()};
    return outbox;
}

void outbox_free(struct mqtt_outbox *outbox)
{
    if (!outbox)
        return;
    append_all(&outbox->waiting, &outbox->sent);
    while (outbox->waiting.first)
        free(take(&outbox->waiting, NULL));
    json_decref(outbox->retained);
    free(outbox);
}

static void enqueue(struct mqtt_outbox *outbox, enum mqtt_kind kind, const char *topic,
                    const char *payload, const char *receipt, int64_t now_ms)
{
    size_t bytes = sizeof(struct mqtt_message) + strlen(topic) + strlen(payload) +
                   (receipt ? strlen(receipt) : 0) + 3;
    struct mqtt_message *message = malloc(bytes);
    if (!message) {
        outbox->dropped++;
        return;
    }
    *message = (struct mqtt_message){.kind = kind, .queued_ms = now_ms, .bytes = bytes};
    char *next = stpcpy(message->topic, topic) + 1;
    message->payload = next;
    next = stpcpy(next, payload) + 1;
    message->receipt = receipt ? memcpy(next, receipt, strlen(receipt) + 1) : NULL;
    outbox->assured_count += kind == MQTT_ASSURED;
    append(&outbox->waiting, message);
}

static void drop_expired(struct mqtt_outbox *outbox, bool only_leading, int64_t now_ms)
{
    struct mqtt_message *before = NULL, *message;
    while (!outbox->is_lossless && (message = before ? before->next : outbox->waiting.first)) {
        int64_t age_ms = now_ms - message->queued_ms;
        if ((message->kind == MQTT_PLAIN && age_ms > OUTBOX_PLAIN_LIFE_MS) ||
            (message->kind == MQTT_PERISHABLE && age_ms > OUTBOX_PERISHABLE_LIFE_MS)) {
            free(take(&outbox->waiting, before));
            outbox->dropped++;
        } else if (only_leading) {
            return;
        } else {
            before = message;
        }
    }
}

void outbox_add(struct mqtt_outbox *outbox, enum mqtt_kind kind, const char *topic,
                const char *payload, const char *receipt, int64_t now_ms)
{
    drop_expired(outbox, true, now_ms);
    /* Plain messages matter least, so they never take the last of the room. */
    size_t most_bytes = kind == MQTT_PLAIN ? OUTBOX_MOST_BYTES / 2 : OUTBOX_MOST_BYTES;
    bool has_room = kind == MQTT_ASSURED ? outbox->assured_count < OUTBOX_MOST_ASSURED
                                         : outbox->waiting.bytes < most_bytes;
    if (kind == MQTT_RETAINED)
        json_object_set_new_nocheck(outbox->retained, topic, json_string_nocheck(payload));
    if (outbox->is_lossless || (has_room && (outbox->is_connected || kind != MQTT_RETAINED)))
        enqueue(outbox, kind, topic, payload, receipt, now_ms);
    else if (kind == MQTT_RETAINED)
        outbox->must_repeat = true;
    else
        outbox->dropped++;
}

void outbox_repeat_retained(struct mqtt_outbox *outbox)
{
    outbox->must_repeat = true;
}

static void enqueue_retained(struct mqtt_outbox *outbox, int64_t now_ms)
{
    const char *topic;
    json_t *payload;
    json_object_foreach(outbox->retained, topic, payload)
        enqueue(outbox, MQTT_RETAINED, topic, json_string_value(payload), NULL, now_ms);
    outbox->must_repeat = false;
}

void outbox_connected(struct mqtt_outbox *outbox, const char *presence_topic, int64_t now_ms)
{
    drop_expired(outbox, false, now_ms);
    /* Events follow the discovery that gives them meaning; but a lossless queue still has older
     * states, which must not follow the latest. */
    struct list events = {0};
    if (!outbox->is_lossless)
        append_all(&events, &outbox->waiting);
    enqueue_retained(outbox, now_ms);
    if (presence_topic)
        enqueue(outbox, MQTT_RETAINED, presence_topic, "online", NULL, now_ms);
    append_all(&outbox->waiting, &events);
    outbox->is_connected = true;
}

void outbox_disconnected(struct mqtt_outbox *outbox)
{
    struct list all = {0};
    size_t sent_count = outbox->sent.count;
    append_all(&all, &outbox->sent);
    append_all(&all, &outbox->waiting);
    struct mqtt_message *message;
    for (size_t i = 0; (message = take(&all, NULL)); i++) {
        /* What was sent may have arrived, and a press is better lost than doubled. */
        bool is_kept = message->kind == MQTT_ASSURED || outbox->is_lossless ||
                       (i >= sent_count && message->kind != MQTT_RETAINED);
        if (is_kept) {
            append(&outbox->waiting, message);
            continue;
        }
        outbox->dropped += message->kind != MQTT_RETAINED;
        free(message);
    }
    outbox->is_connected = false;
}

struct mqtt_message *outbox_next(struct mqtt_outbox *outbox, int64_t answered_ms, int64_t now_ms,
                                 bool *wants_probe)
{
    drop_expired(outbox, true, now_ms);
    if (!outbox->waiting.first && outbox->must_repeat)
        enqueue_retained(outbox, now_ms);
    struct mqtt_message *message = outbox->waiting.first;
    *wants_probe = false;
    if (!message || outbox->sent.count >= OUTBOX_WINDOW)
        return NULL;
    if (message->kind == MQTT_PERISHABLE && !outbox->is_lossless &&
        (answered_ms < message->queued_ms || now_ms - answered_ms > ANSWER_LIFE_MS)) {
        *wants_probe = !outbox->sent.first;
        return NULL;
    }
    append(&outbox->sent, take(&outbox->waiting, NULL));
    return message;
}

struct mqtt_message *outbox_acknowledge(struct mqtt_outbox *outbox, int token)
{
    struct mqtt_message *before = NULL, *message = outbox->sent.first;
    for (; message && message->token != token; message = message->next)
        before = message;
    if (!message)
        return NULL;
    outbox->assured_count -= message->kind == MQTT_ASSURED;
    /* A cleared topic is remembered only until the broker has cleared it too. */
    const char *latest = json_string_value(json_object_get(outbox->retained, message->topic));
    if (!*message->payload && latest && !*latest)
        json_object_del(outbox->retained, message->topic);
    return take(&outbox->sent, before);
}

size_t outbox_pending(const struct mqtt_outbox *outbox)
{
    return outbox->waiting.count + outbox->sent.count +
           (outbox->must_repeat ? json_object_size(outbox->retained) : 0);
}

size_t outbox_unacknowledged(const struct mqtt_outbox *outbox)
{
    return outbox->sent.count;
}

uint64_t outbox_dropped(const struct mqtt_outbox *outbox)
{
    return outbox->dropped;
}
