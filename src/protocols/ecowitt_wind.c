/* Ecowitt's WS68 anemometer and its ultrasonic stations. All but the WS85 begin alike:
 *
 *   kind | id (24) | light (16) | battery | ninth bits of gust, direction and wind, temperature's
 *   top | temperature | humidity | wind | direction | gust | UV
 *
 * The WS85 has no light, temperature, humidity or UV, and closes up. Those with a rain plate go on
 * to its flag, its total and their solar capacitor. */
#include "ecowitt.h"

/* clang-format off */
#define WIND(flags, first)                                                                  \
    {"wind_avg_m_s", (flags) + 3, 1, {{(first), 8}}, .scale = 0.1, MISSING(0x1ff)},         \
    {"wind_dir_deg", (flags) + 2, 1, {{(first) + 8, 8}}, MISSING(0x1ff)},                   \
    {"wind_max_m_s", (flags) + 1, 1, {{(first) + 16, 8}}, .scale = 0.1, MISSING(0x1ff)}
#define SUN(is_whole)                                     \
    {"light_lux", 32, 16, .scale = 10, MISSING(0xffff)},  \
    {"uvi", 104, 8, .scale = 0.1, .whole = (is_whole), MISSING(0xff)}
/* Two cells, spent at 1.4 V and full at 3 V. */
#define TWO_CELLS(first)                                                             \
    ECOWITT_BATTERY(first, 8, 20, 2),                                                \
    {"battery_pct", first, 8, .scale = 1.25, .offset = -87.5, .max = 100, .clamped = true}
#define RAIN_PLATE(first)                          \
    {"rain_start", (first) + 3, 1},                \
    {"rain_mm", (first) + 24, 16, .scale = 0.1},   \
    {"supercap_V", (first) + 42, 6, .scale = 0.1}

static const struct field ws68[] = {
    {"id", 16, 16}, ECOWITT_BATTERY(48, 8, 20, 1), WIND(56, 80), SUN(true),
};
static const struct field ws80[] = {
    {"id", 8, 24}, TWO_CELLS(48), ECOWITT_TEMPERATURE(62, 10),
    {"humidity", 72, 8, MISSING(0xff)}, WIND(56, 80), SUN(false),
};
static const struct field ws85[] = {
    {"id", 8, 24}, TWO_CELLS(32), WIND(40, 56), RAIN_PLATE(96),
};
static const struct field ws90[] = {
    {"pressure_hPa", 114, 14, .scale = 0.1, MISSING(0x3fff)}, RAIN_PLATE(128),
};
/* clang-format on */

static const struct message messages[] = {
    {"EcoWitt-WS68", "Ecowitt WS68, Froggit DP300", ECOWITT_FRAME(0x68, 14), LIST(field, ws68),
     .traits = {.period_s = 16.5f}},
    {"Fineoffset-WS80", "Ecowitt WS80, Ambient Weather WS-5000", ECOWITT_FRAME(0x80, 16),
     LIST(field, ws80), .traits = {.period_s = 4.75f}},
    {"Fineoffset-WS85", "Ecowitt WS85", ECOWITT_FRAME(0x85, 26), LIST(field, ws85),
     .traits = {.period_s = 8.5f}},
    {"Fineoffset-WS90", "Ecowitt WS90 Wittboy, Ambient Weather WS-4000", ECOWITT_FRAME(0x90, 30),
     LIST(common_field, ws80), LIST(field, ws90), .traits = {.period_s = 8.8f}},
};

static const struct example examples[] = {
    {"{128}680000c500004b0fffff7ee0940075ec",
     "EcoWitt-WS68 id=197 battery_ok=1 wind_avg_m_s=12.6 wind_max_m_s=14.8 wind_dir_deg=224",
     .origin = "rtl_433's tracker"},
    {"{128}680000c501074b0fffff002e0002a663", "EcoWitt-WS68 light_lux=2630 uvi=0",
     .origin = "rtl_433's tracker"},
    {"{144}800a003b0000888a5938186d1c00ffffd8df",
     "Fineoffset-WS80 id=655419 battery_mV=2720 temperature_C=20.1 humidity=56 wind_avg_m_s=2.4",
     .origin = "rtl_433"},
    {"{144}800a003bffff70ffffffffffffffffff628c",
     "Fineoffset-WS80 battery_ok=0 !temperature_C !humidity !wind_avg_m_s !wind_dir_deg "
     "!wind_max_m_s !light_lux !uvi",
     .origin = "constructed"},
    {"{224}85002b229ea2030003093fffd4cc8202265e6f578c17d2fa006bd077",
     "Fineoffset-WS85 id=11042 wind_dir_deg=259 wind_max_m_s=0.9 rain_mm=55 rain_start=1 "
     "supercap_V=3",
     .origin = "rtl_433's tracker"},
    {"{256}9000342b0077a4826239003e00003fff2000ba0000260200ff9ff8000082924f",
     "Fineoffset-WS90 id=13355 temperature_C=21 light_lux=1190 rain_mm=0 supercap_V=3.8 "
     "!pressure_hPa",
     .origin = "rtl_433"},
};

static const struct protocol protocols[] = {{
    .name = "ecowitt_wind",
    ECOWITT_SIGNAL,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family ecowitt_wind_family = {LIST(protocol, protocols)};
