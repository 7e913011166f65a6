#include "app/web_answers.h"

#include "app/web_changes.h"
#include "base/json.h"

#include <string.h>

static json_t *status_of(struct gateway *gateway)
{
    const struct settings *settings = gateway_settings(gateway);
    json_t *status = gateway_status(gateway);
    json_object_set_new(status, "state_dir", json_of_text(settings->state_dir));
    json_object_set_new(status, "report", json_pack("{s:b}", "mailed", settings->report.is_mailed));
    if (gateway_alerts(gateway)) {
        json_t *active = alert_service_active_json(gateway_alerts(gateway));
        json_object_set(json_object_get(status, "alerts"), "active",
                        json_object_get(active, "alerts"));
        json_decref(active);
    }
    return status;
}

/* A receiver has no registry, and so its lists are empty. */
static json_t *list_of(struct gateway *gateway, json_t *(*list)(const struct registry *registry))
{
    return gateway_registry(gateway) ? list(gateway_registry(gateway)) : json_array();
}

static json_t *decisions_of(struct gateway *gateway, const json_t *arguments)
{
    const char *key = json_string_value(json_object_get(arguments, "key"));
    const struct registry *registry = gateway_registry(gateway);
    return json_pack("{s:o}", "decisions",
                     registry ? registry_decisions(registry, key) : json_array());
}

static json_t *alerts_of(struct gateway *gateway)
{
    return gateway_alerts(gateway) ? alert_service_alerts_json(gateway_alerts(gateway))
                                   : json_pack("{s:[], s:[]}", "alerts", "past");
}

static json_t *prepare_history(struct gateway *gateway, const char *key, struct web_answer *answer)
{
    json_t *sensors = list_of(gateway, registry_sensors), *sensor, *found = NULL;
    size_t at;
    json_array_foreach(sensors, at, sensor)
    {
        if (!found && strcmp(json_text_at(sensor, "key"), key) == 0)
            found = json_pack("{s:s, s:s, s:I}", "key", key, "name", json_text_at(sensor, "name"),
                              "now_ms", (json_int_t)gateway_now(gateway).wall_ms);
    }
    json_decref(sensors);
    if (found) {
        registry_save(gateway_registry(gateway));
    } else {
        answer->failure = WEB_NOT_FOUND;
        error_set(&answer->error, "there is no sensor with the key \"%.100s\"", key);
    }
    return found;
}

static json_t *done(bool is_done)
{
    return is_done ? json_pack("{s:b}", "ok", true) : NULL;
}

static json_t *value_for(struct gateway *gateway, const struct web_question *question,
                         struct web_answer *answer)
{
    json_t *arguments = question->arguments;
    switch (question->call) {
    case WEB_STATUS:
        return status_of(gateway);
    case WEB_SENSORS:
        return json_pack("{s:o, s:o}", "sensors", list_of(gateway, registry_sensors), "stations",
                         list_of(gateway, registry_stations));
    case WEB_CANDIDATES:
        return json_pack("{s:o, s:o}", "candidates", list_of(gateway, registry_candidates),
                         "ignored", list_of(gateway, registry_ignores));
    case WEB_DECISIONS:
        return decisions_of(gateway, arguments);
    case WEB_HISTORY:
        return prepare_history(gateway, json_text_at(arguments, "key"), answer);
    case WEB_ALERTS:
        return alerts_of(gateway);
    case WEB_REQUEST: {
        json_t *result = gateway_request(gateway, question->verb, arguments, &answer->error);
        return result ? json_pack("{s:b, s:o}", "ok", true, "result", result) : NULL;
    }
    case WEB_TUNE:
        return done(web_change_tuning(gateway, arguments, &answer->error));
    case WEB_CAPTURE:
        return done(web_change_capture(gateway, arguments, &answer->error));
    case WEB_SETTINGS:
        return done(web_change_settings(gateway, arguments, &answer->error));
    case WEB_SPECTRUM: /* needs no loop */
        break;
    }
    return NULL;
}

void web_answer_on_loop(struct gateway *gateway, const struct web_question *question,
                        struct web_answer *answer)
{
    answer->value = value_for(gateway, question, answer);
}
