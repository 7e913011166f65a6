#include "app/report.h"

#include "app/alert_service.h"
#include "app/document.h"
#include "app/report_figures.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"
#include "sensors/archive.h"
#include "sensors/timeline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define CELL_BYTES 64
#define LOW_BATTERY_PCT 15

/* The tables of a report, as they are filled. Each begins with its titles. */
struct tables {
    const struct report_request *request;
    int64_t from_ms;
    json_t *attention, *extremes, *totals, *packets, *alerts;
};

struct cell {
    char text[CELL_BYTES];
};

static struct cell local_time(int64_t time_ms, const char *format)
{
    struct cell cell = {""};
    time_t seconds = (time_t)(time_ms / 1000);
    struct tm local;
    if (localtime_r(&seconds, &local))
        strftime(cell.text, sizeof cell.text, format, &local);
    return cell;
}

static struct cell measure(const struct tables *tables, const json_t *field, double value)
{
    static const struct {
        const char *ours, *us;
        double factor, offset;
        int decimals;
    } us_units[] = {
        {"°C", "°F", 1.8, 32, 1},           {"m/s", "mph", 1 / 0.44704, 0, 1},
        {"mm", "in", 1 / 25.4, 0, 2},       {"mm/h", "in/h", 1 / 25.4, 0, 2},
        {"cm", "in", 1 / 2.54, 0, 1},       {"km", "mi", 1 / 1.609344, 0, 0},
        {"hPa", "inHg", 1 / 33.8639, 0, 2}, {"kPa", "psi", 1 / 6.894757, 0, 1},
    };
    const char *unit = json_text_at(field, "unit");
    int decimals = (int)json_number_at(field, "decimals");
    for (size_t i = 0; i < COUNT_OF(us_units) && tables->request->has_us_units; i++) {
        if (strcmp(unit, us_units[i].ours) == 0) {
            value = value * us_units[i].factor + us_units[i].offset;
            unit = us_units[i].us;
            decimals = us_units[i].decimals;
        }
    }
    struct cell cell;
    snprintf(cell.text, sizeof cell.text, "%.*f%s%s", decimals, value, unit[0] ? " " : "", unit);
    return cell;
}

static void add_attention(struct tables *tables, const json_t *sensor)
{
    const char *name = json_text_at(sensor, "name");
    const json_t *state = json_object_get(sensor, "state");
    const json_t *is_ok = json_object_get(state, "battery_ok");
    const json_t *level = json_object_get(state, "battery_pct");
    if ((json_is_number(is_ok) && json_number_value(is_ok) == 0) ||
        (json_is_number(level) && json_number_value(level) <= LOW_BATTERY_PCT))
        json_array_append_new(tables->attention, json_pack("[s,s]", name, "Low battery"));

    int64_t seen_ms = 0;
    if (!report_last_seen(sensor, &seen_ms))
        json_array_append_new(tables->attention, json_pack("[s,s]", name, "Silent: never heard"));
    else if (report_is_silent(sensor, tables->request->until_ms))
        json_array_append_new(tables->attention,
                              json_pack("[s,s+]", name, "Silent since ",
                                        local_time(seen_ms, "%a %-d %b %Y, %H:%M").text));
}

static void add_fields(struct tables *tables, const char *name, const json_t *history)
{
    const char *when = tables->request->days <= REPORT_WEEK_DAYS ? "%a %-d %b %H:%M" : "%-d %b";
    size_t at;
    const json_t *field;
    json_array_foreach(json_object_get(history, "fields"), at, field)
    {
        const char *kind = json_text_at(field, "kind"), *label = json_text_at(field, "label");
        struct field_figures figures = report_field_figures(history, json_text_at(field, "key"));
        if (!isnan(figures.sum))
            json_array_append_new(
                tables->totals,
                json_pack("[s,s,s]", name, label, measure(tables, field, figures.sum).text));
        bool has_extremes = strcmp(kind, "level") == 0 || strcmp(kind, "gust") == 0;
        if (!has_extremes || isnan(figures.low) ||
            json_is_true(json_object_get(field, "diagnostic")))
            continue;
        json_array_append_new(tables->extremes, json_pack("[s,s,s,s,s,s]", name, label,
                                                          measure(tables, field, figures.low).text,
                                                          local_time(figures.low_ms, when).text,
                                                          measure(tables, field, figures.high).text,
                                                          local_time(figures.high_ms, when).text));
    }
}

static void add_packets(struct tables *tables, const json_t *sensor, const json_t *history)
{
    struct packet_counts counts =
        report_packet_counts(sensor, history, tables->from_ms, tables->request->until_ms);
    bool is_periodic = json_number_at(sensor, "period_s") > 0 && counts.good + counts.bad > 0;
    json_array_append_new(
        tables->packets,
        json_pack("[s,o,o,o,o]", json_text_at(sensor, "name"), json_sprintf("%.0f", counts.good),
                  json_sprintf("%.0f", counts.bad), json_sprintf("%.0f", counts.held),
                  is_periodic
                      ? json_sprintf("%.1f %%", 100 * counts.good / (counts.good + counts.bad))
                      : json_string("-")));
}

/* Takes the sensor whose name comes first out of the list. */
static json_t *take_first(json_t *sensors)
{
    size_t first = 0;
    for (size_t i = 1; i < json_array_size(sensors); i++)
        if (strcasecmp(json_text_at(json_array_get(sensors, i), "name"),
                       json_text_at(json_array_get(sensors, first), "name")) < 0)
            first = i;
    json_t *sensor = json_incref(json_array_get(sensors, first));
    json_array_remove(sensors, first);
    return sensor;
}

static bool add_sensors(struct tables *tables, const char *state_dir, struct error *err)
{
    struct archive *archive = archive_open(state_dir, err);
    json_t *sensors = archive ? archive_sensors(archive, err) : NULL;
    bool is_read = sensors != NULL;
    while (is_read && json_array_size(sensors) > 0) {
        json_t *sensor = take_first(sensors);
        json_t *history = archive_history(archive, json_text_at(sensor, "key"), tables->from_ms,
                                          tables->request->until_ms, 0, err);
        is_read = history != NULL;
        add_attention(tables, sensor);
        add_fields(tables, json_text_at(sensor, "name"), history);
        add_packets(tables, sensor, history);
        json_decref(history);
        json_decref(sensor);
    }
    json_decref(sensors);
    archive_close(archive);
    return is_read;
}

static void add_alert(struct tables *tables, const json_t *alert)
{
    int64_t received_ms = 0;
    if (!time_parse(json_text_at(alert, "received"), &received_ms) ||
        received_ms > tables->request->until_ms)
        return;
    char failures[256] = "";
    size_t at;
    const json_t *delivery;
    json_array_foreach(json_object_get(alert, "deliveries"), at, delivery)
    {
        if (strcmp(json_text_at(delivery, "state"), "expired") == 0)
            text_append(failures, sizeof failures, " (not delivered to %s)",
                        json_text_at(delivery, "name"));
    }
    /* They come newest first, and go in under the titles. */
    json_array_insert_new(tables->alerts, 1,
                          json_pack("[s,s+]", local_time(received_ms, "%a %-d %b %H:%M").text,
                                    json_text_at(alert, "headline"), failures));
}

static bool add_alerts(struct tables *tables, const char *state_dir, struct error *err)
{
    json_t *alerts = alert_history_read(state_dir, tables->from_ms, err);
    bool is_read = alerts != NULL;
    for (size_t i = 0; i < json_array_size(alerts); i++)
        add_alert(tables, json_array_get(alerts, i));
    json_decref(alerts);
    return is_read;
}

/* With no rows, it says `otherwise`; or, if that is NULL, nothing at all. */
static void write_section(const struct document *document, const char *heading,
                          const char *alignment, const json_t *rows, const char *otherwise)
{
    if (json_array_size(rows) <= 1 && !otherwise)
        return;
    document_heading(document, heading);
    if (json_array_size(rows) > 1)
        document_table(document, alignment, rows);
    else
        document_sentence(document, "%s", otherwise);
}

static void write_report(const struct document *document, const struct tables *tables,
                         const char *title)
{
    const char *format = "%a %-d %b %Y, %H:%M %Z";
    document_begin(document, title);
    document_sentence(document, "From %s to %s.", local_time(tables->from_ms, format).text,
                      local_time(tables->request->until_ms, format).text);
    write_section(document, "Needs attention", "ll", tables->attention,
                  "No battery is low, and no sensor is silent.");
    write_section(document, "Highs and lows", "llrlrl", tables->extremes, NULL);
    write_section(document, "Rain and other totals", "llr", tables->totals, NULL);
    write_section(document, "Packets", "lrrrr", tables->packets, "No sensor has been adopted.");
    if (json_array_size(tables->packets) > 1)
        document_sentence(document, "A bad packet was due, but was lost or could not be read.");
    write_section(document, "Weather alerts", "ll", tables->alerts, "There were none.");
    document_end(document);
}

static bool render(const struct tables *tables, struct report *report, struct error *err)
{
    size_t text_bytes = 0, html_bytes = 0;
    struct document document = {open_memstream(&report->text, &text_bytes),
                                open_memstream(&report->html, &html_bytes)};
    if (document.text && document.html)
        write_report(&document, tables, report->subject);
    bool has_text = document.text && fclose(document.text) == 0;
    bool has_html = document.html && fclose(document.html) == 0;
    return (has_text && has_html) || error_set(err, "out of memory");
}

bool report_make(const struct settings *settings, const struct report_request *request,
                 struct report *report, struct error *err)
{
    struct tables tables = {
        .request = request,
        .from_ms = request->until_ms - request->days * DAY_MS,
        .attention = json_pack("[[s,s]]", "Sensor", "Trouble"),
        .extremes = json_pack("[[s,s,s,s,s,s]]", "Sensor", "Reading", "Low", "", "High", ""),
        .totals = json_pack("[[s,s,s]]", "Sensor", "Reading", "Amount"),
        .packets = json_pack("[[s,s,s,s,s]]", "Sensor", "Good", "Bad", "Held back", "Reception"),
        .alerts = json_pack("[[s,s]]", "Received", "Alert"),
    };
    *report = (struct report){0};
    snprintf(report->subject, sizeof report->subject, "%s for %s, %s",
             request->days == REPORT_WEEK_DAYS ? "Weekly report" : "Report", settings->name,
             local_time(request->until_ms, "%-d %B %Y").text);
    bool is_made = add_sensors(&tables, settings->state_dir, err) &&
                   add_alerts(&tables, settings->state_dir, err) && render(&tables, report, err);
    json_t *const all[] = {tables.attention, tables.extremes, tables.totals, tables.packets,
                           tables.alerts};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        json_decref(all[i]);
    if (!is_made)
        report_release(report);
    return is_made;
}

bool report_mail(const struct report *report, const struct mail_settings *mail,
                 const atomic_bool *cancel, struct error *err)
{
    struct mail_message message = {report->subject, report->text, report->html};
    return mail_send(mail, &message, cancel, err);
}

void report_release(struct report *report)
{
    free(report->text);
    free(report->html);
    report->text = report->html = NULL;
}
