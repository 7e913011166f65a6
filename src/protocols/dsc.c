/* DSC's security sensors: a 1 is a pulse in the second half of its bit, and a 0 is silence. A long
 * pulse and four ones lead the frame, and a 1 stands between its bytes.
 *
 *   status | 1 | serial | 1 | serial | 1 | serial | 1 | CRC */
#include "decode/protocol.h"

/* Sensors tell of an open case by clearing the status's last bit, or by setting its fourth. */
static const struct label tampered[] = {
    {1, .number = 0}, {2, .number = 1}, {3, .number = 1}, {0, .number = 1}};

static const struct field fields[] = {
    {"id", 9, 8, .more = {{18, 8}, {27, 8}}},
    {"closed", 6, 1},
    {"tamper", 3, 1, {{7, 1}}, LIST(label, tampered)},
    {"heartbeat", 1, 1},
    {"battery_ok", 4, 1, .inverted = true},
};

static const struct message messages[] = {{
    .model = "DSC-Security",
    .sold_as = "DSC WS4945, WS4975, WS4985, EV-DW4927 and other 433 MHz sensors",
    .bits = 44,
    .when = {{8, 1, 1}, {17, 1, 1}, {26, 1, 1}, {35, 1, 1}},
    .checks = {{CHECK_CRC, .bits = 36, .at = 36, .width = 8, .stride_bits = 9, .poly = 0xf5,
                .init = 0x3d, .reflected = true}},
    LIST(field, fields),
    .traits = {SENSOR_ON_CHANGE, .period_s = 64 * 60},
}};

static const struct example examples[] = {
    {"{44}81926f7915c", "DSC-Security id=2407880 closed=0 tamper=0 battery_ok=1",
     .origin = "rtl_433_tests"},
    {"{44}ca926f791ee", "DSC-Security closed=1 tamper=1 heartbeat=1 battery_ok=0",
     .origin = "constructed"},
};

/* Some WS4945, WS4975 and EV-DW4927 send at half the speed. */
static const struct timing slow[] = {
    {.coding = CODING_PCM, .short_us = 536, .frame_gap_us = 190e3f}};

static const struct protocol protocols[] = {{
    .name = "dsc",
    .timing = {.coding = CODING_PCM, .short_us = 250, .frame_gap_us = 190e3f},
    LIST(other_timing, slow),
    .framing = {.preamble = "1111",
                .sync = "111111 01010101",
                .line = LINE_SYMBOLS,
                .zero = "00",
                .one = "01"},
    .bands_mhz = {433.92f},
    .repeats = 4,
    .repeat_gap_s = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family dsc_family = {LIST(protocol, protocols)};
