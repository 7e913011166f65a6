#include "app/report_figures.h"

#include "base/clock.h"
#include "base/json.h"

#include <math.h>

/* For a store whose gateway has stopped, and so marks no sensor offline. Both are far beyond the
 * minutes by which the store may lag. */
#define SILENT_AFTER_MS 3600e3
#define SILENT_AFTER_PERIODS 10

bool report_last_seen(const json_t *sensor, int64_t *time_ms)
{
    return time_parse(json_text_at(sensor, "last_seen"), time_ms);
}

/* The store books a silence when it ends. So the first row may hold misses from before the span,
 * and a silence that still lasts is in no row. */
struct packet_counts report_packet_counts(const json_t *sensor, const json_t *history,
                                          int64_t from_ms, int64_t until_ms)
{
    struct packet_counts counts = {0};
    double period_ms = 1000 * json_number_at(sensor, "period_s");
    double step_ms = 1000 * json_number_at(history, "step_s");
    size_t at;
    const json_t *row;
    json_array_foreach(json_object_get(history, "rows"), at, row)
    {
        double missed = json_number_at(row, "missed");
        double since_start_ms = json_number_at(row, "time_ms") + step_ms - (double)from_ms;
        if (at == 0 && period_ms > 0)
            missed = fmin(missed, floor(since_start_ms / period_ms));
        counts.good += json_number_at(row, "transmissions");
        counts.bad += missed;
        counts.held += json_number_at(row, "held");
    }
    int64_t seen_ms = 0;
    if (period_ms > 0 && report_last_seen(sensor, &seen_ms) && report_is_silent(sensor, until_ms))
        counts.bad += floor((double)(until_ms - MAX_OF(seen_ms, from_ms)) / period_ms);
    return counts;
}

bool report_is_silent(const json_t *sensor, int64_t until_ms)
{
    int64_t seen_ms = 0;
    if (!report_last_seen(sensor, &seen_ms))
        return true;
    double period_ms = 1000 * json_number_at(sensor, "period_s");
    double silence_ms = (double)(until_ms - seen_ms);
    if (json_is_false(json_object_get(sensor, "available")))
        return silence_ms > 0;
    return period_ms > 0 && silence_ms > fmax(SILENT_AFTER_MS, SILENT_AFTER_PERIODS * period_ms);
}

struct field_figures report_field_figures(const json_t *history, const char *key)
{
    struct field_figures figures = {.low = NAN, .high = NAN, .sum = NAN};
    size_t at;
    const json_t *row;
    json_array_foreach(json_object_get(history, "rows"), at, row)
    {
        const json_t *value = json_object_get(json_object_get(row, "values"), key);
        int64_t time_ms = json_integer_value(json_object_get(row, "time_ms"));
        if (json_object_get(value, "sum"))
            figures.sum = (isnan(figures.sum) ? 0 : figures.sum) + json_number_at(value, "sum");
        if (!json_is_number(json_object_get(value, "min")))
            continue;
        if (isnan(figures.low) || json_number_at(value, "min") < figures.low) {
            figures.low = json_number_at(value, "min");
            figures.low_ms = time_ms;
        }
        if (isnan(figures.high) || json_number_at(value, "max") > figures.high) {
            figures.high = json_number_at(value, "max");
            figures.high_ms = time_ms;
        }
    }
    return figures;
}
