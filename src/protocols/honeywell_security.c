/* Honeywell's 5800 series and 2GIG's copies of it: Manchester at 3.4 kbit/s after FFFE. A change is
 * sent in groups of six copies.
 *
 *   channel (4) | serial (20) | loop 1, tamper, loop 2, loop 3, battery, heartbeat, 2 unknown |
 *   CRC (16) */
#include "decode/protocol.h"

static const struct field fields[] = {
    {"id", 4, 20},           {"channel", 0, 4},
    {"contact_open", 24, 1}, {"reed_open", 26, 1},
    {"alarm", 27, 1},        {"tamper", 25, 1},
    {"heartbeat", 29, 1},    {"battery_ok", 28, 1, .inverted = true},
};

/* clang-format off */
#define SENSOR(polynomial)                                                                 \
    .model = "Honeywell-Security", .sold_as = "Honeywell and Ademco 5800 series, 2GIG",    \
    .bits = 48,                                                                            \
    .checks = {{CHECK_CRC, .bits = 32, .at = 32, .width = 16, .poly = (polynomial)}},      \
    LIST(field, fields), .traits = {SENSOR_ON_CHANGE, .period_s = 70 * 60}
/* clang-format on */

static const struct message messages[] = {
    {SENSOR(0x8005)},
    /* 2GIG keeps off Honeywell's channel, and off that of Vivint, whose frames differ. */
    {SENSOR(0x8050), .when = {{0, 4, 8, IS_NOT_EQUAL}, {0, 4, 7, IS_NOT_EQUAL}}},
};

static const struct example examples[] = {
    {"{48}8aa99bc0d882",
     "Honeywell-Security id=698779 channel=8 contact_open=1 tamper=1 battery_ok=1",
     .origin = "rtl_433_tests"},
    {"{48}aa5b3c2c53a0",
     "Honeywell-Security channel=10 contact_open=0 reed_open=1 battery_ok=0 heartbeat=1",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "honeywell_security",
    .timing = {.coding = CODING_PCM, .short_us = 145, .frame_gap_us = 111000},
    .framing = {.preamble = "1010101",
                .sync = "{24}555556",
                .line = LINE_SYMBOLS,
                .zero = "10",
                .one = "01"},
    .bands_mhz = {344.94f},
    .repeats = 6,
    .repeat_gap_s = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family honeywell_security_family = {LIST(protocol, protocols)};
