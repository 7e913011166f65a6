/* The gateway's account of itself. */
#include "app/report_service.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"
#include "gateway_parts.h"
#include "version.h"

#include <string.h>

#define STATUS_EVERY_MS 30000

static const char *text_in(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static json_t *count_of(uint64_t count)
{
    return json_integer((json_int_t)count);
}

static void add_problem(json_t *problems, const char *place, const char *name, const char *text)
{
    if (!text || !*text)
        return;
    char sentence[2 * sizeof(struct error)] = "";
    if (place)
        text_append(sentence, sizeof sentence, name ? "%s \"%s\": " : "%s: ", place, name);
    text_append(sentence, sizeof sentence, "%s", text);
    json_array_append_new(problems, json_of_text(sentence));
}

/* Adds the `error` of each item in a list. */
static void add_problems(json_t *problems, const json_t *items, const char *place)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);
        const char *name = text_in(item, "name");
        add_problem(problems, place, name ? name : text_in(item, "type"), text_in(item, "error"));
    }
}

static json_t *list_problems(const struct gateway *gateway, const json_t *status)
{
    json_t *problems = json_array(), *alerts = json_object_get(status, "alerts");
    add_problems(problems, json_object_get(status, "inputs"), "input");
    add_problem(problems, NULL, NULL, text_in(json_object_get(status, "broker"), "error"));
    add_problem(problems, NULL, NULL, gateway->state_dir_problem.text);
    if (gateway->registry)
        add_problem(problems, NULL, NULL, registry_problem(gateway->registry));
    add_problems(problems, json_object_get(status, "outputs"), "output");
    add_problem(problems, "alerts", NULL, text_in(alerts, "problem_reason"));
    add_problem(problems, "alerts", NULL, text_in(alerts, "store_error"));
    add_problems(problems, json_object_get(alerts, "forwarders"), "forwarder");
    add_problem(problems, "SIP", NULL, text_in(json_object_get(alerts, "sip"), "error"));
    add_problem(problems, "the weekly report", NULL, report_service_error(gateway->reports));
    add_problem(problems, NULL, NULL, gateway->reload_problem.text);
    add_problem(problems, NULL, NULL, gateway->web_problem.text);
    return problems;
}

static json_t *describe_broker(const struct gateway *gateway, const struct mqtt_status *broker)
{
    return json_pack("{s:o, s:b, s:o, s:o, s:o, s:o, s:o}", "url",
                     json_of_text(gateway->settings->broker.url), "connected", broker->is_connected,
                     "error", json_of_text(broker->failure ? broker->error.text : NULL), "connects",
                     count_of(broker->connects), "published", count_of(broker->published),
                     "pending", count_of(broker->pending), "dropped", count_of(broker->dropped));
}

static void add_parts(struct gateway *gateway, json_t *status, const struct mqtt_status *broker)
{
    const struct settings *settings = gateway->settings;
    bool is_healthy = broker->is_connected;
    uint64_t dropped =
        broker->dropped + intake_dropped(gateway->intake) + queue_drops(gateway->errands);
    json_t *inputs = json_array(), *outputs = json_array();
    for (size_t i = 0; i < settings->inputs.count; i++) {
        struct input_runner *runner = intake_runner(gateway->intake, i);
        is_healthy &= input_runner_is_healthy(runner);
        json_array_append_new(inputs, input_runner_status(runner));
    }
    for (size_t i = 0; i < gateway->output_count; i++) {
        json_t *output = gateway->outputs[i]->status(gateway->outputs[i]);
        dropped += (uint64_t)json_integer_value(json_object_get(output, "dropped"));
        json_array_append_new(outputs, output);
    }
    json_object_set_new(status, "healthy", json_boolean(is_healthy));
    json_object_set_new(status, "broker", describe_broker(gateway, broker));
    json_object_set_new(status, "homeassistant",
                        json_pack("{s:b, s:s?}", "discovery", settings->discovery.is_on, "status",
                                  publisher_homeassistant(gateway->publisher)));
    json_object_set_new(status, "inputs", inputs);
    json_object_set_new(status, "outputs", outputs);
    json_object_set_new(status, "sensors",
                        gateway->registry ? registry_status(gateway->registry) : json_null());
    json_object_set_new(status, "alerts",
                        gateway->alerts ? alert_service_status_json(gateway->alerts) : json_null());
    json_object_set_new(status, "counters",
                        json_pack("{s:o, s:o, s:o, s:o}", "transmissions",
                                  count_of(gateway->transmissions), "dropped", count_of(dropped),
                                  "requests", count_of(gateway->requests), "reloads",
                                  count_of(gateway->reloads)));
}

json_t *gateway_status(struct gateway *gateway)
{
    const struct settings *settings = gateway->settings;
    char time[TIME_TEXT_BYTES];
    time_format(gateway_now(gateway).wall_ms, time);
    json_t *status =
        json_pack("{s:s, s:o, s:s, s:s, s:I, s:b, s:s}", "version", RADIO2MQTT_VERSION, "name",
                  json_of_text(settings->name), "role", role_names[settings->role], "time", time,
                  "uptime_s", (json_int_t)(clock_steady_ms() - gateway->started_ms) / 1000,
                  "replay", gateway->is_replay, "log_level", log_level_name(gateway->log->level));
    struct mqtt_status broker = mqtt_client_status(publisher_client(gateway->publisher));
    add_parts(gateway, status, &broker);
    json_object_set_new(status, "problems", list_problems(gateway, status));
    return status;
}

/* What should not wait for the next regular status. */
static json_t *gist_of(const json_t *status)
{
    const json_t *sensors = json_object_get(status, "sensors");
    return json_pack("[O?, I, O?, O?, O?, O?, O?]", json_object_get(status, "healthy"),
                     (json_int_t)json_array_size(json_object_get(status, "problems")),
                     json_object_get(status, "homeassistant"),
                     json_object_get(sensors, "permit_join"), json_object_get(sensors, "sensors"),
                     json_object_get(sensors, "online"), json_object_get(sensors, "candidates"));
}

void gateway_publish_status(struct gateway *gateway, bool is_forced)
{
    /* Home Assistant's templates need the sensors' counters. */
    if (!gateway->has_begun)
        return;
    int64_t now_ms = clock_steady_ms();
    json_t *status = gateway_status(gateway), *gist = gist_of(status);
    if (is_forced || !json_equal(gist, gateway->status_gist) ||
        now_ms - gateway->status_ms >= STATUS_EVERY_MS) {
        publisher_status(gateway->publisher, status);
        gateway->status_ms = now_ms;
    }
    json_decref(gateway->status_gist);
    gateway->status_gist = gist;
    json_decref(status);
}
