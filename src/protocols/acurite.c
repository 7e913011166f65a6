/* AcuRite's 433 MHz family: the tower, the stations, and the rain, lightning, fridge and leak
 * sensors. The type sets the length. Every byte from the type to the sum has even parity in its top
 * bit, so wide values come seven bits at a time.
 *
 *   channel (2) | id (14) | parity, battery, type (6) | payload | sum of bytes */
#include "protocols/timing.h"

static const struct label channels[] = {{3, "A"}, {2, "B"}, {0, "C"}};
static const struct label fridge_channels[] = {{3, "AR"}, {2, "BR"}, {0, "CR"}};
static const struct label freezer_channels[] = {{3, "AF"}, {2, "BF"}, {0, "CF"}};

/* The vane's switches follow no order. */
static const struct label vane_deg[] = {
    {6, .number = 0},    {14, .number = 22.5},  {12, .number = 45}, {8, .number = 67.5},
    {10, .number = 90},  {11, .number = 112.5}, {9, .number = 135}, {13, .number = 157.5},
    {15, .number = 180}, {7, .number = 202.5},  {5, .number = 225}, {1, .number = 247.5},
    {3, .number = 270},  {2, .number = 292.5},  {0, .number = 315}, {4, .number = 337.5},
};

#define CHANNEL "channel", 0, 2, LIST(label, channels)
#define BATTERY "battery_ok", 17, 1
#define MESSAGE_TYPE "message_type", 18, 6, .is_sequence = true
#define RATED_RANGE .min = -40, .max = 70
/* Tenths of a degree Fahrenheit that end with the byte at `last`. */
#define FAHRENHEIT(last, high_bits, zero_F)                                                        \
    "temperature_C", (last) - (high_bits), high_bits, .more = {{(last) + 1, 7}}, .scale = 0.1,     \
                                                      .offset = (zero_F), .unit = UNIT_FAHRENHEIT, \
                                                      RATED_RANGE
#define RAIN_HUNDREDTHS(high_bits) \
    "rain_mm", 48 - (high_bits), high_bits, .more = {{49, 7}}, .scale = 0.01, .unit = UNIT_INCH
/* The detector's own steps, which no published table turns into kilometres. */
#define STORM_DISTANCE(key, first) key, first, 5, MISSING(31)

static const struct field identity[] = {{"id", 2, 14}, {CHANNEL}, {BATTERY}};

static const struct field tower_fields[] = {
    {"temperature_C", 33, 7, .more = {{41, 7}}, .scale = 0.1, .offset = -100, RATED_RANGE},
    {"humidity", 25, 7, MISSING(127)},
};

static const struct field leak_fields[] = {{"leak_detected", 27, 1}};

static const struct field lightning_fields[] = {
    {FAHRENHEIT(40, 5, -148)},
    {"humidity", 25, 7},
    {"strike_count", 49, 7, .more = {{57, 1}}},
    {STORM_DISTANCE("storm_dist", 59)},
    {"active", 33, 1},
    {"rfi", 58, 1},
};

static const struct field fridge_fields[] = {
    {"id", 2, 14},
    {"channel", 0, 2, LIST(label, fridge_channels)},
    {BATTERY},
    {FAHRENHEIT(32, 7, -148)},
};

static const struct field freezer_fields[] = {
    {"id", 2, 14},
    {"channel", 0, 2, LIST(label, freezer_channels)},
    {BATTERY},
    {FAHRENHEIT(32, 7, -148)},
};

static const struct field gauge_fields[] = {
    {"id", 2, 14}, {"channel", 0, 2}, {BATTERY}, {RAIN_HUNDREDTHS(7)}};

static const struct field notos_fields[] = {
    {"wind_avg_m_s", 49, 7, .unit = UNIT_MI_H},
    {FAHRENHEIT(40, 5, -148)},
    {"humidity", 25, 7},
};

static const struct field iris_common[] = {
    {"id", 4, 12},
    {CHANNEL},
    {BATTERY},
    {MESSAGE_TYPE},
    {"sequence_num", 2, 2, .is_sequence = true},
    /* Turns of the cups in 4 s. The offset is the wind that starts them, so none means calm. */
    {"wind_avg_m_s", 27, 5, .more = {{33, 3}}, .scale = 0.8278, .offset = 1, .unit = UNIT_KM_H,
     MISSING(0)},
    {"wind_avg_m_s", .only_if = {{27, 5, 0}, {33, 3, 0}}},
};

static const struct field iris_rain_fields[] = {
    {"wind_dir_deg", 36, 4, LIST(label, vane_deg)},
    {RAIN_HUNDREDTHS(7)},
};

static const struct field air_fields[] = {{FAHRENHEIT(40, 4, -40)}, {"humidity", 49, 7}};

static const struct field atlas_common[] = {
    {"id", 6, 10},
    {CHANNEL},
    {BATTERY},
    {MESSAGE_TYPE},
    {"sequence_num", 4, 2, .is_sequence = true},
    {"wind_avg_m_s", 25, 7, .more = {{33, 1}}, .unit = UNIT_MI_H, .max = 90},
};

#define ATLAS_LIGHTNING                         \
    {"strike_count", 57, 7, .more = {{65, 2}}}, \
    {                                           \
        STORM_DISTANCE("strike_distance", 67)   \
    }
#define ATLAS_RAIN                              \
    {"wind_dir_deg", 35, 5, .more = {{41, 5}}}, \
    {                                           \
        RAIN_HUNDREDTHS(2)                      \
    }
#define ATLAS_SUN                                          \
    {"uvi", 36, 4},                                        \
    {                                                      \
        "light_lux", 41, 7, .more = {{49, 7}}, .scale = 10 \
    }

static const struct field atlas_rain_fields[] = {ATLAS_RAIN};
static const struct field atlas_sun_fields[] = {ATLAS_SUN};
static const struct field storm_air_fields[] = {
    {FAHRENHEIT(40, 4, -40)}, {"humidity", 49, 7}, ATLAS_LIGHTNING};
static const struct field storm_rain_fields[] = {ATLAS_RAIN, ATLAS_LIGHTNING};
static const struct field storm_sun_fields[] = {ATLAS_SUN, ATLAS_LIGHTNING};

#define TYPE(type, length)                      \
    .bits = (length), .when = {{18, 6, type}},  \
    .checks = {{CHECK_PARITY, 16, (length)-24}, \
               {CHECK_SUM, .bits = (length)-8, .at = (length)-8, .width = 8}}
#define FRIDGE \
    "Acurite-515", "AcuRite 00515", .traits = {.period_s = 60, .id_changes_with_battery = true}
#define IRIS                                                                          \
    "Acurite-5n1", "AcuRite Iris, 06004RM, 06014RM", LIST(common_field, iris_common), \
        .numbers_copies = true, .traits = {.period_s = 18}
#define ATLAS                                                                                   \
    "Acurite-Atlas", "AcuRite Atlas", LIST(common_field, atlas_common), .numbers_copies = true, \
                                                                        .traits = {.period_s = 10}

static const struct message messages[] = {
    {"Acurite-Tower", "AcuRite 592TXR, 592TX, 06002RM, 06044M", TYPE(0x04, 56),
     LIST(common_field, identity), LIST(field, tower_fields), .traits = {.period_s = 16}},
    {"Acurite-Leak", "AcuRite 1190, 1192", TYPE(0x01, 56), LIST(common_field, identity),
     LIST(field, leak_fields), .traits = {.kind = SENSOR_ON_CHANGE}},
    {"Acurite-6045M", "AcuRite 06045M", TYPE(0x2f, 72), LIST(common_field, identity),
     LIST(field, lightning_fields), .traits = {.period_s = 24}},
    {"Acurite-3n1", "AcuRite Notos", TYPE(0x20, 64), LIST(common_field, identity),
     LIST(field, notos_fields), .traits = {.period_s = 18}},
    {"Acurite-Rain899", "AcuRite 00899", TYPE(0x30, 64), LIST(field, gauge_fields),
     .traits = {.period_s = 60}},
    {FRIDGE, TYPE(0x08, 48), LIST(field, fridge_fields)},
    {FRIDGE, TYPE(0x09, 48), LIST(field, freezer_fields)},
    {IRIS, TYPE(0x31, 64), LIST(field, iris_rain_fields)},
    {IRIS, TYPE(0x38, 64), LIST(field, air_fields)},
    {ATLAS, TYPE(0x05, 64), LIST(field, air_fields)},
    {ATLAS, TYPE(0x06, 64), LIST(field, atlas_rain_fields)},
    {ATLAS, TYPE(0x07, 64), LIST(field, atlas_sun_fields)},
    /* With its lightning module fitted. */
    {ATLAS, TYPE(0x25, 80), LIST(field, storm_air_fields)},
    {ATLAS, TYPE(0x26, 80), LIST(field, storm_rain_fields)},
    {ATLAS, TYPE(0x27, 80), LIST(field, storm_sun_fields)},
};

static const struct example examples[] = {
    {"{56}a69c844209ccdd",
     "Acurite-Tower id=9884 channel=B battery_ok=0 temperature_C=22.8 humidity=66",
     .origin = "oujesky/rtl_433_tests"},
    {"{56}d23444ff06eb3a", "Acurite-Tower channel=A battery_ok=1 temperature_C=-12.5 !humidity",
     .origin = "constructed"},
    {"{56}85214190000077", "Acurite-Leak id=1313 battery_ok=1 leak_detected=1",
     .origin = "constructed"},
    {"{56}85218100000027", "Acurite-Leak id=1313 battery_ok=0 leak_detected=0",
     .origin = "constructed"},
    {"{72}80976f4b11845f0acf",
     "Acurite-6045M id=151 temperature_C=21.11 humidity=75 strike_count=190 storm_dist=10",
     .origin = "oujesky/rtl_433_tests"},
    {"{64}c19a60308d560ad8", "Acurite-3n1 id=410 wind_avg_m_s=4.47 temperature_C=-2.78 humidity=48",
     .origin = "constructed"},
    {"{64}4123f0000081966b", "Acurite-Rain899 id=291 channel=1 rain_mm=38.1",
     .origin = "constructed"},
    /* Two bits of the count have changed so that the sum still holds; their bytes' parity has not.
     */
    {"{64}4123f0000080976b", .rejected = REJECT_CHECK, .origin = "constructed"},
    {"{48}c907488e4ef4", "Acurite-515 id=2311 channel=AR temperature_C=3.89",
     .origin = "constructed"},
    {"{48}0907c98ba004", "Acurite-515 id=2311 channel=CF temperature_C=-20",
     .origin = "constructed"},
    {"{64}c347710044004201", "Acurite-5n1 id=839 wind_dir_deg=337.5 rain_mm=16.76",
     .origin = "oujesky/rtl_433_tests"},
    {"{64}d5517100eb9fe809",
     "Acurite-5n1 id=1361 wind_avg_m_s=1.66 wind_dir_deg=112.5 rain_mm=1034.29",
     .origin = "merbanan/rtl_433#801"},
    {"{64}c3477800849cd173", "Acurite-5n1 id=839 wind_avg_m_s=0 temperature_C=-10 humidity=81",
     .origin = "constructed"},
    {"{64}c32ac58288cc28b0",
     "Acurite-Atlas id=810 wind_avg_m_s=1.79 temperature_C=21.11 humidity=40",
     .origin = "constructed"},
    {"{64}c32ac600883982f6", "Acurite-Atlas wind_dir_deg=270 rain_mm=33.02",
     .origin = "constructed"},
    {"{64}c32a47058103a360", "Acurite-Atlas wind_avg_m_s=4.47 uvi=1 light_lux=4190",
     .origin = "matthewwall/weewx-sdr#121"},
    {"{80}c32a658288cc28819f70", "Acurite-Atlas humidity=40 strike_count=4 !strike_distance",
     .origin = "constructed"},
    {"{80}c37066004888a55548ab",
     "Acurite-Atlas id=880 wind_dir_deg=258 rain_mm=9.4 strike_count=342 strike_distance=8",
     .origin = "matthewwall/weewx-sdr#180"},
    {"{80}c380e79081060581c087", "Acurite-Atlas id=896 light_lux=7730 strike_count=6",
     .origin = "merbanan/rtl_433#1124"},
};

static const struct protocol protocols[] = {{
    .name = "acurite",
    .timing = {PWM(220, 410, 390, 200), LEAD(620, 600, 4), .frame_gap_us = 2190},
    .framing = {.tail_bits = 1, .invert = true},
    .bands_mhz = {433.92f},
    .repeats = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family acurite_family = {LIST(protocol, protocols)};
