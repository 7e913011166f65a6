#include "input/event_json.h"

#include "base/clock.h"
#include "base/measure.h"
#include "base/text.h"
#include "foreign_fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LATEST_TIME_S 253402300799.0 /* the end of the year 9999 */
#define LONGEST_OFFSET_S 1e9

/* These tell how a transmission was heard, not what it said. */
static const char *const envelope_keys[] = {
    "model", "time", "offset_s", "file",  "input", "repeats", "snr_db",   "frequency_hz", "mic",
    "mod",   "freq", "freq1",    "freq2", "rssi",  "snr",     "protocol", "description",  "tag",
};

static bool is_envelope(const char *key, const json_t *object)
{
    for (size_t i = 0; i < COUNT_OF(envelope_keys); i++)
        if (strcasecmp(key, envelope_keys[i]) == 0)
            return true;
    /* The radio's noise comes with its RSSI; alone, the word may be a sensor's. */
    return strcasecmp(key, "noise") == 0 && json_object_get(object, "rssi");
}

static json_t *member(json_t *object, const char *wanted)
{
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value)
    {
        if (strcasecmp(key, wanted) == 0)
            return value;
    }
    return NULL;
}

static double number_of(json_t *object, const char *key)
{
    json_t *value = member(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static bool read_time(json_t *object, struct reading *reading, struct error *err)
{
    json_t *time = member(object, "time");
    const char *text = json_string_value(time);
    double offset_s =
        text && text[0] == '@' ? strtod(text + 1, NULL) : number_of(object, "offset_s");
    if (offset_s >= 0 && offset_s < LONGEST_OFFSET_S)
        reading->offset_us = llround(offset_s * 1e6);
    if (!time || json_is_null(time) || (text && (text[0] == '@' || text[0] == '\0')))
        return true;
    if (text && time_parse(text, &reading->time_ms))
        return true;
    double unix_s = json_is_number(time) ? json_number_value(time) : NAN;
    if (text)
        measure_number(text, &unix_s);
    if (!(unix_s >= 0 && unix_s <= LATEST_TIME_S))
        return error_set(err, "\"time\" must be like 2026-03-01T12:00:00Z, or seconds since 1970");
    reading->time_ms = llround(unix_s * 1000);
    return true;
}

static void read_reception(json_t *object, struct reading *reading)
{
    double repeats = number_of(object, "repeats");
    if (repeats >= 1 && repeats <= UINT16_MAX)
        reading->repeats = (unsigned)repeats;
    double snr_db = number_of(object, member(object, "snr_db") ? "snr_db" : "snr");
    if (fabs(snr_db) < 200)
        reading->snr_db = (float)snr_db;
    double frequency_hz = 1e6 * number_of(object, member(object, "freq") ? "freq" : "freq1");
    if (frequency_hz > 0 && frequency_hz <= INPUT_MOST_FREQUENCY_HZ)
        reading->frequency_hz = frequency_hz;
}

/* An id stays as it came: "007" is not 7, and two long ids must not become one by being cut. */
static bool read_identity(json_t *object, const char *key, struct reading *reading,
                          struct error *err)
{
    json_t *value = member(object, key);
    char digits[VALUE_TEXT_BYTES];
    if (json_is_integer(value) && fabs(json_number_value(value)) >= 1e15) {
        snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        reading_set_text(reading, key, digits);
    } else if (json_is_number(value)) {
        reading_set_number(reading, key, json_number_value(value));
    } else if (json_is_string(value) && json_string_length(value) < VALUE_TEXT_BYTES) {
        reading_set_text(reading, key, json_string_value(value));
    } else if (value && !json_is_null(value)) {
        return error_set(err, "\"%s\" must be a number, or text of at most %d bytes", key,
                         VALUE_TEXT_BYTES - 1);
    }
    return true;
}

static void read_fields(json_t *object, struct reading *reading)
{
    const char *type = json_string_value(member(object, "type"));
    bool is_tyre = type && strcasecmp(type, "TPMS") == 0;
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value)
    {
        if (is_envelope(key, object) || strcasecmp(key, "id") == 0 ||
            strcasecmp(key, "channel") == 0)
            continue;
        if (json_is_number(value))
            foreign_add_number(reading, key, json_number_value(value), is_tyre);
        else if (json_is_boolean(value))
            foreign_add_number(reading, key, json_is_true(value), is_tyre);
        else if (json_is_string(value))
            foreign_add_text(reading, key, json_string_value(value), is_tyre);
    }
}

static enum event_kind read_alert(json_t *object, struct heard_event *event, struct error *err)
{
    const char *header = json_string_value(member(object, "header"));
    const char *signal = json_string_value(member(object, "signal"));
    event->is_station = !header && signal && strcmp(signal, ALERT_STATION_SIGNAL) == 0;
    if (!header) /* else a tone, or the end of a message */
        return event->is_station ? EVENT_ALERT : EVENT_OTHER;
    if (strncmp(header, "ZCZC-", 5) == 0 && text_copy(event->header, sizeof event->header, header))
        return EVENT_ALERT;
    error_set(err, "\"header\" is no SAME header");
    return EVENT_BAD;
}

static enum event_kind read_event(json_t *object, struct heard_event *event, struct error *err)
{
    json_t *model = member(object, "model");
    if (!model)
        return EVENT_OTHER;
    size_t length = json_string_length(model);
    if (length == 0 || length >= READING_NAME_BYTES) {
        error_set(err, "\"model\" must be text of 1 to %d bytes", READING_NAME_BYTES - 1);
        return EVENT_BAD;
    }
    struct reading *reading = &event->reading;
    reading_init(reading, json_string_value(model));
    event->header[0] = '\0';
    event->is_station = false;
    if (!read_time(object, reading, err))
        return EVENT_BAD;
    if (strcasecmp(reading->model, "SAME") == 0)
        return read_alert(object, event, err);
    if (!read_identity(object, "id", reading, err) ||
        !read_identity(object, "channel", reading, err))
        return EVENT_BAD;
    read_reception(object, reading);
    read_fields(object, reading);
    return EVENT_READING;
}

enum event_kind event_from_json(const char *text, size_t size, struct heard_event *event,
                                struct error *err)
{
    if (size > EVENT_MOST_BYTES) {
        error_set(err, "it is over %d bytes long", EVENT_MOST_BYTES);
        return EVENT_BAD;
    }
    json_error_t problem;
    json_t *object = json_loadb(text, size, 0, &problem);
    enum event_kind kind = EVENT_BAD;
    if (json_is_object(object))
        kind = read_event(object, event, err);
    else
        error_set(err, "expected one JSON object, in UTF-8, on one line (%s)",
                  object ? "this is a list" : problem.text);
    json_decref(object);
    return kind;
}

void event_to_block(const struct heard_event *event, struct input_block *block)
{
    if (event->header[0] || event->is_station) {
        block->kind = BLOCK_ALERT;
        block->data = event->header;
        block->count = strlen(event->header) + 1;
        block->time_ms = event->reading.time_ms;
    } else {
        block->kind = BLOCK_READINGS;
        block->data = &event->reading;
        block->count = 1;
    }
}
