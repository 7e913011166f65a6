#include "app/web_service.h"

#include "app/gateway.h"
#include "app/web_answers.h"
#include "app/web_status.h"
#include "base/json.h"
#include "sensors/archive.h"
#include "sensors/timeline.h"
#include "web/server.h"

#include <stdlib.h>
#include <string.h>

struct web_service {
    struct web_server *server;
};

struct loop_call {
    const struct web_question *question;
    struct web_answer *answer;
};

static void answer_on_loop(struct gateway *gateway, void *context)
{
    const struct loop_call *call = context;
    web_answer_on_loop(gateway, call->question, call->answer);
}

static void ask_loop(struct gateway *gateway, const struct web_question *question,
                     struct web_answer *answer)
{
    if (gateway_call(gateway, answer_on_loop, &(struct loop_call){question, answer}))
        return;
    answer->failure = WEB_UNAVAILABLE;
    error_set(&answer->error, "the gateway is stopping");
}

static void ask_spectrum(struct gateway *gateway, const json_t *query, struct web_answer *answer)
{
    struct input_runner *runner = gateway_input(gateway, json_text_at(query, "input"));
    if (runner) {
        answer->value =
            input_runner_spectrum(runner, strtoull(json_text_at(query, "after"), NULL, 10));
        return;
    }
    answer->failure = WEB_NOT_FOUND;
    error_set(&answer->error, "there is no input named \"%.60s\"", json_text_at(query, "input"));
}

static int days_in(const char *range)
{
    static const struct {
        const char *name;
        int days;
    } ranges[] = {{"day", 1}, {"week", 7}, {"month", 30}, {"year", 365}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (strcmp(range, ranges[i].name) == 0)
            return ranges[i].days;
    return 0;
}

/* The store is read on the server's thread, so that a year's plot holds up no reading. */
static void ask_history(struct gateway *gateway, const struct web_question *question,
                        struct web_answer *answer)
{
    const char *range = json_text_at(question->arguments, "range");
    range = range[0] ? range : "day";
    if (days_in(range) == 0) {
        error_set(&answer->error, "range must be day, week, month or year");
        return;
    }
    ask_loop(gateway, question, answer);
    json_t *sensor = answer->value;
    if (!sensor)
        return;

    int64_t to_ms = json_integer_value(json_object_get(sensor, "now_ms"));
    int64_t from_ms = to_ms - days_in(range) * DAY_MS;
    struct archive *archive = archive_open(gateway_settings(gateway)->state_dir, &answer->error);
    answer->failure = WEB_UNAVAILABLE;
    answer->value = archive ? archive_history(archive, json_text_at(sensor, "key"), from_ms, to_ms,
                                              0, &answer->error)
                            : NULL;
    archive_close(archive);
    json_object_update_new(answer->value,
                           json_pack("{s:s, s:s, s:I, s:I}", "name", json_text_at(sensor, "name"),
                                     "range", range, "from_ms", (json_int_t)from_ms, "to_ms",
                                     (json_int_t)to_ms));
    json_decref(sensor);
}

static void ask(void *gateway, const struct web_question *question, struct web_answer *answer)
{
    if (question->call == WEB_SPECTRUM)
        ask_spectrum(gateway, question->arguments, answer);
    else if (question->call == WEB_HISTORY)
        ask_history(gateway, question, answer);
    else
        ask_loop(gateway, question, answer);
    if (question->call == WEB_STATUS && answer->value)
        web_status_add_judgement(answer->value);
}

static int open_recording(void *gateway, const char *alert_id)
{
    return alert_recording_open(gateway_settings(gateway)->state_dir, alert_id);
}

struct web_service *web_service_start(struct gateway *gateway, const struct web_settings *settings,
                                      struct error *err)
{
    struct web_service *service = calloc(1, sizeof *service);
    if (!service) {
        error_set(err, "out of memory");
        return NULL;
    }
    service->server =
        web_server_start(settings, (struct web_backend){ask, open_recording, gateway}, err);
    if (service->server)
        return service;
    free(service);
    return NULL;
}

const char *web_service_url(const struct web_service *service)
{
    return web_server_url(service->server);
}

void web_service_stop(struct web_service *service)
{
    if (service)
        web_server_stop(service->server);
    free(service);
}
