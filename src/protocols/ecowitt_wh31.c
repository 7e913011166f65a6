/* Fine Offset's eight-channel thermometers. Some also pass on the time from a radio clock.
 *
 *   kind | id | 1, channel (3), unknown, battery | temperature (10) | humidity
 *   52 | id | unknown | year | month | day | hour | minute | second */
#include "ecowitt.h"

#include "decode/radio_clock.h"

static const struct field climate[] = {
    {"id", 8, 8},
    {"channel", 17, 3, .offset = 1},
    {"battery_ok", 21, 1, .inverted = true},
    ECOWITT_TEMPERATURE(22, 10),
    {"humidity", 32, 8, MISSING(0, 0xff)}, /* the WN30 has a probe, and no humidity */
};
static const struct field time_signal[] = {{"id", 8, 8}};

/* Flags stand above the bits that each part needs. */
#define PART(byte, width)                                           \
    {                                                               \
        NULL, 8 * (byte) + 8 - (width), width, .format = FORMAT_BCD \
    }
static const struct clock_layout clock_layout = {
    {PART(3, 8), PART(4, 5), PART(5, 6), PART(6, 6), PART(7, 7), PART(8, 7)}, "Z"};
DEFINE_CLOCK_HOOKS(clock_layout)

#define TRAITS .traits = {.period_s = 61, .id_changes_with_battery = true}
#define WH31E "AmbientWeather-WH31E", "Ambient Weather WH31E, Ecowitt WH31 and WN30, Froggit DP50"

static const struct message messages[] = {
    {WH31E, ECOWITT_FRAME(0x30, 5), LIST(field, climate), TRAITS},
    {WH31E, ECOWITT_FRAME(0x52, 9), LIST(field, time_signal), TRAITS, CLOCK_HOOKS},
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
