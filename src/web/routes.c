#include "routes.h"

#include "base/json.h"
#include "history_csv.h"
#include "metrics.h"
#include "response.h"
#include "web/assets.h"

#include <string.h>

/* Reading the store takes about this many times the work of a look at memory. */
#define STORE_COST 10

static struct web_answer ask(const struct exchange *exchange, enum web_call call)
{
    struct web_question question = exchange->question;
    struct web_answer answer = {0};
    question.call = call;
    exchange->backend->ask(exchange->backend->context, &question, &answer);
    return answer;
}

static struct web_response refusal(const struct web_answer *answer)
{
    static const unsigned statuses[] = {[WEB_INVALID] = MHD_HTTP_BAD_REQUEST,
                                        [WEB_NOT_FOUND] = MHD_HTTP_NOT_FOUND,
                                        [WEB_UNAVAILABLE] = MHD_HTTP_SERVICE_UNAVAILABLE};
    return response_error(statuses[answer->failure], answer->error.text);
}

static struct web_response as_json(const struct exchange *exchange)
{
    struct web_answer answer = ask(exchange, exchange->question.call);
    return answer.value ? response_json(MHD_HTTP_OK, answer.value) : refusal(&answer);
}

static struct web_response as_health(const struct exchange *exchange)
{
    struct web_answer status = ask(exchange, WEB_STATUS);
    if (!status.value)
        return refusal(&status);
    json_t *health = json_incref(json_object_get(status.value, "health"));
    json_decref(status.value);
    bool is_healthy = json_is_true(json_object_get(health, "healthy"));
    return response_json(is_healthy ? MHD_HTTP_OK : MHD_HTTP_SERVICE_UNAVAILABLE, health);
}

static struct web_response as_metrics(const struct exchange *exchange)
{
    struct web_answer status = ask(exchange, WEB_STATUS);
    if (!status.value)
        return refusal(&status);
    struct web_answer sensors = ask(exchange, WEB_SENSORS);
    char *text = metrics_text(status.value, sensors.value);
    json_decref(status.value);
    json_decref(sensors.value);
    return response_text(MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", text);
}

static struct web_response as_csv(const struct exchange *exchange)
{
    struct web_answer history = ask(exchange, WEB_HISTORY);
    if (!history.value)
        return refusal(&history);
    char name[HISTORY_FILE_NAME_BYTES];
    history_csv_file_name(history.value, name);
    struct web_response response =
        response_text(MHD_HTTP_OK, "text/csv; charset=utf-8", history_csv_text(history.value));
    response_add_header(&response, "Content-Disposition", "attachment; filename=\"%s\"", name);
    json_decref(history.value);
    return response;
}

static struct web_response as_recording(const struct exchange *exchange)
{
    const char *id = json_string_value(json_object_get(exchange->request->query, "id"));
    int fd = id ? exchange->backend->open_recording(exchange->backend->context, id) : -1;
    if (fd < 0)
        return response_error(MHD_HTTP_NOT_FOUND, "No alert with that id has a recording.");
    return response_file("audio/wav", fd, exchange->request->range);
}

static const struct route routes[] = {
    /* Free, so that a flood from elsewhere cannot make a watchdog restart the gateway. */
    {"/healthz", as_health, WEB_STATUS, .cost = 0},
    {"/metrics", as_metrics, WEB_STATUS, .cost = 2},
    {"/api/status", as_json, WEB_STATUS, .cost = 1},
    {"/api/sensors", as_json, WEB_SENSORS, .cost = 1},
    {"/api/candidates", as_json, WEB_CANDIDATES, .cost = 1},
    {"/api/decisions", as_json, WEB_DECISIONS, .cost = 1},
    {"/api/history", as_json, WEB_HISTORY, .cost = STORE_COST},
    {"/api/history.csv", as_csv, WEB_HISTORY, .cost = STORE_COST},
    {"/api/alerts", as_json, WEB_ALERTS, .cost = 1},
    {"/api/recording", as_recording, WEB_ALERTS, .cost = 1},
    {"/api/spectrum", as_json, WEB_SPECTRUM, .cost = 1},

    {"/api/request/adopt", as_json, WEB_REQUEST, "adopt", true, STORE_COST},
    {"/api/request/ignore", as_json, WEB_REQUEST, "ignore", true, STORE_COST},
    {"/api/request/unignore", as_json, WEB_REQUEST, "unignore", true, STORE_COST},
    {"/api/request/rename", as_json, WEB_REQUEST, "rename", true, STORE_COST},
    {"/api/request/replace", as_json, WEB_REQUEST, "replace", true, STORE_COST},
    {"/api/request/forget", as_json, WEB_REQUEST, "forget", true, STORE_COST},
    {"/api/request/permit_join", as_json, WEB_REQUEST, "permit_join", true, STORE_COST},
    {"/api/request/test_alert", as_json, WEB_REQUEST, "test_alert", true, STORE_COST},
    {"/api/tune", as_json, WEB_TUNE, NULL, true, 1},
    {"/api/capture", as_json, WEB_CAPTURE, NULL, true, 1},
    {"/api/settings", as_json, WEB_SETTINGS, NULL, true, 1},
};

const struct route *route_find(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(routes); i++)
        if (strcmp(routes[i].path, path) == 0)
            return &routes[i];
    return NULL;
}

struct web_response route_file(const struct web_request *request)
{
    const char *name = strcmp(request->path, "/") == 0 ? "/index.html" : request->path;
    for (const struct web_asset *asset = web_assets; asset->name; asset++) {
        if (name[0] != '/' || strcmp(asset->name, name + 1) != 0)
            continue;
        bool is_cached = request->if_none_match && strstr(request->if_none_match, asset->etag);
        struct web_response response = {.status = is_cached ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK,
                                        .content_type = asset->content_type,
                                        .bytes = asset->bytes,
                                        .length = asset->length,
                                        .fd = -1};
        response_add_header(&response, "ETag", "%s", asset->etag);
        return response;
    }
    return response_error(MHD_HTTP_NOT_FOUND, "There is no such page or route.");
}
