/* What other machines heard: our own receivers, or rtl_433. */
#include "base/mqtt.h"
#include "backends.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/queue.h"
#include "base/text.h"
#include "input/event_json.h"
#include "same/describe.h"
#include "same/header.h"

#include <stdlib.h>
#include <string.h>

#define QUEUED_EVENTS 1024
#define MOST_WARNINGS 5
/* No alert lasts longer. A header has no year, so only the time of hearing shows an old one. */
#define LONGEST_ALERT_MS (100 * 3600000LL)

struct subscription {
    struct input input;
    const struct input_settings *settings;
    struct log *log;
    struct mqtt_client *client;
    struct queue *events;
    _Atomic uint64_t malformed;
    struct heard_event event;
};

static bool ends_in(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && strcmp(text + strlen(text) - strlen(end), end) == 0;
}

/* The start of the topic's level that ends at `end`. */
static const char *level_before(const char *topic, const char *end)
{
    while (end > topic && end[-1] != '/')
        end--;
    return end;
}

/* Names the sender, or returns false for a topic that only a gateway writes. A receiver has no
 * input from the broker, so by taking nothing from any gateway, however wide the filter, no loop
 * forms. */
static bool name_sender(const char *topic, const char *base_topic, char name[READING_NAME_BYTES])
{
    size_t base_length = strlen(base_topic);
    bool is_under_base = strncmp(topic, base_topic, base_length) == 0 && topic[base_length] == '/';
    const char *own_part = is_under_base ? topic + base_length : topic;
    const char *receiver = strstr(own_part, "/receiver/");
    const char *machine = receiver ? receiver + strlen("/receiver/") : NULL;
    const char *heard = machine ? strchr(machine, '/') : NULL;
    name[0] = '\0';
    if (heard && strncmp(heard, "/heard/", 7) == 0 && strstr(own_part, "/heard/") >= receiver) {
        text_append(name, READING_NAME_BYTES, "%.*s/%s", (int)(heard - machine), machine,
                    heard + 7);
        return !is_under_base || receiver == own_part;
    }
    if (is_under_base || strstr(topic, "/heard/") || strstr(topic, "/bridge/") ||
        ends_in(topic, "/state") || ends_in(topic, "/event"))
        return false;
    const char *end = topic + strlen(topic);
    if (ends_in(topic, "/events")) /* rtl_433/HOST/events */
        topic = level_before(topic, end -= strlen("/events"));
    text_append(name, READING_NAME_BYTES, "%.*s", (int)(end - topic), topic);
    return true;
}

/* A receiver's retained status lists its latest alerts. Those still in force may have been missed;
 * the others would only alarm. An alert that is known already does not fire again. */
static void catch_up_on_alerts(struct subscription *subscription, const char *payload, size_t size)
{
    json_t *status = json_loadb(payload, size, 0, NULL), *heard;
    int64_t now_ms = clock_wall_ms(), heard_ms;
    size_t at;
    json_array_foreach(json_object_get(status, "heard_alerts"), at, heard)
    {
        struct heard_event event = {0};
        struct alert alert;
        if (text_copy(event.header, sizeof event.header, json_text_at(heard, "header")) &&
            same_header_parse(event.header, &alert, NULL) &&
            same_times_of(&alert, NULL, now_ms).fits_clock &&
            time_parse(json_text_at(heard, "time"), &heard_ms) &&
            llabs(now_ms - heard_ms) < LONGEST_ALERT_MS)
            queue_push(subscription->events, &event, 0);
    }
    json_decref(status);
}

static void on_message(void *context, const char *topic, const char *payload, size_t size,
                       bool is_retained)
{
    struct subscription *subscription = context;
    const struct input_settings *settings = subscription->settings;
    char sender[READING_NAME_BYTES];
    if (is_retained && strstr(topic, "/receiver/") && ends_in(topic, "/status"))
        catch_up_on_alerts(subscription, payload, size);
    /* A retained event is an old one, and would press a button again at every start. A bare value
     * is from rtl_433's other topics. */
    if (is_retained || !memchr(payload, '{', size) ||
        !name_sender(topic, settings->base_topic, sender))
        return;
    struct heard_event event;
    struct error problem;
    enum event_kind kind = event_from_json(payload, size, &event, &problem);
    if (kind == EVENT_BAD && atomic_fetch_add(&subscription->malformed, 1) < MOST_WARNINGS)
        log_warning(subscription->log, "input \"%s\": a message on %s is skipped: %s",
                    settings->name, topic, problem.text);
    if (kind != EVENT_READING && kind != EVENT_ALERT)
        return;
    memcpy(event.reading.input, sender, sizeof sender);
    queue_push(subscription->events, &event, 0);
}

static void subscription_close(struct input *input)
{
    struct subscription *subscription = (struct subscription *)input;
    mqtt_client_free(subscription->client);
    queue_free(subscription->events);
    free(subscription);
}

static struct input *subscription_open(const struct input_settings *settings, struct log *log,
                                       struct input_error *err)
{
    struct subscription *subscription = input_allocate(sizeof *subscription, err);
    if (!subscription)
        return NULL;
    struct input *input = &subscription->input;
    input->backend = &mqtt_backend;
    input->is_starting = true;
    for (size_t i = 0; i < settings->topic_count; i++)
        text_append(input->description, sizeof input->description, "%s%s", i ? ", " : "",
                    settings->topics[i]);
    subscription->settings = settings;
    subscription->log = log;
    struct mqtt_client_options options = {.settings = settings->broker,
                                          .id_suffix = settings->name,
                                          .subscriptions = settings->topics,
                                          .subscription_count = settings->topic_count,
                                          .context = subscription,
                                          .on_message = on_message};
    input_fail(err, CAUSE_SYSTEM, "out of memory");
    if ((subscription->events = queue_new(sizeof(struct heard_event), QUEUED_EVENTS)) &&
        (subscription->client = mqtt_client_new(&options, &err->error)))
        return input;
    subscription_close(input);
    return NULL;
}

static void note_connection(struct subscription *subscription)
{
    struct input *input = &subscription->input;
    struct mqtt_status status = mqtt_client_status(subscription->client);
    if (mqtt_client_wait(subscription->client, SIZE_MAX, 0)) {
        input->is_starting = false;
        input->trouble.cause = CAUSE_NONE;
    } else if (status.failure != MQTT_FAILURE_NONE) {
        input->trouble.error = status.error;
        input->trouble.cause = status.failure == MQTT_FAILURE_LOST    ? CAUSE_LOST
                               : status.failure == MQTT_FAILURE_LOGIN ? CAUSE_PERMISSION
                                                                      : CAUSE_UNREACHABLE;
    }
    input->lost = queue_drops(subscription->events);
    input->malformed = atomic_load(&subscription->malformed);
}

static enum input_result subscription_read(struct input *input, struct input_block *block,
                                           int wait_ms, struct input_error *err)
{
    (void)err;
    struct subscription *subscription = (struct subscription *)input;
    bool has_event = queue_pop(subscription->events, &subscription->event, wait_ms);
    note_connection(subscription);
    if (has_event)
        event_to_block(&subscription->event, block);
    return has_event ? INPUT_DATA : INPUT_IDLE;
}

const struct input_backend mqtt_backend = {
    .open = subscription_open, .read = subscription_read, .close = subscription_close};
