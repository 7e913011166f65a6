/* UPM WT450: differential Manchester in which a 1 has the change in its middle. Three copies.
 *
 *   C | house code (4) | channel (2), 11, battery | humidity (7) | temperature (12) | copy (2) |
 *   parity of the even and of the odd bits */
#include "decode/protocol.h"

static const struct field fields[] = {
    {"id", 4, 4},
    {"channel", 8, 2, .offset = 1},
    {"battery_ok", 12, 1, .inverted = true},
    {"temperature_C", 20, 12, .scale = 1.0 / 16, .offset = -50},
    {"humidity", 13, 7, MISSING(0)},
};

/* clang-format off */
#define SENSOR                                                                      \
    .model = "WT450-TH", .sold_as = "UPM and ESIC WT450, WT450H, WT260H and WT405H", \
    .most_bits = 38, .when = {{0, 4, 0xc}, {10, 2, 3}}, LIST(field, fields),        \
    .traits = {.period_s = 60}
/* clang-format on */

static const struct message messages[] = {
    {SENSOR, .bits = 36, .checks = {{CHECK_XOR, .bits = 34, .at = 34, .width = 2, .word_bits = 2}}},
    /* Two parity bits prove little, and copies that are numbered agree only up to the number. */
    {SENSOR, .bits = 32},
};

static const struct example examples[] = {
    {"{36}cd30e4b81", "WT450-TH id=13 channel=1 battery_ok=1 temperature_C=25.5 humidity=14",
     .origin = "rtl_433_tests"},
    {"{32}c1bb946f", "WT450-TH id=1 channel=3 battery_ok=0 temperature_C=20.9375 humidity=57",
     .origin = "rtl_433_tests"},
};

static const struct protocol protocols[] = {{
    .name = "wt450",
    .timing = {.coding = CODING_PCM, .short_us = 976, .frame_gap_us = 72000},
    .framing =
        {.sync = "10 10 11 00", .sync_in_frame = true, .line = LINE_DIFFERENTIAL, .invert = true},
    .bands_mhz = {433.92f},
    .repeats = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family wt450_family = {LIST(protocol, protocols)};
