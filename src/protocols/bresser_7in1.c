/* Bresser's 7-in-1 station and the sensors that its console takes: air quality and lightning.
 *
 *   digest (16) | id (16) | a value (16) | kind (4), settled, channel (3) | more values ...
 *
 * All is whitened with AA but the byte of kind and channel, so that one is read XORed with AA. */
#include "bresser.h"

/* clang-format off */
#define KIND(kind) {48, 4, (kind) ^ 0xa}
#define CHANNEL(channel) {(channel) ^ 0x2, .number = (channel)}

static const struct label channels[] = {
    CHANNEL(0), CHANNEL(1), CHANNEL(2), CHANNEL(3), CHANNEL(4), CHANNEL(5), CHANNEL(6), CHANNEL(7),
};

#define HEADER {"id", 16, 16}, {"battery_ok", .flag = {125, 2, 3, IS_NOT_EQUAL}}
#define WIND_AND_SUN                                         \
    {"wind_max_m_s", BRESSER_DIGITS(56, 12), .scale = 0.1},  \
    {"wind_avg_m_s", BRESSER_DIGITS(68, 12), .scale = 0.1},  \
    {"wind_dir_deg", BRESSER_DIGITS(32, 12)},                \
    {"light_lux", BRESSER_DIGITS(136, 24)},                  \
    {"uvi", BRESSER_DIGITS(160, 12), .scale = 0.1}

static const struct field outdoor[] = {
    HEADER,
    /* Below freezing it counts down from 100.0. */
    {"temperature_C", 112, 12, .format = FORMAT_BCD, .scale = 0.1,
     .only_if = {{112, 12, 0x600, IS_AT_MOST}}},
    {"temperature_C", 112, 12, .format = FORMAT_BCD, .scale = 0.1, .offset = -100,
     .only_if = {{112, 12, 0x601, IS_AT_LEAST}, {112, 12, 0x999, IS_AT_MOST}}},
    {"humidity", BRESSER_DIGITS(128, 8)},
    {"rain_mm", BRESSER_DIGITS(80, 24), .scale = 0.1},
};
static const struct field station[] = {WIND_AND_SUN};
/* The 8-in-1 adds a black globe, for heat stress. */
static const struct field globe_station[] = {
    WIND_AND_SUN, {"temperature_1_C", BRESSER_DIGITS(176, 12), .scale = 0.1}};

static const struct field indoor[] = {HEADER, {"channel", 53, 3, LIST(label, channels)}};
static const struct field dust[] = {
    {"pm2_5_ug_m3", BRESSER_DIGITS(84, 16)}, {"pm10_ug_m3", BRESSER_DIGITS(100, 16)}};
static const struct field co2[] = {{"co2_ppm", BRESSER_DIGITS(32, 16)}};
static const struct field vapours[] = {
    {"hcho_ppb", BRESSER_DIGITS(32, 16)}, {"voc_level", BRESSER_DIGITS(180, 4)}};

/* The counter's first digit goes on to 15, which decimal digits cannot hold. */
#define STRIKES(hundreds) \
    {"strike_count", 36, 8, .format = FORMAT_BCD, .offset = 100 * (hundreds), .wraps_at = 1600, \
     .only_if = {{32, 4, hundreds}}}

static const struct field lightning[] = {
    {"id", 16, 16},
    {"battery_ok", 44, 1},
    {"strike_count", BRESSER_DIGITS(32, 12), .wraps_at = 1600},
    STRIKES(10), STRIKES(11), STRIKES(12), STRIKES(13), STRIKES(14), STRIKES(15),
    /* Its detector reaches 40 km, and gives a higher number for anything beyond. */
    {"storm_dist_km", 56, 8, .format = FORMAT_BCD,
     .only_if = {{56, 8, 0x40, IS_AT_MOST}, {60, 4, 9, IS_AT_MOST}}},
};

#define LAYOUT(kind, common, seconds)                                                    \
    .bits = 200, .when = {KIND(kind)}, .checks = {BRESSER_DIGEST(23, 0xba95, 0x6df1)},   \
    LIST(common_field, common), BRESSER_TRAITS(seconds)
#define SEVEN_IN_ONE "Bresser-7in1", "Bresser 7-in-1, 8-in-1, 3-in-1 and PM2.5 sensor 7009970"

static const struct message messages[] = {
    {SEVEN_IN_ONE, LAYOUT(1, outdoor, 12), LIST(field, station)},
    {SEVEN_IN_ONE, LAYOUT(13, outdoor, 12), LIST(field, globe_station)},
    {SEVEN_IN_ONE, LAYOUT(12, outdoor, 12)},
    {SEVEN_IN_ONE, LAYOUT(8, indoor, 60), LIST(field, dust)},
    {"Bresser-CO2", "Bresser 7009977", LAYOUT(10, indoor, 60), LIST(field, co2)},
    {"Bresser-HCHOVOC", "Bresser 7009978", LAYOUT(11, indoor, 60), LIST(field, vapours)},
    {"Bresser-Lightning", "Bresser 7009976", .bits = 80, .when = {KIND(9)},
     .checks = {BRESSER_DIGEST(8, 0xabf9, 0x899e)}, LIST(field, lightning), BRESSER_TRAITS(60)},
};
/* clang-format on */

static const struct example examples[] = {
    {"{200}56820c5f2760b2000000000084001270870066760000000000",
     "Bresser-7in1 id=3167 battery_ok=1 temperature_C=12.7 humidity=87 wind_dir_deg=276 "
     "rain_mm=8.4 light_lux=6676",
     .origin = "SIGNALduino_TOOL"},
    {"{200}0e4e1234270072045032001234009476550123450350312000",
     "Bresser-7in1 battery_ok=0 temperature_C=-5.3 wind_max_m_s=4.5 wind_avg_m_s=3.2 uvi=3.5 "
     "temperature_1_C=31.2",
     .origin = "constructed"},
    {"{200}0c1815e1ff0062ffffff00942594016099ffffffffffffff00",
     "Bresser-7in1 id=5601 temperature_C=1.6 rain_mm=942.5 !wind_avg_m_s", .origin = "rtl_433"},
    {"{200}065ccac2176023178058806290636099999999999939600000",
     "Bresser-7in1 id=51906 channel=1 pm2_5_ug_m3=629 pm10_ug_m3=636",
     .origin = "SIGNALduino_TOOL"},
    {"{200}ae037d2806720b073007300730000000000000000043300000",
     "Bresser-CO2 id=32040 channel=1 co2_ppm=672", .origin = "BresserWeatherSensorReceiver"},
    {"{200}bede1234ffff10000000000000000000000000000000030000",
     "Bresser-HCHOVOC channel=2 !hcho_ppb voc_level=3", .origin = "constructed"},
    {"{80}009c82cc148832080000", "Bresser-Lightning id=33484 strike_count=148 storm_dist_km=8",
     .origin = "RFFHEM"},
    {"{80}34de82ccc34832630000", "Bresser-Lightning strike_count=1234 !storm_dist_km",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "bresser_7in1",
    BRESSER_SIGNAL(0xaa),
    LIST(message, messages),
    LIST(example, examples),
}};

const struct family bresser_7in1_family = {LIST(protocol, protocols)};
