/* Hideki's weather sensors: differential Manchester, three copies. After the sync byte 9F, every
 * byte is sent least significant bit first with a parity bit.
 *
 *   channel (3), id (5) | 2 flags, length (5), 0 | copy (2), kind (6) | values ... | XOR | CRC */
#include "decode/protocol.h"

/* Code 4 belongs to wind and rain, so the switch's fourth and fifth places send 5 and 6. */
static const struct label channels[] = {
    {1, .number = 1}, {2, .number = 2}, {3, .number = 3},
    {4, .number = 4}, {5, .number = 4}, {6, .number = 5},
};

/* The vane's Gray code. */
static const struct label directions[] = {
    {0, .number = 0},    {8, .number = 22.5},   {9, .number = 45},   {11, .number = 67.5},
    {10, .number = 90},  {14, .number = 112.5}, {15, .number = 135}, {13, .number = 157.5},
    {12, .number = 180}, {4, .number = 202.5},  {5, .number = 225},  {7, .number = 247.5},
    {6, .number = 270},  {2, .number = 292.5},  {3, .number = 315},  {1, .number = 337.5},
};

static const struct field thermometer[] = {
    {"id", 4, 4},
    {"channel", 0, 3, LIST(label, channels)},
    {"battery_ok", 33, 1},
    {"temperature_C", 36, 4, .more = {{24, 8}}, .format = FORMAT_BCD, .negative_if = {32, 1, 0},
     .scale = 0.1},
};
static const struct field hygrometer[] = {{"humidity", 40, 8, .format = FORMAT_BCD}};
static const struct field wind[] = {
    {"wind_avg_m_s", 68, 4, {{56, 8}}, .format = FORMAT_BCD, .scale = 0.1, .unit = UNIT_MI_H},
    {"wind_max_m_s", 72, 8, {{64, 4}}, .format = FORMAT_BCD, .scale = 0.1, .unit = UNIT_MI_H},
    {"wind_dir_deg", 80, 4, LIST(label, directions)},
};
static const struct field rain[] = {
    {"id", 4, 4},
    {"channel", 0, 3, LIST(label, channels)},
    {"battery_ok", 9, 1},
    {"rain_mm", 32, 8, {{24, 8}}, .scale = 0.7},
};

/* clang-format off */
#define FRAME(bytes, seconds)                                                                 \
    .bits = 8 * (bytes) + 16, .when = {{10, 5, (bytes)}}, .numbers_copies = true,             \
    .checks = {{CHECK_XOR, .bits = 8 * (bytes), .at = 8 * (bytes), .width = 8},               \
               {CHECK_CRC, .bits = 8 * (bytes) + 8, .at = 8 * (bytes) + 8, .width = 8,        \
                .poly = 0x07, .reflected = true}},                                            \
    .traits = {.period_s = (seconds), .id_changes_with_battery = true}

static const struct message messages[] = {
    {"Hideki-TS04", "Hideki TS04, Cresta, TFA Nexus, Bresser 5CH 7009993", FRAME(7, 43),
     LIST(common_field, thermometer), LIST(field, hygrometer)},
    {"Hideki-Temperature", "Mebus TE204NL, Sigma TE130NL", FRAME(5, 43), LIST(field, thermometer)},
    {"Hideki-Wind", "Hideki, Cresta and TFA Nexus anemometers", FRAME(11, 33),
     LIST(common_field, thermometer), LIST(field, wind)},
    {"Hideki-Rain", "Hideki, Cresta and TFA Nexus rain gauges", FRAME(6, 183), LIST(field, rain)},
};
/* clang-format on */

static const struct example examples[] = {
    {"{72}23ce5e444038f976d2",
     "Hideki-TS04 id=3 channel=1 battery_ok=1 temperature_C=-4.4 humidity=38",
     .origin = "rtl_433_tests"},
    {"{56}5dca5f48c0404b", "Hideki-Temperature id=13 channel=2 temperature_C=4.8 !humidity",
     .origin = "rtl_433_tests"},
    {"{104}82d64c54c154c1000000b0a8f5",
     "Hideki-Wind id=2 channel=4 temperature_C=15.4 wind_avg_m_s=0 wind_dir_deg=67.5",
     .origin = "rtl_433_tests"},
    {"{104}82d68c54815481234115c06f63",
     "Hideki-Wind battery_ok=0 wind_avg_m_s=5.5 wind_max_m_s=6.88 wind_dir_deg=180",
     .origin = "constructed"},
    {"{64}80cc4eb40366d348", "Hideki-Rain id=0 channel=4 battery_ok=1 rain_mm=663.6",
     .origin = "rtl_433_tests"},
};

static const struct protocol protocols[] = {{
    .name = "hideki",
    .timing = {.coding = CODING_PCM, .short_us = 488, .frame_gap_us = 55000},
    .framing =
        {/* Some lose their first bits, and so start on the other level. */
         .preamble = "11 00 11",
         .sync = "00 11 01 01 00 10",
         .either_polarity = true,
         .line = LINE_DIFFERENTIAL,
         .byte_parity = PARITY_EVEN,
         .reflect_bits = 8},
    .bands_mhz = {433.92f},
    .repeats = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family hideki_family = {LIST(protocol, protocols)};
