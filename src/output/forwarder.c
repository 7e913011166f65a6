#include "output/forwarder.h"

#include "base/queue.h"
#include "base/text.h"
#include "forward.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Few, so that a new warning does not queue behind many retries of lesser alerts. */
#define MOST_OUTSTANDING 3

struct forwarder {
    struct forwarder_setup setup;
    struct queue *alerts, *results;
    size_t outstanding;
    atomic_bool is_stopping;
    pthread_t thread;
};

static void *run(void *context)
{
    static bool (*const ways[])(const struct forward_attempt *, struct error *) = {
        [FORWARDER_CONSOLE] = forward_to_console, [FORWARDER_EMAIL] = forward_by_email,
        [FORWARDER_HTTP] = forward_by_http,       [FORWARDER_SOAP] = forward_by_soap,
        [FORWARDER_SIP] = forward_by_sip,
    };
    struct forwarder *f = context;
    json_t *alert;
    while (queue_pop(f->alerts, &alert, WAIT_FOREVER)) {
        struct forwarder_result result = {0};
        text_copy(result.id, sizeof result.id, json_string_value(json_object_get(alert, "id")));
        struct forward_attempt attempt = {
            .settings = f->setup.settings,
            .values = {alert, f->setup.originator, f->setup.settings->soap_namespace},
            .id = result.id,
            .sip = f->setup.sip,
            .cancel = &f->is_stopping};
        result.is_delivered =
            !f->is_stopping && ways[attempt.settings->type](&attempt, &result.error);
        queue_push(f->results, &result, 0);
        json_decref(alert);
    }
    return NULL;
}

static void release(struct forwarder *f)
{
    queue_free(f->alerts);
    queue_free(f->results);
    free(f);
}

struct forwarder *forwarder_start(const struct forwarder_setup *setup, struct error *err)
{
    struct forwarder *f = calloc(1, sizeof *f);
    if (f) {
        f->setup = *setup;
        f->alerts = queue_new(sizeof(json_t *), MOST_OUTSTANDING);
        f->results = queue_new(sizeof(struct forwarder_result), MOST_OUTSTANDING);
        if (f->alerts && f->results && !pthread_create(&f->thread, NULL, run, f))
            return f;
        release(f);
    }
    error_set(err, "forwarder \"%s\": no memory or thread for it", setup->settings->name);
    return NULL;
}

bool forwarder_offer(struct forwarder *f, const json_t *alert)
{
    json_t *copy = f->outstanding < MOST_OUTSTANDING ? json_deep_copy(alert) : NULL;
    if (!copy)
        return false;
    f->outstanding++;
    return queue_push(f->alerts, &copy, WAIT_FOREVER);
}

bool forwarder_take_result(struct forwarder *f, struct forwarder_result *result)
{
    bool is_taken = f->outstanding && queue_pop(f->results, result, 0);
    f->outstanding -= is_taken;
    return is_taken;
}

bool forwarder_is_busy(const struct forwarder *f)
{
    return f->outstanding > 0;
}

void forwarder_free(struct forwarder *f)
{
    if (!f)
        return;
    f->is_stopping = true;
    queue_close(f->alerts);
    pthread_join(f->thread, NULL);
    release(f);
}
