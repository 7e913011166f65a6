/* Ecowitt's rain gauges and its probes for soil and water. After the kind and a 24-bit id:
 *
 *   WH40: 3 unknown, battery (5) | rain (16)
 *   WN20: battery | rain (16) | unknown
 *   WH51: boost (3), battery (5) | unknown | moisture | 7 unknown, raw moisture (9) | 24 unknown
 *   WN34: probe (4) | temperature (12) | unknown, battery (7) */
#include "ecowitt.h"

static const struct field wh40[] = {
    {"id", 12, 20},
    ECOWITT_BATTERY(35, 5, 100, 1),
    {"rain_mm", 40, 16, .scale = 0.1},
};
static const struct field wn20[] = {
    {"id", 16, 16},
    ECOWITT_BATTERY(32, 8, 20, 2),
    {"rain_mm", 40, 16, .scale = 0.1},
};
static const struct field wh51[] = {
    {"id", 8, 24, .format = FORMAT_HEX_LOWER},
    ECOWITT_BATTERY(35, 5, 100, 1),
    {"moisture", 48, 8},
    {"ad_raw", 63, 9},
};
static const struct field probe[] = {{"id", 8, 24}, ECOWITT_BATTERY(49, 7, 20, 1)};
static const struct field wn34[] = {
    {"temperature_C", 36, 12, .format = FORMAT_SIGNED, .scale = 0.1, .offset = -40}};
static const struct field wn34d[] = {
    {"temperature_C", 36, 12, .format = FORMAT_SIGNED, .scale = 0.1, .min = -55, .max = 125}};

/* clang-format off */
#define DIGITAL_PROBE 4
#define PROBE(comparison, list)                                                    \
    .bits = 72, .when = {{0, 8, 0x34}, {32, 4, DIGITAL_PROBE, comparison}},        \
    .checks = {ECOWITT_CRC(7), ECOWITT_SUM(8)}, LIST(common_field, probe), LIST(field, list), \
    .traits = {.period_s = 77}

static const struct message messages[] = {
    {"EcoWitt-WH40", "Ecowitt WH40, Froggit DP80", ECOWITT_FRAME(0x40, 7), LIST(field, wh40),
     .traits = {.period_s = 49}},
    {"EcoWitt-WN20", "Ecowitt WN20", ECOWITT_FRAME(0x20, 8), LIST(field, wn20),
     .traits = {.period_s = 49}},
    {"Fineoffset-WH51", "Ecowitt WH51, Ambient Weather WH31SM, Froggit DP100, SwitchDoc SM23",
     ECOWITT_FRAME(0x51, 12), LIST(field, wh51), .traits = {.period_s = 70}},
    {"Fineoffset-WN34", "Ecowitt WN34S and WN34L, Froggit DP150 and DP35",
     PROBE(IS_NOT_EQUAL, wn34)},
    {"Fineoffset-WN34D", "Ecowitt WN34D", PROBE(IS_EQUAL, wn34d)},
};
/* clang-format on */

static const struct example examples[] = {
    {"{72}40013e3c90005ab55a", "EcoWitt-WH40 id=81468 battery_mV=1600 battery_ok=1 rain_mm=9",
     .origin = "SIGNALduino_TOOL"},
    {"{72}40013e3c80005a11a6", "EcoWitt-WH40 !battery_mV !battery_ok", .origin = "constructed"},
    {"{80}20002c87980013049e20", "EcoWitt-WN20 id=11399 battery_mV=3040 rain_mm=1.9",
     .origin = "rtl_433"},
    {"{112}51006b586e7f24f8d2ffffff3c28",
     "Fineoffset-WH51 id=006b58 battery_mV=1400 battery_ok=1 moisture=36 ad_raw=210",
     .origin = "SIGNALduino_TOOL"},
    {"{72}3400296502854466f3", "Fineoffset-WN34 id=10597 battery_mV=1360 temperature_C=24.5",
     .origin = "rtl_433"},
    {"{72}340064d341014f9793", "Fineoffset-WN34D id=25811 temperature_C=25.7",
     .origin = "rtl_433's tracker"},
    {"{72}340064d34f4c3c0244", "Fineoffset-WN34D battery_ok=0 temperature_C=-18",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "ecowitt_garden",
    ECOWITT_SIGNAL,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family ecowitt_garden_family = {LIST(protocol, protocols)};
