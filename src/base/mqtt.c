/* The client's thread: connect, send what the outbox gives, and start again when that ends. */
#include "base/mqtt.h"

#include "base/clock.h"
#include "mqtt_link.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define FIRST_RETRY_MS 250
#define LAST_RETRY_MS 4000 /* short, as an alert may be waiting */
#define FAREWELL_MS 1500

enum link_state { STATE_DOWN, STATE_CONNECTING, STATE_UP };

/* The thread holds the lock, except while it waits or calls out. */
struct mqtt_client {
    struct mqtt_client_options options;
    struct mqtt_link *link;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;

    struct mqtt_outbox *outbox;
    struct mqtt_status status;
    enum link_state state;
    int failure_code;
    bool is_held, is_stopping, is_probing, was_denied;
    int64_t answered_ms, awaited_since_ms;
    int tokens[2 * OUTBOX_WINDOW]; /* acknowledged, and not yet taken from the outbox */
    size_t token_count;
};

static void lock(struct mqtt_client *client)
{
    pthread_mutex_lock(&client->lock);
}

static void unlock(struct mqtt_client *client)
{
    pthread_mutex_unlock(&client->lock);
}

static void wake_and_unlock(struct mqtt_client *client)
{
    pthread_cond_broadcast(&client->changed);
    unlock(client);
}

/* False once the deadline has passed. */
static bool wait_until(struct mqtt_client *client, int64_t deadline_ms)
{
    struct timespec time = {(time_t)(deadline_ms / 1000), (long)(deadline_ms % 1000 * 1000000)};
    return pthread_cond_timedwait(&client->changed, &client->lock, &time) == 0;
}

static bool call_link(struct mqtt_client *client, bool (*call)(struct mqtt_link *link))
{
    unlock(client);
    bool is_done = call(client->link);
    lock(client);
    return is_done;
}

static void on_news(void *context, enum link_news news, int value)
{
    struct mqtt_client *client = context;
    lock(client);
    if (news == LINK_CONNECTED || news == LINK_NOT_CONNECTED || news == LINK_DOWN) {
        client->state = news == LINK_CONNECTED ? STATE_UP : STATE_DOWN;
        client->failure_code = value;
    } else {
        client->answered_ms = client->awaited_since_ms = clock_steady_ms();
        client->is_probing &= news == LINK_ACKNOWLEDGED;
        client->was_denied |= news == LINK_DENIED;
        if (news == LINK_ACKNOWLEDGED && client->token_count < COUNT_OF(client->tokens))
            client->tokens[client->token_count++] = value;
    }
    wake_and_unlock(client);
}

static void on_message(void *context, const char *topic, const char *payload, size_t size,
                       bool is_retained)
{
    struct mqtt_client *client = context;
    const struct mqtt_client_options *options = &client->options;
    if (options->presence_topic && strcmp(topic, options->presence_topic) == 0) {
        /* The will of an earlier connection fires whenever the broker notices its end. */
        lock(client);
        if (!is_retained && strcmp(payload, "offline") == 0 && !client->is_stopping)
            outbox_add(client->outbox, MQTT_RETAINED, topic, "online", NULL, clock_steady_ms());
        wake_and_unlock(client);
    } else if (options->on_message) {
        options->on_message(options->context, topic, payload, size, is_retained);
    }
}

static void report(struct mqtt_client *client, enum mqtt_failure failure, struct error *err)
{
    error_prefix(err, "the broker at %s", client->options.settings->url);
    bool is_new = strcmp(err->text, client->status.error.text) != 0;
    client->status.failure = failure;
    client->status.error = *err;
    wake_and_unlock(client);
    log_write(client->options.log, is_new ? LEVEL_WARNING : LEVEL_DEBUG, "%s", err->text);
    lock(client);
}

static bool open_connection(struct mqtt_client *client)
{
    client->state = STATE_CONNECTING;
    client->failure_code = 0;
    /* paho looks at its own timeout only every few seconds. */
    int64_t deadline_ms = clock_steady_ms() + 3L * LINK_CONNECT_TIMEOUT_S * 1000;
    /* An attempt that we gave up may have succeeded since, and paho would then ignore every further
     * one without a word. */
    if (call_link(client, link_is_connected)) {
        if (client->state == STATE_CONNECTING)
            client->state = STATE_UP;
    } else if (call_link(client, link_connect)) {
        while (client->state == STATE_CONNECTING && !client->is_stopping &&
               wait_until(client, deadline_ms)) {
        }
    }
    if (client->state == STATE_UP || client->is_stopping)
        return client->state == STATE_UP;
    struct error err;
    int code = client->failure_code;
    unlock(client);
    enum mqtt_failure failure = link_explain(client->link, code, &err);
    lock(client);
    report(client, failure, &err);
    return false;
}

static int64_t patience_ms(const struct mqtt_client *client)
{
    return client->options.settings->keepalive_s * INT64_C(1500);
}

static bool subscribe(struct mqtt_client *client, const char *filter)
{
    client->is_probing = true;
    client->was_denied = false;
    unlock(client);
    bool is_asked = link_subscribe(client->link, filter);
    lock(client);
    int64_t deadline_ms = clock_steady_ms() + patience_ms(client);
    while (is_asked && client->is_probing && client->state == STATE_UP && !client->is_stopping &&
           wait_until(client, deadline_ms)) {
    }
    if (client->was_denied)
        log_warning(client->options.log, "the broker does not let us subscribe to %s", filter);
    return !client->is_probing;
}

static bool subscribe_all(struct mqtt_client *client)
{
    const struct mqtt_client_options *options = &client->options;
    for (size_t i = 0; i < options->subscription_count; i++)
        if (!subscribe(client, options->subscriptions[i]))
            return false;
    return !options->presence_topic || subscribe(client, options->presence_topic);
}

static void settle_acknowledged(struct mqtt_client *client)
{
    while (client->token_count) {
        int token = client->tokens[--client->token_count];
        struct mqtt_message *message = outbox_acknowledge(client->outbox, token);
        client->status.published += message != NULL;
        /* With the lock held, so that nobody sees the message gone before its receipt. */
        if (message && message->receipt && client->options.on_delivered)
            client->options.on_delivered(client->options.context, message->receipt);
        free(message);
        pthread_cond_broadcast(&client->changed);
    }
}

/* Sends one message or probe, or waits for a reason to. False if the connection is no good. */
static bool step(struct mqtt_client *client)
{
    int64_t now_ms = clock_steady_ms();
    if (!outbox_unacknowledged(client->outbox) && !client->is_probing)
        client->awaited_since_ms = now_ms;
    if (now_ms - client->awaited_since_ms > patience_ms(client))
        return false;
    bool wants_probe;
    struct mqtt_message *message =
        outbox_next(client->outbox, client->answered_ms, now_ms, &wants_probe);
    if (message) {
        unlock(client);
        bool is_sent = link_send(client->link, message);
        lock(client);
        return is_sent;
    }
    if (wants_probe && !client->is_probing) {
        client->is_probing = true;
        return call_link(client, link_probe);
    }
    wait_until(client, now_ms + 500);
    return true;
}

static void serve(struct mqtt_client *client)
{
    const char *presence_topic = client->options.presence_topic;
    client->token_count = 0;
    client->status = (struct mqtt_status){.is_connected = true,
                                          .connects = client->status.connects + 1,
                                          .published = client->status.published};
    outbox_connected(client->outbox, presence_topic, clock_steady_ms());
    wake_and_unlock(client);
    log_info(client->options.log, "connected to the broker at %s", client->options.settings->url);
    lock(client);

    while (client->state == STATE_UP && !client->is_stopping && step(client))
        settle_acknowledged(client);
    if (client->is_stopping && presence_topic) {
        /* A clean disconnection discards the will. */
        int64_t now_ms = clock_steady_ms();
        outbox_add(client->outbox, MQTT_RETAINED, presence_topic, "offline", NULL, now_ms);
        while (client->state == STATE_UP && outbox_pending(client->outbox) &&
               clock_steady_ms() < now_ms + FAREWELL_MS && step(client))
            settle_acknowledged(client);
    }
    settle_acknowledged(client);
    client->status.is_connected = false;
}

static void close_connection(struct mqtt_client *client)
{
    bool has_said_all = !outbox_pending(client->outbox);
    outbox_disconnected(client->outbox);
    if (!client->is_stopping) {
        struct error err;
        error_set(&err, client->state == STATE_UP ? "it has stopped answering; connecting again"
                                                  : "the connection was lost; connecting again");
        report(client, MQTT_FAILURE_LOST, &err);
    } else if (!has_said_all) {
        return; /* leaving without a word lets the will say "offline" */
    }
    int64_t deadline_ms = clock_steady_ms() + FAREWELL_MS;
    if (client->state == STATE_UP && call_link(client, link_disconnect))
        while (client->state == STATE_UP && wait_until(client, deadline_ms)) {
        }
}

static void *run(void *context)
{
    struct mqtt_client *client = context;
    int64_t retry_ms = FIRST_RETRY_MS;
    lock(client);
    while (client->is_held && !client->is_stopping)
        pthread_cond_wait(&client->changed, &client->lock);
    while (!client->is_stopping) {
        if (open_connection(client)) {
            int64_t since_ms = clock_steady_ms();
            if (subscribe_all(client))
                serve(client);
            close_connection(client);
            if (clock_steady_ms() - since_ms > LAST_RETRY_MS)
                retry_ms = FIRST_RETRY_MS;
        }
        int64_t deadline_ms = clock_steady_ms() + retry_ms;
        while (!client->is_stopping && wait_until(client, deadline_ms)) {
        }
        retry_ms = MIN_OF(retry_ms * 2, LAST_RETRY_MS);
    }
    unlock(client);
    return NULL;
}

static void release(struct mqtt_client *client)
{
    link_free(client->link);
    outbox_free(client->outbox);
    pthread_cond_destroy(&client->changed);
    pthread_mutex_destroy(&client->lock);
    free(client);
}

struct mqtt_client *mqtt_client_new(const struct mqtt_client_options *options, struct error *err)
{
    error_set(err, "no memory or thread for the MQTT client");
    struct mqtt_client *client = calloc(1, sizeof *client);
    if (!client)
        return NULL;
    client->options = *options;
    client->is_held = options->is_held;
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&client->changed, &steady);
    pthread_condattr_destroy(&steady);
    pthread_mutex_init(&client->lock, NULL);
    client->outbox = outbox_new(options->is_lossless);
    client->link = link_new(options, &(struct link_sink){client, on_news, on_message}, err);
    if (client->outbox && client->link && pthread_create(&client->thread, NULL, run, client) == 0)
        return client;
    release(client);
    return NULL;
}

void mqtt_client_start(struct mqtt_client *client)
{
    lock(client);
    client->is_held = false;
    wake_and_unlock(client);
}

void mqtt_client_free(struct mqtt_client *client)
{
    if (!client)
        return;
    lock(client);
    client->is_stopping = true;
    wake_and_unlock(client);
    pthread_join(client->thread, NULL);
    release(client);
}

void mqtt_client_publish(struct mqtt_client *client, enum mqtt_kind kind, const char *topic,
                         const char *payload, const char *receipt)
{
    lock(client);
    outbox_add(client->outbox, kind, topic, payload, receipt, clock_steady_ms());
    wake_and_unlock(client);
}

void mqtt_client_republish(struct mqtt_client *client)
{
    lock(client);
    outbox_repeat_retained(client->outbox);
    wake_and_unlock(client);
}

struct mqtt_status mqtt_client_status(struct mqtt_client *client)
{
    lock(client);
    struct mqtt_status status = client->status;
    status.pending = outbox_pending(client->outbox);
    status.dropped = outbox_dropped(client->outbox);
    unlock(client);
    return status;
}

bool mqtt_client_wait(struct mqtt_client *client, size_t most_pending, int64_t timeout_ms)
{
    int64_t deadline_ms = clock_steady_ms() + timeout_ms;
    bool is_ready;
    lock(client);
    do
        is_ready = client->status.is_connected && outbox_pending(client->outbox) <= most_pending;
    while (!is_ready && timeout_ms > 0 && wait_until(client, deadline_ms));
    unlock(client);
    return is_ready;
}
