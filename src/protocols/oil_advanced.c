/* Watchman Sonic Advanced: FSK at 2 kbit/s.
 *
 *   0E | kind (16) | serial (24) | status | temperature | 12 unknown | depth (12) | version (32) |
 *   CRC (16) */
#include "decode/protocol.h"

/* Tekelek's other products may lay their frames out otherwise. */
static const struct label kinds[] = {
    {0x0401, "Watchman"}, {0x0106, "Tekelek"}, {0x0101, "TEK608A"}};

static const struct field fields[] = {
    {"id", 24, 24},
    {"subtype", 8, 16, LIST(label, kinds)},
    {"temperature_C", 56, 8, .scale = 0.5, .offset = -36, .whole = true},
    {"depth_cm", 76, 12, MISSING(0)},
};

/* clang-format off */
#define CRC_AT(position)                                                                     \
    .model = "Oil-SonicAdv", .sold_as = "Watchman Sonic Advanced and Plus, Tekelek TEK608A", \
    .bits = (position) + 16, .when = {{0, 8, 0x0e}},                                         \
    .checks = {{CHECK_CRC, .bits = 120, .at = (position), .width = 16, .poly = 0x8005}},     \
    LIST(field, fields), .traits = {.period_s = 1800}
/* clang-format on */

/* Some units send a stray bit before the CRC. */
static const struct message messages[] = {{CRC_AT(120)}, {CRC_AT(121)}};

static const struct example examples[] = {
    {"{136}0e040100259e804faa602801050300253d", "Oil-SonicAdv id=9630 temperature_C=3 depth_cm=40",
     .origin = "rtl_433"},
    {"{137}0e040153b5cb9063898067010703003b308",
     "Oil-SonicAdv id=5486027 temperature_C=13 depth_cm=103", .origin = "rtl_433"},
    {"{136}0e010600259e9841aa612c01050300927a", "Oil-SonicAdv temperature_C=-3 depth_cm=300",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "oil_advanced",
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 500, .deviation_hz = 35e3f},
    .framing = {.preamble = "{32}aaaaaaaa", .sync = "{24}aa2dd4"},
    .bands_mhz = {433.92f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family oil_advanced_family = {LIST(protocol, protocols)};
