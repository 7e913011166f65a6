/* RFLink: its own readings, 20;2D;UPM/Esic;ID=0001;TEMP=00cf;HUM=16;BAT=OK; and its debug lines of
 * pulses. */
#include "base/text.h"
#include "input/dialect.h"
#include "text_lines.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The firmware ends a packet at a long gap, and prints its timeout in that gap's place. */
#define CLOSING_GAP_US 20000
#define PACKED_STEP_US 30
#define HEX_DIGITS "0123456789ABCDEFabcdef"

enum form { HEX, HEX_SIGNED, DECIMAL, SWITCHED, TEXT };

static const struct rflink_field {
    const char *name, *key;
    enum form form;
    double factor, most;
} fields[] = {
    {"ID", "id", TEXT},
    {"SWITCH", "channel", TEXT},
    {"CMD", "command", TEXT},
    {"TEMP", "temperature_C", HEX_SIGNED, 0.1},
    {"WINCHL", "wind_chill_C", HEX_SIGNED, 0.1},
    {"WINTMP", "temperature_2_C", HEX_SIGNED, 0.1},
    {"HUM", "humidity", DECIMAL, 1, 100},
    {"BARO", "pressure_hPa", HEX, 1},
    {"RAIN", "rain_mm", HEX, 0.1},
    {"RAINTOT", "rain_mm", HEX, 0.1},
    {"RAINRATE", "rain_rate_mm_h", HEX, 0.1},
    {"WINSP", "wind_avg_m_s", HEX, 0.1 / 3.6},
    {"AWINSP", "wind_avg_m_s", HEX, 0.1 / 3.6},
    {"WINGS", "wind_max_m_s", HEX, 0.1 / 3.6},
    {"WINDIR", "wind_dir_deg", DECIMAL, 22.5, 15},
    {"UV", "uv", HEX, 1},
    {"LUX", "light_lux", HEX, 1},
    {"WATT", "power_W", HEX, 1},
    {"KWATT", "power_W", HEX, 1000},
    /* RFLink states no unit for these, so their keys claim none. */
    {"CO2", "co2", DECIMAL, 1},
    {"SOUND", "sound", DECIMAL, 1},
    {"DIST", "distance", DECIMAL, 1},
    {"METER", "meter", DECIMAL, 1},
    {"VOLT", "voltage_raw", DECIMAL, 1},
    {"CURRENT", "current_raw", DECIMAL, 1},
    {"CHIME", "button", DECIMAL, 1},
    {"HSTATUS", "humidity_status", DECIMAL, 1, 3},
    {"BFORECAST", "forecast", DECIMAL, 1, 4},
    {"BAT", "battery_ok", SWITCHED},
    {"PIR", "motion", SWITCHED},
    {"SMOKEALERT", "smoke", SWITCHED},
};

static bool read_number(const struct rflink_field *field, const char *text, double *number)
{
    if (field->form == SWITCHED) {
        *number = strcasecmp(text, "ON") == 0 || strcasecmp(text, "OK") == 0;
        return *number || strcasecmp(text, "OFF") == 0 || strcasecmp(text, "LOW") == 0;
    }
    size_t digits = strspn(text, field->form == DECIMAL ? "0123456789" : HEX_DIGITS);
    /* A temperature has four digits, so fewer show a lost byte. */
    if (!digits || digits > 8 || text[digits] || (field->form == HEX_SIGNED && digits != 4))
        return false;
    unsigned long raw = strtoul(text, NULL, field->form == DECIMAL ? 10 : 16);
    double steps =
        field->form == HEX_SIGNED && raw & 0x8000 ? -(double)(raw & 0x7fff) : (double)raw;
    *number = round(steps * field->factor * 100) / 100;
    return !field->most || steps <= field->most;
}

/* The reference's own samples break its rules, so a bad field is dropped, and not the line. */
static void read_field(const char *text, size_t length, struct reading *reading)
{
    const char *equals = memchr(text, '=', length);
    char value[VALUE_TEXT_BYTES] = "";
    if (!equals ||
        !text_append(value, sizeof value, "%.*s", (int)(text + length - equals - 1), equals + 1))
        return;
    size_t name_length = (size_t)(equals - text);
    for (const struct rflink_field *field = fields; field < fields + COUNT_OF(fields); field++) {
        double number;
        if (strlen(field->name) != name_length || strncasecmp(text, field->name, name_length) != 0)
            continue;
        /* Where a key has two fields, the average and the watts are the better. */
        bool is_second_best =
            strcmp(field->name, "WINSP") == 0 || strcmp(field->name, "KWATT") == 0;
        if (is_second_best && reading_find(reading, field->key))
            return;
        if (field->form == TEXT && value[0])
            reading_set_text(reading, field->key, value);
        else if (field->form != TEXT && read_number(field, value, &number))
            reading_set_number(reading, field->key, number);
    }
}

static void read_reading(const char *text, struct dialect_output *output)
{
    size_t length = strcspn(text, ";");
    char model[READING_NAME_BYTES] = "";
    text_append(model, sizeof model, "RFLink-%.*s", (int)length, text);
    reading_init(&output->reading, model);
    for (text += length; *text && text[1]; text += length) {
        length = strcspn(++text, ";");
        read_field(text, length, &output->reading);
    }
    output->has_reading = reading_find(&output->reading, "id") && output->reading.value_count > 1;
}

/* Pulses=3;Pulses(uSec)=325,800,275; or, packed, two hexadecimal digits for each. */
static bool read_pulses(const char *text, struct level_batch *batch)
{
    char *at;
    long count = strtol(text, &at, 10);
    text = text_after(at, ";Pulses(uSec)=");
    if (!text || count < 2 || count > DIALECT_MOST_LEVELS / 2)
        return false;
    bool is_packed = !strchr(text, ',');
    if (is_packed && strspn(text, HEX_DIGITS) != 2 * (size_t)count)
        return false;
    for (long i = 0; i < count; i++) {
        if (!isxdigit((unsigned char)*text))
            return false;
        long level_us = is_packed ? PACKED_STEP_US * strtol((char[]){text[0], text[1], 0}, NULL, 16)
                                  : strtol(text, &at, 10);
        text = is_packed ? text + 2 : at + (*at == ',');
        if (i % 2 == 0 || i + 1 < count)
            level_batch_add(batch, i % 2 ? -level_us : level_us);
    }
    level_batch_add(batch, -CLOSING_GAP_US);
    return *text == ';';
}

bool dialect_parse_rflink(const char *line, struct dialect_output *output)
{
    /* A reset leaves stray bytes before the first line. */
    while (*line && !isalnum((unsigned char)*line))
        line++;
    if (strncmp(line, "20;", 3) != 0 || strlen(line) < 8 || line[5] != ';' ||
        line[strlen(line) - 1] != ';')
        return false;
    for (const char *c = line; *c; c++)
        if (!isprint((unsigned char)*c))
            return false;
    const char *pulses = text_after(line + 6, "DEBUG;Pulses=");
    if (pulses)
        return read_pulses(pulses, output->batch);
    /* Two lines that have run together would give one sensor another's values. */
    const char *id = strcasestr(line, "ID=");
    if (id && strcasestr(id, ";ID="))
        return false;
    read_reading(line + 6, output);
    return true;
}
