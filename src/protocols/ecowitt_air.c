/* Ecowitt's air quality sensors. The battery's three bits lie above the two dust values.
 *
 *   41 or 42 | id | dust (32)
 *   45 | id (24) | temperature (16) | humidity | dust (32) | CO2 (16)
 *   46 | as 45 | PM1 (16) | PM4 (16) | 16 unknown */
#include "ecowitt.h"

/* Five bars, and 6 for a USB supply. */
static const struct label percents[] = {
    {0, .number = 0},  {1, .number = 20},  {2, .number = 40},  {3, .number = 60},
    {4, .number = 80}, {5, .number = 100}, {6, .number = 100},
};
static const struct label healths[] = {
    {0, .number = 0}, {1, .number = 0}, {2, .number = 1}, {3, .number = 1},
    {4, .number = 1}, {5, .number = 1}, {6, .number = 1},
};

/* clang-format off */
#define DUST(first, coarse_key, is_whole)                                      \
    {"battery_ok", (first) + 1, 1, {{(first) + 16, 2}}, LIST(label, healths)},   \
    {"battery_pct", (first) + 1, 1, {{(first) + 16, 2}}, LIST(label, percents)}, \
    {"pm2_5_ug_m3", (first) + 2, 14, .scale = 0.1, .whole = (is_whole), MISSING(0x3fff)}, \
    {coarse_key, (first) + 18, 14, .scale = 0.1, .whole = (is_whole), MISSING(0x3fff)}
/* clang-format on */

/* Its detector sees only fine dust, and guesses the coarse. */
static const struct field wh0290[] = {{"id", 8, 8}, DUST(16, "estimated_pm10_0_ug_m3", true)};
static const struct field wh45[] = {
    {"id", 8, 24},
    ECOWITT_TEMPERATURE(37, 11),
    {"humidity", 48, 8, MISSING(0xff)},
    DUST(56, "pm10_ug_m3", false),
    {"co2_ppm", 88, 16, MISSING(0xffff)},
};
static const struct field wh46[] = {
    {"pm1_ug_m3", 106, 14, .scale = 0.1, MISSING(0x3fff)},
    {"pm4_ug_m3", 122, 14, .scale = 0.1, MISSING(0x3fff)},
};

#define WH0290(kind)                                                          \
    "Fineoffset-WH0290", "Ecowitt WH41, Ambient Weather PM25, Froggit DP200", \
        ECOWITT_FRAME(kind, 6), LIST(field, wh0290),                          \
        .traits = {.period_s = 600, .id_changes_with_battery = true}

static const struct message messages[] = {
    {WH0290(0x41)},
    {WH0290(0x42)},
    {"Fineoffset-WH45", "Ecowitt WH45, Ambient Weather AQIN, Froggit DP250",
     ECOWITT_FRAME(0x45, 13), LIST(field, wh45), .traits = {.period_s = 600}},
    {"Fineoffset-WH46", "Ecowitt WH46", ECOWITT_FRAME(0x46, 19), LIST(common_field, wh45),
     LIST(field, wh46), .traits = {.period_s = 600}},
};

static const struct example examples[] = {
    {"{64}41c741ae01c2f9b3",
     "Fineoffset-WH0290 id=199 battery_pct=80 pm2_5_ug_m3=43 estimated_pm10_0_ug_m3=45",
     .origin = "rtl_433_tests"},
    {"{64}42cc419a41aec199", "Fineoffset-WH0290 id=204 pm2_5_ug_m3=41", .origin = "rtl_433"},
    {"{64}41c701ae41c2904a", "Fineoffset-WH0290 battery_ok=0 battery_pct=20",
     .origin = "constructed"},
    {"{120}45003660027e36402300290229074f",
     "Fineoffset-WH45 id=13920 battery_ok=1 temperature_C=23.8 humidity=54 pm2_5_ug_m3=3.5 "
     "pm10_ug_m3=4.1 co2_ppm=553",
     .origin = "rtl_433"},
    {"{168}460027f102b53340324039030b002a00360190e416",
     "Fineoffset-WH46 id=10225 battery_pct=100 pm1_ug_m3=4.2 pm4_ug_m3=5.4 co2_ppm=779",
     .origin = "rtl_433"},
};

static const struct protocol protocols[] = {{
    .name = "ecowitt_air",
    ECOWITT_SIGNAL,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family ecowitt_air_family = {LIST(protocol, protocols)};
