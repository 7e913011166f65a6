#include "config/outputs.h"

#include "config/sensors.h"

#include <string.h>
#include <strings.h>

static bool has_station(const struct registry_settings *registry, const char *key)
{
    for (size_t i = 0; i < registry->station_count; i++)
        if (strcasecmp(registry->stations[i].key, key) == 0)
            return true;
    return false;
}

static void read_source(struct config_node *map, const struct registry_settings *registry,
                        struct output_settings *output)
{
    bool has_sensor = config_text(map, "sensor", &output->key);
    if (has_sensor)
        config_check_sensor_key(map, "sensor", output->key, registry);
    output->is_station = config_text(map, "station", &output->key);
    if (output->is_station && has_sensor)
        config_fail(map, "station", "an output takes a sensor or a station, not both");
    else if (output->is_station && !has_station(registry, output->key))
        config_fail(map, "station", "there is no station \"%s\"", output->key);
    else if (!output->key)
        config_require(map, "sensor");
}

static void read_layout(struct config_node *map, const struct registry_settings *registry,
                        struct output_settings *output)
{
    static const char *const formats[] = {"columns", "arduino_weather_os", NULL};
    int format = CSV_COLUMNS;
    if (output->type == OUTPUT_CSV)
        config_choice(map, "format", formats, &format);
    output->format = (enum csv_format)format;
    if (output->format == CSV_ARDUINO_WEATHER_OS) {
        if (config_text(map, "indoor", &output->indoor))
            config_check_sensor_key(map, "indoor", output->indoor, registry);
        return;
    }
    config_text_list(map, "columns", &output->columns, &output->column_count);
    for (size_t i = 0; i < output->column_count; i++)
        config_check_column(map, "columns", output->columns[i]);
}

void config_read_outputs(struct config_node *root, const struct registry_settings *registry,
                         struct output_list *list)
{
    static const char *const types[] = {"file", "csv", NULL};
    struct config_node *node = config_get(root, "outputs");
    size_t count = config_list_count(node);
    if (count > OUTPUTS_MOST)
        config_fail(node, NULL, "lists more than %d outputs", OUTPUTS_MOST);
    struct output_settings *items = count > 0 ? config_alloc(node, count, sizeof *items) : NULL;
    *list = (struct output_list){items};
    for (size_t i = 0; items && i < count && !config_failed(node); i++, list->count++) {
        struct config_node *map = config_list_item(node, i);
        int type = OUTPUT_FILE;
        if (!config_choice(map, "type", types, &type))
            config_require(map, "type");
        items[i].type = (enum output_type)type;
        if (!config_path(map, "path", &items[i].path))
            config_require(map, "path");
        read_source(map, registry, &items[i]);
        read_layout(map, registry, &items[i]);
        for (size_t j = 0; items[i].path && j < i; j++)
            if (items[j].path && strcmp(items[j].path, items[i].path) == 0)
                config_fail(map, "path", "another output writes the same file");
    }
}
