#include "metrics.h"

#include "base/clock.h"
#include "base/json.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A member of the status, an input or a sensor. A name that ends in _total is a counter. */
struct metric {
    const char *name;
    const char *help;
    const char *path[3];
    const char *label; /* set if the member is an object of values: what its keys are */
};

static const struct metric gateway_metrics[] = {
    {"healthy", "Whether samples flow and the broker is connected", {"health", "healthy"}},
    {"uptime_seconds", "Time since the start", {"uptime_s"}},
    {"mqtt_connected", "Whether the broker is connected", {"broker", "connected"}},
    {"mqtt_published_total", "Messages published", {"broker", "published"}},
    {"mqtt_dropped_total", "Messages given up", {"broker", "dropped"}},
    {"store_ok", "Whether the store can be written", {"sensors", "store", "ok"}},
    {"sensors", "Sensors adopted or configured", {"sensors", "sensors"}},
    {"sensors_online", "Sensors that are heard as expected", {"sensors", "online"}},
    {"candidates", "Devices heard but not adopted", {"sensors", "candidates"}},
    {"decisions_total", "What became of readings", {"sensors", "counters"}, "decision"},
    {"alerts_in_force", "Weather alerts in force", {"alerts", "active"}},
    {"alerts_problem", "Whether a station or its weekly test is missing", {"alerts", "problem"}},
    {"sip_registered", "Whether the extension is registered", {"alerts", "sip", "registered"}},
};

static const struct metric input_metrics[] = {
    {"input_healthy", "Whether the input delivers", {"healthy"}},
    {"input_samples_total", "Samples read", {"samples"}},
    {"input_dropped_total", "Samples, edges or messages lost", {"dropped"}},
    {"input_reopens_total", "Times that it was opened again", {"reopens"}},
    {"input_bursts_total", "Bursts detected", {"bursts"}},
    {"input_unknown_bursts_total", "Bursts that no protocol read", {"unknown_bursts"}},
    {"input_transmissions_total", "Transmissions read", {"transmissions"}},
    {"input_rejections_total", "Packets rejected", {"rejections"}, "reason"},
    {"input_noise_dbfs", "Noise floor", {"noise_dbfs"}},
    {"input_clipping_ratio", "Share of samples at full scale", {"clipping"}},
    {"input_gain_db", "Tuner gain in use", {"gain_db"}},
};

static const struct metric forwarder_metrics[] = {
    {"forwarder_pending", "Alerts still to be delivered", {"pending"}},
};

static const struct metric sensor_metrics[] = {
    {"sensor_available", "Whether the sensor is heard as expected", {"available"}},
    {"sensor_last_seen_timestamp_seconds", "When it was last heard", {"last_seen"}},
    {"sensor_value", "Latest trusted value, in the unit of the field", {"state"}, "field"},
};

/* A truth is 0 or 1, a list its length, and a time its seconds since 1970. */
static bool as_number(const json_t *value, bool takes_time, double *number)
{
    int64_t time_ms = 0;
    if (json_is_number(value))
        *number = json_number_value(value);
    else if (json_is_boolean(value))
        *number = json_is_true(value);
    else if (json_is_array(value))
        *number = (double)json_array_size(value);
    else if (takes_time && json_is_string(value) && time_parse(json_string_value(value), &time_ms))
        *number = (double)time_ms / 1000;
    else
        return false;
    return true;
}

static void write_label(FILE *stream, char before, const char *name, const char *value)
{
    fprintf(stream, "%c%s=\"", before, name);
    for (; *value; value++) {
        if (strchr("\\\"\n", *value))
            fputc('\\', stream);
        fputc(*value == '\n' ? 'n' : *value, stream);
    }
    fputc('"', stream);
}

/* The things that a table of metrics is about, and the label and member that name each. */
struct subjects {
    const json_t *list;
    const char *label, *member;
};

static void write_sample(FILE *stream, const struct metric *metric, const char *label,
                         const char *subject, const char *key, const json_t *value)
{
    double number;
    if (!as_number(value, !key, &number))
        return;
    fprintf(stream, "radio2mqtt_%s", metric->name);
    if (label)
        write_label(stream, '{', label, subject);
    if (key)
        write_label(stream, label ? ',' : '{', metric->label, key);
    fprintf(stream, "%s %.15g\n", label || key ? "}" : "", number);
}

static void write_metric(FILE *stream, const struct metric *metric, struct subjects subjects)
{
    fprintf(stream, "# HELP radio2mqtt_%s %s.\n# TYPE radio2mqtt_%s %s\n", metric->name,
            metric->help, metric->name, strstr(metric->name, "_total") ? "counter" : "gauge");
    size_t at;
    json_t *value;
    json_array_foreach(subjects.list, at, value)
    {
        const char *subject = subjects.label ? json_text_at(value, subjects.member) : NULL;
        for (size_t i = 0; i < COUNT_OF(metric->path) && metric->path[i]; i++)
            value = json_object_get(value, metric->path[i]);
        if (!metric->label) {
            write_sample(stream, metric, subjects.label, subject, NULL, value);
            continue;
        }
        const char *key;
        json_t *member;
        json_object_foreach(value, key, member)
        {
            write_sample(stream, metric, subjects.label, subject, key, member);
        }
    }
}

static void write_metrics(FILE *stream, const struct metric *metrics, size_t count,
                          struct subjects subjects)
{
    for (size_t i = 0; i < count; i++)
        write_metric(stream, &metrics[i], subjects);
}

char *metrics_text(const json_t *status, const json_t *sensors)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return NULL;
    fputs("# HELP radio2mqtt_build_info The version.\n# TYPE radio2mqtt_build_info gauge\n"
          "radio2mqtt_build_info",
          stream);
    write_label(stream, '{', "version", json_text_at(status, "version"));
    fputs("} 1\n", stream);

    json_t *gateway = json_pack("[O]", status);
    const json_t *forwarders = json_object_get(json_object_get(status, "alerts"), "forwarders");
    write_metrics(stream, gateway_metrics, COUNT_OF(gateway_metrics), (struct subjects){gateway});
    write_metrics(stream, input_metrics, COUNT_OF(input_metrics),
                  (struct subjects){json_object_get(status, "inputs"), "input", "name"});
    write_metrics(stream, forwarder_metrics, COUNT_OF(forwarder_metrics),
                  (struct subjects){forwarders, "forwarder", "name"});
    write_metrics(stream, sensor_metrics, COUNT_OF(sensor_metrics),
                  (struct subjects){json_object_get(sensors, "sensors"), "sensor", "key"});
    json_decref(gateway);
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}
