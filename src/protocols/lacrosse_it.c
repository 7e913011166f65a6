/* La Crosse's IT+ sensors: FSK, one short frame. The two models differ only in bit rate.
 *
 *   9 | id (6), new battery, unknown | temperature (12) | battery, humidity (7) | CRC */
#include "decode/protocol.h"

/* In place of the humidity. */
#define NO_HUMIDITY 0x6a
#define FROM_PROBE 0x7d

static const struct field fields[] = {
    {"id", 4, 6, .only_if = {{25, 7, FROM_PROBE, IS_NOT_EQUAL}}},
    /* The TX25's probe is a sensor of its own. */
    {"id", 4, 6, .offset = 64, .only_if = {{25, 7, FROM_PROBE}}},
    {"battery_ok", 24, 1, .inverted = true},
    {"newbattery", 10, 1},
    {"temperature_C", 12, 12, .format = FORMAT_BCD, .scale = 0.1, .offset = -40},
    {"humidity", 25, 7, MISSING(NO_HUMIDITY, FROM_PROBE)},
};

/* clang-format off */
/* The limit on the length keeps out Ecowitt's WS90, whose frames also begin with a 9. */
#define LAYOUT(seconds)                                                                 \
    .bits = 40, .most_bits = 128, .when = {{0, 4, 9}},                                  \
    .checks = {{CHECK_CRC, .bits = 32, .at = 32, .width = 8, .poly = 0x31}},            \
    LIST(field, fields), .traits = {.period_s = (seconds), .id_changes_with_battery = true}

static const struct message tx29_messages[] = {
    {"LaCrosse-TX29IT", "La Crosse TX29-IT, TX29DTH-IT and TX25U, TFA 30.3159", LAYOUT(4)}};
static const struct message tx35_messages[] = {
    {"LaCrosse-TX35DTHIT", "La Crosse TX35-IT and TX35DTH-IT, TFA 30.3155", LAYOUT(10)}};
/* clang-format on */

static const struct example tx29_examples[] = {
    {"{40}9284486aec", "LaCrosse-TX29IT id=10 battery_ok=1 temperature_C=4.8 !humidity",
     .origin = "rtl_433_tests"},
    {"{40}9aa6362cc8", "LaCrosse-TX29IT id=42 newbattery=1 temperature_C=23.6 humidity=44",
     .origin = "SIGNALduino_TOOL"},
    {"{40}928275fd15", "LaCrosse-TX29IT id=74 battery_ok=0 temperature_C=-12.5 !humidity",
     .origin = "constructed"},
};
static const struct example tx35_examples[] = {
    {"{40}96a6412250", "LaCrosse-TX35DTHIT id=26 temperature_C=24.1 humidity=34",
     .origin = "rtl_433_tests"},
    {"{40}9a05922f81", "LaCrosse-TX35DTHIT id=40 temperature_C=19.2 humidity=47",
     .origin = "RFFHEM"},
};

static const struct protocol protocols[] = {
    {
        .name = "lacrosse_tx29",
        .timing = {MODULATION_FSK, CODING_PCM, .short_us = 58, .deviation_hz = 60e3f},
        .framing = {.preamble = "1010", .sync = "{20}a2dd4"},
        .bands_mhz = {868.3f, 915},
        LIST(message, tx29_messages),
        LIST(example, tx29_examples),
        .proof = PROOF_RECORDING,
    },
    {
        .name = "lacrosse_tx35",
        .timing = {MODULATION_FSK, CODING_PCM, .short_us = 104.4f, .deviation_hz = 20e3f},
        .framing = {.preamble = "{20}aaaaa", .sync = "{20}a2dd4"},
        .bands_mhz = {868.3f, 915},
        LIST(message, tx35_messages),
        LIST(example, tx35_examples),
        .proof = PROOF_RECORDING,
    },
};

const struct family lacrosse_it_family = {LIST(protocol, protocols)};
