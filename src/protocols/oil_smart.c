/* Watchman Sonic: FSK, one Manchester frame after 111000. The depth is that of the air above the
 * oil. While a magnet pairs the sensor, a counter takes the depth's place.
 *
 *   id (32) | 4 unknown, alarm, 2 unknown, pairing | temperature (6) | depth (10) | CRC */
#include "decode/protocol.h"

static const struct field fields[] = {
    {"id", 0, 32, .format = FORMAT_SIGNED},
    {"temperature_C", 40, 6, .scale = -5.0 / 3, .offset = 145.0 / 3},
    {"depth_cm", 46, 10, MISSING(0), .only_if = {{39, 1, 0}}},
    {"alarm", 36, 1, .only_if = {{39, 1, 0}}},
    {"binding_countdown", 48, 8, .only_if = {{39, 1, 1}}, .is_sequence = true},
};

static const struct message messages[] = {{
    .model = "Oil-SonicSmart",
    .sold_as = "Watchman Sonic, Apollo Ultrasonic Smart, Beckett Rocket",
    .bits = 64,
    .checks = {{CHECK_CRC, .bits = 56, .at = 56, .width = 8, .poly = 0x31, .reflected = true}},
    LIST(field, fields),
    .traits = {.period_s = 3600},
}};

static const struct example examples[] = {
    {"{64}28c7480f80443a4b", "Oil-SonicSmart id=684148751 temperature_C=20 depth_cm=58 alarm=0",
     .origin = "rtl_433_tests"},
    {"{64}28c7480f8044008b", "Oil-SonicSmart id=684148751 !depth_cm", .origin = "rtl_433_tests"},
    {"{64}28c7480f814451a5", "Oil-SonicSmart binding_countdown=81 !depth_cm",
     .origin = "rtl_433_tests"},
};

static const struct protocol protocols[] = {{
    .name = "oil_smart",
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 1025, .deviation_hz = 33e3f},
    .framing = {.sync = "111000", .line = LINE_SYMBOLS, .zero = "10", .one = "01"},
    .bands_mhz = {433.92f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family oil_smart_family = {LIST(protocol, protocols)};
