/* Requests over MQTT, among the readings that they are about. A line is a reading as JSON, a number
 * of seconds that pass, or a verb and its payload. */
#include "app/request_payload.h"
#include "fuzz.h"
#include "input/event_json.h"
#include "output/discovery.h"
#include "sensors/registry.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_PAUSE_S 10000000

static void on_update(void *context, const struct update *update)
{
    (void)context;
    REQUIRE(update->device.key[0] && !strpbrk(update->device.key, "/+# "));
    if (update->payload)
        fuzz_require_json(json_incref(update->payload));
    for (size_t i = 0; i < update->device.field_count; i++)
        for (const char *c = update->device.fields[i].key; *c; c++)
            REQUIRE(isalnum((unsigned char)*c) || *c == '_');
    if (update->kind == UPDATE_ANNOUNCE)
        fuzz_require_json(discovery_of_device("radio2mqtt", &update->device));
}

static void request(struct registry *registry, char *line, struct moment now)
{
    const char *verb = strsep(&line, " ");
    struct error err = {""};
    json_t *arguments = NULL, *result = NULL;
    if (request_payload_parse(line ? line : "", &arguments, &err))
        result = registry_request(registry, verb, arguments, now, &err);
    REQUIRE(result || err.text[0]);
    if (result)
        fuzz_require_json(result);
    json_decref(arguments);
}

static struct registry_settings house(void)
{
    static const char *const members[] = {"porch", "gauge"};
    static const struct sensor_settings sensors[] = {
        {"porch", "Nexus-TH", "1", "10", .altitude_m = 100},
        {"gauge", "AlectoV1-Rain", .altitude_m = 100},
    };
    static const struct station_settings stations[] = {{"garden", LIST(sensor, members)}};
    struct registry_settings settings = registry_settings_default();
    settings.sensors = sensors;
    settings.sensor_count = COUNT_OF(sensors);
    settings.stations = stations;
    settings.station_count = COUNT_OF(stations);
    return settings;
}

void fuzz_mqtt_request(struct fuzz_case input)
{
    struct registry_settings settings = house();
    struct registry_options options = {.wants_readings = true, .publish = on_update};
    struct moment now = {FUZZ_NOW_MS, 1000};
    struct registry *registry = registry_new(&settings, &options, now, NULL);
    REQUIRE(registry);
    while (input.size) {
        char *line = fuzz_take_line(&input);
        struct heard_event event;
        if (isdigit((unsigned char)*line)) {
            int64_t pause_ms = 1000 * (strtol(line, NULL, 10) % LONGEST_PAUSE_S);
            now = (struct moment){now.wall_ms + pause_ms, now.steady_ms + pause_ms};
            registry_tick(registry, now);
        } else if (*line != '{') {
            request(registry, line, now);
        } else if (event_from_json(line, strlen(line), &event, NULL) == EVENT_READING) {
            registry_offer(registry, &event.reading, false, now);
        }
    }
    fuzz_require_json(registry_status(registry));
    fuzz_require_json(registry_sensors(registry));
    fuzz_require_json(registry_stations(registry));
    fuzz_require_json(registry_candidates(registry));
    fuzz_require_json(registry_ignores(registry));
    fuzz_require_json(registry_decisions(registry, NULL));
    registry_finish(registry, now);
    registry_free(registry);
}
