/* What other threads ask of the loop: the page's calls, and requests over MQTT. */
#include "app/request_payload.h"
#include "base/json.h"
#include "base/text.h"
#include "gateway_parts.h"

#include <stdlib.h>
#include <string.h>

bool gateway_call(struct gateway *gateway, void (*call)(struct gateway *gateway, void *context),
                  void *context)
{
    sem_t done;
    sem_init(&done, 0, 0);
    bool is_queued =
        queue_push(gateway->errands, &(struct errand){call, context, &done}, WAIT_FOREVER);
    gateway_wake(gateway);
    while (is_queued && sem_wait(&done) != 0) {
    }
    sem_destroy(&done);
    return is_queued;
}

/* On the broker's thread, so it touches nothing of the loop's. */
static void refuse_as_busy(struct gateway *gateway, const char *verb, const char *payload)
{
    json_t *arguments = NULL;
    request_payload_parse(payload, &arguments, NULL);
    json_t *response =
        json_pack("{s:O*, s:b, s:s}", "transaction", json_object_get(arguments, "transaction"),
                  "ok", false, "error", "too many requests are waiting; try again");
    publisher_response(gateway->publisher, verb, response);
    json_decref(response);
    json_decref(arguments);
}

void gateway_on_request(void *context, const char *verb, const char *payload)
{
    struct gateway *gateway = context;
    struct errand errand = {.payload = strdup(payload)};
    text_copy(errand.verb, sizeof errand.verb, verb);
    if (!errand.payload || !queue_push(gateway->errands, &errand, 0)) {
        refuse_as_busy(gateway, verb, payload);
        free(errand.payload);
    }
    gateway_wake(gateway);
}

void gateway_on_alert_delivered(void *context, const char *id)
{
    struct gateway *gateway = context;
    char receipt[ALERT_ID_SIZE] = "";
    text_copy(receipt, sizeof receipt, id);
    queue_push(gateway->receipts, receipt, 0);
    gateway_wake(gateway);
}

json_t *gateway_request(struct gateway *gateway, const char *verb, const json_t *arguments,
                        struct error *err)
{
    gateway->requests++;
    if (strcmp(verb, "status") == 0) {
        gateway_publish_status(gateway, true);
        return gateway_status(gateway);
    }
    if (!gateway->registry) {
        error_set(err, gateway->settings->role == ROLE_RECEIVER
                           ? "a receiver keeps no sensors or alerts; ask the gateway"
                           : "the replay has not begun");
        return NULL;
    }
    if (strcmp(verb, "test_alert") == 0)
        return alert_service_send_test(gateway->alerts, gateway_alert_time(gateway));
    json_t *result =
        registry_request(gateway->registry, verb, arguments, gateway_now(gateway), err);
    gateway_publish_status(gateway, false);
    return result;
}

static void answer(struct gateway *gateway, const char *verb, const char *payload)
{
    struct error err;
    json_t *arguments = NULL, *result = NULL, *response = json_object();
    if (request_payload_parse(payload, &arguments, &err)) {
        json_t *transaction = json_object_get(arguments, "transaction");
        if (transaction)
            json_object_set(response, "transaction", transaction);
        json_object_del(arguments, "transaction");
        result = gateway_request(gateway, verb, arguments, &err);
    }
    json_object_set_new(response, "ok", json_boolean(result));
    json_object_set_new(response, result ? "result" : "error",
                        result ? result : json_of_text(err.text));
    if (!result)
        log_debug(gateway->log, "the request %s was refused: %s", verb, err.text);
    publisher_response(gateway->publisher, verb, response);
    json_decref(response);
    json_decref(arguments);
}

void gateway_run_errands(struct gateway *gateway)
{
    char id[ALERT_ID_SIZE];
    while (queue_pop(gateway->receipts, id, 0))
        alert_service_confirm(gateway->alerts, id);
    /* No more than the queue holds, so that a flood of requests cannot hold up the readings. */
    struct errand errand;
    for (int i = 0; i < GATEWAY_MOST_ERRANDS && queue_pop(gateway->errands, &errand, 0); i++) {
        if (errand.call) {
            errand.call(gateway, errand.context);
            sem_post(errand.done);
        } else {
            answer(gateway, errand.verb, errand.payload);
            free(errand.payload);
        }
    }
}
