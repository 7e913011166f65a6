#include "config/sensors.h"

#include "model/quantity.h"
#include "sensors/identity.h"
#include "sensors/timeline.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define LOWEST_PLACE_M (-500)
#define HIGHEST_PLACE_M 9000
#define LARGEST_SETTING 1e12
#define YEAR_MS (366 * DAY_MS)

static bool read_short_text(struct config_node *map, const char *key, size_t size, const char **out)
{
    if (!config_text(map, key, out))
        return false;
    return (**out && strlen(*out) < size) ||
           config_fail(map, key, "must have 1 to %zu bytes", size - 1);
}

static const struct quantity *find_in_any_case(const char *field)
{
    size_t count = 0;
    const struct quantity *table = quantity_table(&count);
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(table[i].key, field) == 0)
            return &table[i];
    return NULL;
}

/* A known field that this one misspells, or names without its unit; else NULL. */
static const char *likely_field(struct config_node *node, const char *field)
{
    size_t count = 0;
    size_t length = strlen(field);
    const struct quantity *table = quantity_table(&count);
    const char **keys = config_alloc(node, count, sizeof *keys);
    for (size_t i = 0; keys && i < count; i++) {
        keys[i] = table[i].key;
        if (strncasecmp(keys[i], field, length) == 0 && keys[i][length] == '_')
            return keys[i];
    }
    return keys ? config_nearest(field, keys, count) : NULL;
}

void config_check_column(struct config_node *map, const char *member, const char *field)
{
    if (quantity_find(field) || strcmp(field, "time") == 0 || strcmp(field, "heard") == 0)
        return;
    /* These are a second member's field in a station, and one receiver's signal. */
    for (const char *rest = field; (rest = strchr(rest, '_'));)
        if (quantity_find(++rest) || strncmp(field, "snr_", 4) == 0)
            return;
    const struct quantity *quantity = find_in_any_case(field);
    const char *likely = quantity ? quantity->key : likely_field(map, field);
    if (likely)
        config_fail(map, member, "no state has \"%s\"; did you mean \"%s\"?", field, likely);
}

static const struct quantity *check_field(struct config_node *node, const char *field)
{
    const struct quantity *quantity = find_in_any_case(field);
    if (!quantity)
        config_check_column(node, NULL, field);
    else if (quantity->kind == QUANTITY_DERIVED)
        config_fail(node, NULL, "is worked out by the gateway; name the field that it comes from");
    return quantity;
}

static void read_calibration(struct config_node *node, struct calibration *calibration)
{
    const struct quantity *quantity = check_field(node, calibration->field);
    calibration->factor = 1;
    config_number(node, config_is_map(node) ? "offset" : NULL, -LARGEST_SETTING, LARGEST_SETTING,
                  &calibration->offset);
    if (config_is_map(node))
        config_number(node, "factor", -LARGEST_SETTING, LARGEST_SETTING, &calibration->factor);
    if (calibration->factor == 0)
        config_fail(node, "factor", "must not be 0");
    if (quantity && (quantity_is_binary(quantity) || quantity->kind == QUANTITY_TEXT))
        config_fail(node, NULL, "is no measurement, and cannot be calibrated");
    if (quantity && quantity->kind == QUANTITY_COUNTER &&
        (calibration->offset != 0 || calibration->factor < 0))
        config_fail(node, NULL, "is a counter, which takes only a factor above 0");
}

static void read_calibrations(struct config_node *map, struct sensor_settings *sensor)
{
    size_t count = config_map_count(map);
    struct calibration *items = count > 0 ? config_alloc(map, count, sizeof *items) : NULL;
    for (size_t i = 0; items && i < count; i++)
        read_calibration(config_map_entry(map, i, &items[i].field), &items[i]);
    sensor->calibrations = items;
    sensor->calibration_count = items ? count : 0;
}

static const struct field_setting *read_fields(struct config_node *map, size_t *count)
{
    *count = config_map_count(map);
    struct field_setting *items = *count > 0 ? config_alloc(map, *count, sizeof *items) : NULL;
    if (!items)
        *count = 0;
    for (size_t i = 0; i < *count; i++) {
        struct field_setting *item = &items[i];
        *item = (struct field_setting){NULL, NAN, NAN, NAN, NAN, NAN};
        struct config_node *node = config_map_entry(map, i, &item->field);
        check_field(node, item->field);
        config_number(node, "min", -LARGEST_SETTING, LARGEST_SETTING, &item->min);
        config_number(node, "max", -LARGEST_SETTING, LARGEST_SETTING, &item->max);
        config_number(node, "max_step", 0, LARGEST_SETTING, &item->max_step);
        config_number(node, "same_within", 0, LARGEST_SETTING, &item->same_within);
        config_number(node, "wraps_at", 0, LARGEST_SETTING, &item->wraps_at);
        if (item->min >= item->max)
            config_fail(node, "max", "must be above min");
    }
    return items;
}

static void read_duration_or_never(struct config_node *map, const char *key, int64_t *out_ms)
{
    if (config_is_word(map, key, "never"))
        *out_ms = -1;
    else
        config_duration_ms(map, key, SECOND_MS, YEAR_MS, out_ms);
}

static void check_key(struct config_node *node, const char *key)
{
    if (!key_is_valid(key))
        config_fail(node, NULL,
                    "a key stands in topics, so it may hold only a to z, digits, _ and -, and at "
                    "most %d of them; put the rest in \"name\"",
                    SENSOR_KEY_BYTES - 1);
}

static void read_sensor(struct config_node *map, struct sensor_settings *sensor)
{
    check_key(map, sensor->key);
    read_short_text(map, "model", READING_NAME_BYTES, &sensor->model);
    read_short_text(map, "channel", VALUE_TEXT_BYTES, &sensor->channel);
    read_short_text(map, "id", VALUE_TEXT_BYTES, &sensor->id);
    read_short_text(map, "name", SENSOR_NAME_BYTES, &sensor->name);
    read_short_text(map, "area", SENSOR_NAME_BYTES, &sensor->area);
    read_duration_or_never(map, "offline_after", &sensor->offline_after_ms);
    read_duration_or_never(map, "clear_after", &sensor->clear_after_ms);
    bool follows = false;
    if (config_bool(map, "battery_swaps", &follows))
        sensor->follows_battery_swaps = follows ? CHOICE_YES : CHOICE_NO;
    sensor->altitude_m = NAN;
    config_number(map, "altitude", LOWEST_PLACE_M, HIGHEST_PLACE_M, &sensor->altitude_m);
    read_calibrations(config_get(map, "calibrate"), sensor);
    sensor->fields = read_fields(config_get(map, "fields"), &sensor->field_count);
    config_require(map, "model");
}

/* Notes that a transmitter belongs to a key, in a JSON object that serves as a hash table. */
static void claim(json_t *owners, struct config_node *map, const struct sensor_settings *sensor)
{
    struct identity identity = identity_make(sensor->model, sensor->channel, sensor->id);
    char name[sizeof identity + 2];
    snprintf(name, sizeof name, "%s\n%s\n%s", identity.model, identity.channel, identity.id);
    for (char *c = name; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    const char *owner = json_string_value(json_object_get(owners, name));
    if (owner)
        config_fail(map, NULL, "has the same model, channel and id as \"%s\"", owner);
    json_object_set_new_nocheck(owners, name, json_string(sensor->key));
}

static void read_sensors(struct config_node *map, struct registry_settings *settings)
{
    size_t count = config_map_count(map);
    if (count > SENSORS_MOST)
        config_fail(map, NULL, "lists more than %d sensors", SENSORS_MOST);
    struct sensor_settings *items = count > 0 ? config_alloc(map, count, sizeof *items) : NULL;
    json_t *owners = json_object();
    for (size_t i = 0; items && i < count && !config_failed(map); i++) {
        struct config_node *node = config_map_entry(map, i, &items[i].key);
        read_sensor(node, &items[i]);
        if (items[i].model)
            claim(owners, node, &items[i]);
        else
            config_fail(map, items[i].key, "needs a model");
        settings->sensor_count++;
    }
    json_decref(owners);
    settings->sensors = items;
}

bool config_check_sensor_key(struct config_node *map, const char *member, const char *key,
                             const struct registry_settings *settings)
{
    for (size_t i = 0; i < settings->sensor_count; i++)
        if (strcasecmp(settings->sensors[i].key, key) == 0)
            return true;
    const char **keys = config_alloc(map, settings->sensor_count + 1, sizeof *keys);
    for (size_t i = 0; keys && i < settings->sensor_count; i++)
        keys[i] = settings->sensors[i].key;
    const char *nearest = keys ? config_nearest(key, keys, settings->sensor_count) : NULL;
    if (nearest)
        return config_fail(map, member, "there is no sensor \"%s\"; did you mean \"%s\"?", key,
                           nearest);
    return config_fail(map, member, "there is no sensor \"%s\"; list it under \"sensors\"", key);
}

static void read_station(struct config_node *map, struct station_settings *station,
                         const struct registry_settings *settings)
{
    check_key(map, station->key);
    read_short_text(map, "name", SENSOR_NAME_BYTES, &station->name);
    read_short_text(map, "area", SENSOR_NAME_BYTES, &station->area);
    config_require(map, "sensors");
    if (!config_text_list(map, "sensors", &station->sensors, &station->sensor_count))
        return;
    if (station->sensor_count == 0 || station->sensor_count > STATION_MOST_SENSORS) {
        config_fail(map, "sensors", "must list 1 to %d sensors", STATION_MOST_SENSORS);
        return;
    }
    for (size_t i = 0; i < station->sensor_count; i++) {
        config_check_sensor_key(map, "sensors", station->sensors[i], settings);
        for (size_t j = 0; j < i; j++)
            if (strcasecmp(station->sensors[i], station->sensors[j]) == 0)
                config_fail(map, "sensors", "lists \"%s\" twice", station->sensors[i]);
    }
}

static void read_stations(struct config_node *map, struct registry_settings *settings)
{
    size_t count = config_map_count(map);
    if (count > STATIONS_MOST)
        config_fail(map, NULL, "lists more than %d stations", STATIONS_MOST);
    struct station_settings *items = count > 0 ? config_alloc(map, count, sizeof *items) : NULL;
    for (size_t i = 0; items && i < count && !config_failed(map); i++) {
        read_station(config_map_entry(map, i, &items[i].key), &items[i], settings);
        if (items[i].sensor_count == 0)
            config_fail(map, items[i].key, "needs sensors");
        settings->station_count++;
    }
    settings->stations = items;
}

/* A rule is a model, or a map of model, channel and id. */
static void read_ignores(struct config_node *list, struct registry_settings *settings)
{
    size_t count = config_list_count(list);
    if (count > IGNORES_MOST)
        config_fail(list, NULL, "has more than %d rules; use wildcards", IGNORES_MOST);
    struct ignore_rule *items = count > 0 ? config_alloc(list, count, sizeof *items) : NULL;
    for (size_t i = 0; items && i < count; i++) {
        struct config_node *node = config_list_item(list, i);
        config_text(node, config_is_map(node) ? "model" : NULL, &items[i].model);
        if (config_is_map(node)) {
            config_text(node, "channel", &items[i].channel);
            config_text(node, "id", &items[i].id);
        }
        if (!items[i].model && !items[i].channel && !items[i].id)
            config_require(node, "model");
    }
    settings->ignores = items;
    settings->ignore_count = items ? count : 0;
}

static void read_rules(struct config_node *map, struct sensor_rules *rules)
{
    config_int(map, "admit_transmissions", 1, 1000, &rules->admit_transmissions);
    config_duration_ms(map, "admit_span", 0, DAY_MS, &rules->admit_span_ms);
    config_int(map, "max_candidates", 1, SENSORS_MOST, &rules->max_candidates);
    config_int(map, "max_sensors", 1, SENSORS_MOST, &rules->max_sensors);
    config_duration_ms(map, "candidate_life", MINUTE_MS, YEAR_MS, &rules->candidate_life_ms);
    config_duration_ms(map, "permit_join", SECOND_MS, HOUR_MS, &rules->permit_join_ms);
    config_bool(map, "battery_swaps", &rules->follows_battery_swaps);
    config_int(map, "swap_missed_periods", 1, 1000, &rules->swap_missed_periods);
    config_duration_ms(map, "swap_within", MINUTE_MS, YEAR_MS, &rules->swap_within_ms);
    config_int(map, "confirm_transmissions", 2, 100, &rules->confirm_transmissions);
    config_int(map, "offline_missed_periods", 1, 1000, &rules->offline_missed_periods);
    config_duration_ms(map, "repeat_window", 0, MINUTE_MS, &rules->repeat_window_ms);
    config_duration_ms(map, "rain_rate_window", 2 * MINUTE_MS, HOUR_MS,
                       &rules->rain_rate_window_ms);
    config_duration_ms(map, "save_every", SECOND_MS, DAY_MS, &rules->save_every_ms);
    config_int(map, "history_days", 1, 36600, &rules->history_days);
    rules->fields = read_fields(config_get(map, "fields"), &rules->field_count);
}

void config_read_sensors(struct config_node *root, struct registry_settings *settings)
{
    static const char *const ways_to_adopt[] = {"auto", "manual", NULL};
    *settings = registry_settings_default();
    config_duration_ms(root, "interval", SECOND_MS, DAY_MS, &settings->interval_ms);
    int way = 0;
    config_choice(root, "adopt", ways_to_adopt, &way);
    settings->adopts_by_hand = way == 1;
    config_number(root, "altitude", LOWEST_PLACE_M, HIGHEST_PLACE_M, &settings->altitude_m);
    read_rules(config_get(root, "rules"), &settings->rules);
    read_ignores(config_get(root, "ignore"), settings);
    read_sensors(config_get(root, "sensors"), settings);
    read_stations(config_get(root, "stations"), settings);
}
