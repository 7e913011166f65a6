/* Fine Offset's eight-channel thermometers. Some also pass on the time from a radio clock.
 *
 *   kind | id | 1, channel (3), unknown, battery | temperature (10) | humidity
 *   52 | id | unknown | year | month | day | hour | minute | second */
#include "ecowitt.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct field climate[] = {
    {"id", 8, 8},
    {"channel", 17, 3, .offset = 1},
    {"battery_ok", 21, 1, .inverted = true},
    ECOWITT_TEMPERATURE(22, 10),
    {"humidity", 32, 8, MISSING(0, 0xff)}, /* the WN30 has a probe, and no humidity */
};
static const struct field time_signal[] = {
    {"id", 8, 8},
    {"radio_clock", 24, 48, .format = FORMAT_HEX}, /* bare digits, until read_time() */
};

/* Each part is two decimal digits, with flags above those that it needs. */
static const struct {
    uint8_t mask, least, most;
} time_parts[] = {{0xff, 0, 0x99}, {0x1f, 1, 0x12}, {0x3f, 1, 0x31},
                  {0x3f, 0, 0x23}, {0x7f, 0, 0x59}, {0x7f, 0, 0x60}};

static enum verdict read_time(const struct bits *frame, struct reading *reading)
{
    unsigned parts[COUNT_OF(time_parts)];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i] = frame->bytes[3 + i] & time_parts[i].mask;
        if (parts[i] % 16 > 9 || parts[i] < time_parts[i].least || parts[i] > time_parts[i].most)
            return REJECT_RANGE;
    }
    char text[VALUE_TEXT_BYTES];
    snprintf(text, sizeof text, "20%02x-%02x-%02xT%02x:%02x:%02xZ", parts[0], parts[1], parts[2],
             parts[3], parts[4], parts[5]);
    reading_set_text(reading, "radio_clock", text);
    return VERDICT_ACCEPTED;
}

static void write_time(const struct reading *reading, struct bits *frame)
{
    const struct value *time = reading_find(reading, "radio_clock");
    if (!time || !time->is_text || strlen(time->text) != strlen("2000-01-01T00:00:00Z"))
        return;
    for (size_t i = 0; i < COUNT_OF(time_parts); i++)
        frame->bytes[3 + i] = (uint8_t)strtoul(time->text + 2 + 3 * i, NULL, 16);
}

#define TRAITS .traits = {.period_s = 61, .id_changes_with_battery = true}
#define WH31E "AmbientWeather-WH31E", "Ambient Weather WH31E, Ecowitt WH31 and WN30, Froggit DP50"

static const struct message messages[] = {
    {WH31E, ECOWITT_FRAME(0x30, 5), LIST(field, climate), TRAITS},
    {WH31E, ECOWITT_FRAME(0x52, 9), LIST(field, time_signal), TRAITS, .finish = read_time,
     .compose = write_time},
    {"AmbientWeather-WH31B", "Ambient Weather WH31B", ECOWITT_FRAME(0x37, 5), LIST(field, climate),
     TRAITS},
};

static const struct example examples[] = {
    {"{56}300292373cda11",
     "AmbientWeather-WH31E id=2 channel=2 battery_ok=1 temperature_C=16.7 humidity=60",
     .origin = "SIGNALduino_TOOL"},
    {"{88}52971025010910492909b3", "AmbientWeather-WH31E id=151 radio_clock=2025-01-09T10:49:29Z",
     .origin = "SIGNALduino_TOOL"},
    {"{56}370cf513001b66",
     "AmbientWeather-WH31B channel=8 battery_ok=0 temperature_C=-12.5 !humidity",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "ecowitt_wh31",
    ECOWITT_SIGNAL,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family ecowitt_wh31_family = {LIST(protocol, protocols)};
