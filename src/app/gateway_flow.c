/* What the inputs hear goes to the sensors and the alerts, and what those say to the outputs. */
#include "app/line_printer.h"
#include "base/clock.h"
#include "base/json.h"
#include "gateway_parts.h"
#include "same/describe.h"

#include <string.h>

#define STATION_EVERY_MS 15000 /* a gateway takes a minute without one for a lost station */

static void on_update(void *context, const struct update *update)
{
    struct gateway *gateway = context;
    publisher_update(gateway->publisher, update, gateway->is_recalling);
    for (size_t i = 0; i < gateway->output_count; i++)
        gateway->outputs[i]->take(gateway->outputs[i], update);
}

/* Adds the time to the line. */
static void pass_on_heard(struct gateway *gateway, const char *input, json_t *line, int64_t time_ms)
{
    char time[TIME_TEXT_BYTES];
    time_format(time_ms, time);
    json_object_set_new(line, "time", json_string(time));
    if (gateway->settings->publishes_heard)
        publisher_heard(gateway->publisher, input, line);
    struct line_printer *printer = gateway->options.printer;
    if (!printer)
        return;
    if (printer->format == PRINT_TABLE)
        json_object_del(line, "time");
    line_printer_add(printer, line);
    fflush(printer->stream);
}

/* A gateway with no weather radio must not show "safe", so the entities come with the first sign
 * of one. */
static void announce_alerts(struct gateway *gateway)
{
    if (!gateway->announces_alerts)
        publisher_announce_gateway(gateway->publisher, true, false);
    gateway->announces_alerts = true;
}

static void on_alert(void *context, json_t *alert)
{
    struct gateway *gateway = context;
    announce_alerts(gateway);
    publisher_alert(gateway->publisher, alert);
}

static void on_active_alerts(void *context, json_t *active)
{
    struct gateway *gateway = context;
    publisher_active_alerts(gateway->publisher, active);
}

static void on_alert_heard(void *context, const char *input, json_t *line)
{
    json_t *copy = json_copy(line);
    pass_on_heard(context, input, copy, gateway_now(context).wall_ms);
    json_decref(copy);
}

static bool remembers_alerts(struct alert_service *service)
{
    json_t *alerts = alert_service_alerts_json(service);
    bool has_any = json_array_size(json_object_get(alerts, "alerts")) ||
                   json_array_size(json_object_get(alerts, "past"));
    json_decref(alerts);
    return has_any;
}

static bool begin_alerts(struct gateway *gateway, struct error *err)
{
    const struct settings *settings = gateway->settings;
    struct alert_service_options options = {
        .settings = &settings->alerts,
        .state_dir = settings->state_dir,
        .is_replay = gateway->is_replay,
        .log = gateway->log,
        .sink = {on_alert, on_active_alerts, on_alert_heard, gateway},
    };
    gateway->alerts = alert_service_new(&options, gateway_alert_time(gateway), err);
    if (!gateway->alerts)
        return false;
    for (size_t i = 0; i < settings->inputs.count; i++)
        if (settings_is_weather_input(&settings->inputs.items[i]))
            alert_service_watch_input(gateway->alerts, settings->inputs.items[i].name);
    gateway->announces_alerts =
        settings_expects_alerts(settings) || remembers_alerts(gateway->alerts);
    return true;
}

static bool begin_registry(struct gateway *gateway, struct error *err)
{
    const struct settings *settings = gateway->settings;
    struct registry_options options = {
        .state_dir = settings->state_dir,
        .protocols = &settings->decoder,
        .is_replay = gateway->is_replay,
        .log = gateway->log,
        .publish = on_update,
        .context = gateway,
    };
    for (size_t i = 0; i < gateway->output_count; i++)
        options.wants_readings |= gateway->outputs[i]->wants_readings;
    const struct settings *latest = gateway->reloaded ? gateway->reloaded : settings;
    gateway->is_recalling = true;
    gateway->registry = registry_new(&latest->registry, &options, gateway_now(gateway), err);
    gateway->is_recalling = false;
    return gateway->registry != NULL;
}

bool gateway_begin(struct gateway *gateway, struct error *err)
{
    gateway->has_begun = true;
    if (gateway->settings->role == ROLE_RECEIVER)
        return true;
    if (!begin_alerts(gateway, err))
        return false;
    /* First, or Home Assistant would make a nameless device for the sensors to point to. */
    publisher_announce_gateway(gateway->publisher, gateway->announces_alerts, true);
    return begin_registry(gateway, err);
}

static void take_reading(struct gateway *gateway, const struct arrival *arrival)
{
    const struct reading *reading = &arrival->reading;
    gateway->transmissions++;
    /* Before the line for `heard`, so that a contact waits for nothing. */
    if (gateway->registry)
        registry_offer(gateway->registry, reading, input_is_replay(arrival->input),
                       gateway_now(gateway));
    if (!gateway->settings->publishes_heard && !gateway->options.printer)
        return;
    json_t *line = reading_to_json(reading);
    json_object_set_new(line, "offset_s", json_of_rounded((double)reading->offset_us / 1e6, 3));
    if (strcmp(reading->input, arrival->input->name) != 0)
        json_object_set_new(line, "receiver", json_of_text(reading->input));
    pass_on_heard(gateway, arrival->input->name, line, arrival->time_ms);
    json_decref(line);
}

/* A receiver says that it still hears a weather station, so that its gateway can tell when not. */
static void vouch_for_station(struct gateway *gateway, const struct arrival *arrival)
{
    if (!arrival->signal->is_on_air || arrival->input->type == INPUT_FILE ||
        clock_steady_ms() < gateway->next_station_ms)
        return;
    gateway->next_station_ms = clock_steady_ms() + STATION_EVERY_MS;
    json_t *line = json_pack("{s:s, s:s}", "model", "SAME", "signal", ALERT_STATION_SIGNAL);
    publisher_heard(gateway->publisher, arrival->input->name, line);
    json_decref(line);
}

static void take_signal(struct gateway *gateway, const struct arrival *arrival)
{
    if (gateway->alerts) {
        alert_service_offer(gateway->alerts, arrival->input->name, arrival->signal);
        alert_service_tick(gateway->alerts, gateway_alert_time(gateway));
        return;
    }
    if (arrival->signal->kind == ALERT_SIGNAL_STATION)
        vouch_for_station(gateway, arrival);
    json_t *line = same_describe_signal(arrival->signal, NULL, arrival->time_ms);
    if (line)
        pass_on_heard(gateway, arrival->input->name, line, arrival->time_ms);
    json_decref(line);
}

/* False if the replay cannot go on. */
static bool follow_recordings(struct gateway *gateway, int64_t time_ms)
{
    struct error err;
    gateway->replay_ms = MAX_OF(gateway->replay_ms, time_ms);
    if (!gateway->has_begun && !gateway_begin(gateway, &err)) {
        log_error(gateway->log, "%s", err.text);
        gateway->has_failed = true;
        gateway->must_stop = true;
    }
    if (gateway->alerts)
        alert_service_tick(gateway->alerts, gateway_alert_time(gateway));
    return !gateway->must_stop;
}

void gateway_take(struct gateway *gateway, const struct arrival *arrival)
{
    if (arrival->kind == ARRIVAL_END && arrival->has_failed) {
        gateway->has_failed = true;
        return;
    }
    if (gateway->is_replay && !follow_recordings(gateway, arrival->time_ms))
        return;
    if (arrival->kind == ARRIVAL_READING)
        take_reading(gateway, arrival);
    else if (arrival->kind == ARRIVAL_SIGNAL)
        take_signal(gateway, arrival);
}
