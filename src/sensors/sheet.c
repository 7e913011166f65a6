#include "sheet.h"

#include "base/clock.h"
#include "base/json.h"
#include "weather.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

/* A field that a sensor has stopped sending, as with an unplugged probe, becomes unknown. */
#define LEAST_FIELD_LIFE_MS (2 * HOUR_MS)
/* Over less, one tip of a new gauge would look like a cloudburst. */
#define LEAST_RATE_WINDOW_MS (2 * MINUTE_MS)

void sheet_clear(struct sheet *sheet)
{
    sheet->count = sheet->pool_used = 0;
}

void sheet_add(struct sheet *sheet, struct device_field field, struct cell cell)
{
    if (sheet->count == SHEET_MOST_FIELDS || !field.key || !field.label)
        return;
    sheet->fields[sheet->count] = field;
    sheet->cells[sheet->count++] = cell;
}

static void add_known(struct sheet *sheet, const char *key, struct cell cell)
{
    const struct quantity *quantity = quantity_find(key);
    sheet_add(sheet, (struct device_field){quantity->key, quantity->label, quantity}, cell);
}

void sheet_add_number(struct sheet *sheet, const char *key, double number)
{
    add_known(sheet, key, (struct cell){number});
}

const char *sheet_print(struct sheet *sheet, const char *format, ...)
{
    char *text = sheet->pool + sheet->pool_used;
    size_t room = sizeof sheet->pool - sheet->pool_used;
    va_list values;
    va_start(values, format);
    int length = vsnprintf(text, room, format, values);
    va_end(values);
    if (length < 0 || (size_t)length >= room)
        return NULL;
    sheet->pool_used += (size_t)length + 1;
    return text;
}

void sheet_add_last_seen(struct sheet *sheet, int64_t wall_ms)
{
    char time[TIME_TEXT_BYTES];
    time_format(time_floor_ms(wall_ms, SECOND_MS), time);
    add_known(sheet, "last_seen", (struct cell){NAN, sheet_print(sheet, "%s", time)});
}

struct cell *sheet_find(struct sheet *sheet, const char *key)
{
    for (size_t i = 0; i < sheet->count; i++)
        if (sheet->fields[i].key[0] == key[0] && strcmp(sheet->fields[i].key, key) == 0)
            return &sheet->cells[i];
    return NULL;
}

void sheet_add_feels_like(struct sheet *sheet, bool needs_wind)
{
    const struct cell *temperature = sheet_find(sheet, "temperature_C");
    const struct cell *humidity = sheet_find(sheet, "humidity");
    const struct cell *wind = sheet_find(sheet, "wind_avg_m_s");
    if (temperature && (wind || (humidity && !needs_wind)))
        sheet_add_number(sheet, "feels_like_C",
                         weather_feels_like_C(temperature->number,
                                              humidity ? humidity->number : NAN,
                                              wind ? wind->number : NAN));
}

static bool has_lapsed(const struct sensor *sensor, const struct track *track)
{
    if (sensor->profile.sends_every_field)
        return sensor->last_heard_ms > track->level.time_ms;
    enum quantity_kind kind = track->quantity->kind;
    int64_t life_ms = MAX_OF(LEAST_FIELD_LIFE_MS, 20 * sensor_period_ms(sensor));
    return (kind == QUANTITY_LEVEL || kind == QUANTITY_GUST || kind == QUANTITY_DIRECTION) &&
           sensor->last_heard_ms - track->level.time_ms > life_ms;
}

static void add_rain(struct sheet *sheet, const struct sensor *sensor,
                     const struct rainfall *rainfall, int64_t time_ms,
                     const struct context *context)
{
    struct timeline timeline = context->timeline;
    int64_t midnight_ms = timeline_day_wall_ms(&timeline, timeline_wall_ms(&timeline, time_ms)) -
                          timeline.wall_offset_ms;
    sheet_add_number(sheet, "rain_today_mm", rainfall_since_mm(rainfall, midnight_ms));
    if (sensor_find_track(sensor, "rain_rate_mm_h"))
        return;
    /* The gauge has not yet told of the time since its last report. */
    int64_t window_ms = context->settings->rules.rain_rate_window_ms;
    if (time_ms - sensor->last_heard_ms < window_ms)
        time_ms = sensor->last_heard_ms;
    window_ms = MIN_OF(window_ms, MAX_OF(time_ms - sensor->first_heard_ms, LEAST_RATE_WINDOW_MS));
    double rate_mm_h = rainfall_rate_mm_h(rainfall, time_ms, window_ms);
    sheet_add_number(sheet, "rain_rate_mm_h", round(100 * rate_mm_h) / 100);
}

static void add_tracks(struct sheet *sheet, const struct sensor *sensor, enum view view,
                       const struct context *context)
{
    for (size_t i = 0; i < sensor->track_count; i++) {
        const struct track *track = &sensor->tracks[i];
        const struct quantity *quantity = track->quantity;
        bool is_merged = view == VIEW_SHOWN && !track->tally;
        struct cell cell = {is_merged ? track->shown : track_latest(track)};
        if (quantity->kind == QUANTITY_TEXT)
            cell = (struct cell){NAN, track_has_value(track) ? track->text : NULL};
        if (has_lapsed(sensor, track))
            cell.number = NAN;
        const char *label = track_is_plain(track) ? track->key : quantity->label;
        sheet_add(sheet, (struct device_field){track->key, label, quantity}, cell);
        if (!track->tally)
            continue;
        sheet_add_number(sheet, quantity->total_key, track->tally->total);
        int64_t time_ms = view == VIEW_SHOWN ? sensor->shown_ms : context->timeline.now_ms;
        if (track->tally->rainfall)
            add_rain(sheet, sensor, track->tally->rainfall, MAX_OF(time_ms, sensor->last_heard_ms),
                     context);
    }
}

static void add_derived(struct sheet *sheet, const struct sensor *sensor,
                        const struct context *context)
{
    const struct cell *temperature = sheet_find(sheet, "temperature_C");
    const struct cell *humidity = sheet_find(sheet, "humidity");
    const struct cell *pressure = sheet_find(sheet, "pressure_hPa");
    if (temperature && humidity)
        sheet_add_number(sheet, "dew_point_C",
                         weather_dew_point_C(temperature->number, humidity->number));
    double altitude_m = context->settings->altitude_m;
    if (sensor->listing && !isnan(sensor->listing->altitude_m))
        altitude_m = sensor->listing->altitude_m;
    if (pressure && !isnan(altitude_m))
        sheet_add_number(sheet, "pressure_sea_level_hPa",
                         weather_sea_level_hPa(pressure->number, altitude_m));
    sheet_add_feels_like(sheet, true);
}

static void add_signal(struct sheet *sheet, const struct sensor *sensor, enum view view,
                       const struct context *context)
{
    int64_t window_ms = context->settings->rules.repeat_window_ms;
    int64_t patience_ms = sensor_patience_ms(sensor, context);
    double best_db = NAN;
    for (size_t i = 0; i < sensor->receiver_count; i++) {
        const struct receiver_signal *receiver = &sensor->receivers[i];
        int64_t behind_ms = sensor->last_heard_ms - receiver->heard_ms;
        double snr_db = behind_ms > patience_ms ? NAN : round(10.0 * receiver->snr_db) / 10;
        if (behind_ms <= window_ms)
            best_db = fmax(best_db, snr_db);
        if (sensor->receiver_count > 1)
            sheet_add(sheet,
                      (struct device_field){receiver->key,
                                            sheet_print(sheet, "Signal at %s", receiver->name),
                                            quantity_find("snr_db")},
                      (struct cell){snr_db});
    }
    sheet_add_number(sheet, "snr_db", best_db);
    if (sensor->profile.kind != SENSOR_PERIODIC)
        return;
    int64_t listened_since_ms = MAX_OF(sensor->last_heard_ms, context->started_ms);
    int64_t silence_ms = view == VIEW_LATEST ? context->timeline.now_ms - listened_since_ms : 0;
    double share_pct = rhythm_reception_pct(&sensor->rhythm, sensor_period_ms(sensor), silence_ms);
    sheet_add_number(sheet, "reception_pct", round(share_pct));
}

void sheet_of_sensor(struct sheet *sheet, const struct sensor *sensor, enum view view,
                     const struct context *context)
{
    sheet_clear(sheet);
    add_tracks(sheet, sensor, view, context);
    add_derived(sheet, sensor, context);
    sheet_add_last_seen(sheet, sensor->last_wall_ms);
    add_signal(sheet, sensor, view, context);
}

/* Enough for a mean to be finer than one reading, and for a tip of 0.254 mm. */
static int decimals_kept(const struct quantity *quantity)
{
    if (quantity->kind == QUANTITY_COUNTER || quantity->is_total)
        return 3;
    return quantity->kind == QUANTITY_LATEST ? 6 : MAX_OF(quantity->decimals + 1, 2);
}

json_t *sheet_state(const struct sheet *sheet)
{
    json_t *state = json_object();
    for (size_t i = 0; i < sheet->count; i++) {
        const struct cell *cell = &sheet->cells[i];
        int decimals = decimals_kept(sheet->fields[i].quantity);
        json_object_set_new_nocheck(state, sheet->fields[i].key,
                                    cell->text ? json_of_text(cell->text)
                                               : json_of_rounded(cell->number, decimals));
    }
    return state;
}

json_t *sheet_fields(const struct sheet *sheet)
{
    static const char *const kind_names[] = {
        [QUANTITY_LEVEL] = "level",         [QUANTITY_GUST] = "gust",
        [QUANTITY_DIRECTION] = "direction", [QUANTITY_COUNTER] = "counter",
        [QUANTITY_LATEST] = "number",       [QUANTITY_FLAG] = "binary",
        [QUANTITY_CONTACT] = "binary",      [QUANTITY_ALARM] = "binary",
        [QUANTITY_TEXT] = "text",           [QUANTITY_DERIVED] = "number",
    };
    json_t *fields = json_array();
    for (size_t i = 0; i < sheet->count; i++) {
        const struct quantity *quantity = sheet->fields[i].quantity;
        json_array_append_new(fields,
                              json_pack("{ss so ss si ss ss? sb}", "key", sheet->fields[i].key,
                                        "label", json_of_text(sheet->fields[i].label), "unit",
                                        quantity->unit, "decimals", quantity->decimals, "kind",
                                        quantity->is_total ? "total" : kind_names[quantity->kind],
                                        "device_class", quantity->device_class, "diagnostic",
                                        quantity->rank != RANK_PRIMARY));
    }
    return fields;
}
