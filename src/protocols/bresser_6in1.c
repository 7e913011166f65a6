/* Bresser's 6-in-1 station and the sensors that its console takes. A station sends wind in every
 * frame, and rain in every second one, in place of temperature and humidity.
 *
 *   digest (16) | id (32) | kind (4), settled, channel (3) | gust and wind (24) | direction (12) |
 *   4 unknown | temperature (12), sign, unknown, battery, unknown | humidity | UV (12) |
 *   3 unknown, is rain | sum
 *
 * Wind speeds, rain and UV are inverted. */
#include "bresser.h"

/* clang-format off */
/* Below freezing most sensors count down from 100.0, but the 3-in-1 wind gauge sends the magnitude.
 * They part at 50.0. */
#define THERMOMETER                                                                         \
    {"battery_ok", 110, 1},                                                                 \
    {"temperature_C", 96, 12, .format = FORMAT_BCD, .scale = 0.1, MISSING(0xfff),           \
     .only_if = {{108, 1, 0}}},                                                             \
    {"temperature_C", 96, 12, .format = FORMAT_BCD, .scale = 0.1, .offset = -100,           \
     MISSING(0xfff), .only_if = {{108, 1, 1}, {96, 12, 0x500, IS_AT_LEAST}}},               \
    {"temperature_C", 96, 12, .format = FORMAT_BCD, .scale = -0.1,                          \
     .only_if = {{108, 1, 1}, {96, 12, 0x499, IS_AT_MOST}}}
#define HYGROMETER {"humidity", BRESSER_DIGITS(112, 8)}

#define HAS_WIND {56, 4, 0xf - 9, IS_AT_LEAST}
#define INVERTED_TENTHS .inverted = true, .format = FORMAT_BCD, .scale = 0.1
#define WIND                                                                   \
    {"wind_max_m_s", 56, 12, INVERTED_TENTHS, .only_if = {HAS_WIND}},          \
    {"wind_avg_m_s", 72, 8, {{68, 4}}, INVERTED_TENTHS, .only_if = {HAS_WIND}}, \
    {"wind_dir_deg", 80, 12, .format = FORMAT_BCD, MISSING(0xfff), .only_if = {HAS_WIND}}

static const struct label moistures[] = {
    {0x01, .number = 0},  {0x02, .number = 7},  {0x03, .number = 13}, {0x04, .number = 20},
    {0x05, .number = 27}, {0x06, .number = 33}, {0x07, .number = 40}, {0x08, .number = 47},
    {0x09, .number = 53}, {0x10, .number = 60}, {0x11, .number = 67}, {0x12, .number = 73},
    {0x13, .number = 80}, {0x14, .number = 87}, {0x15, .number = 93}, {0x16, .number = 99},
};

static const struct field header[] = {{"id", 16, 32, .format = FORMAT_SIGNED}, {"channel", 53, 3}};
static const struct field climate[] = {
    THERMOMETER, HYGROMETER, WIND,
    {"uvi", 120, 12, INVERTED_TENTHS, .only_if = {{120, 4, 0xf - 9, IS_AT_LEAST}, {132, 4, 0}}},
};
static const struct field rain[] = {WIND, {"rain_mm", 96, 24, INVERTED_TENTHS, MISSING(0xffffff)}};
static const struct field room[] = {THERMOMETER, HYGROMETER};
static const struct field pool[] = {THERMOMETER};
static const struct field soil[] = {THERMOMETER, {"moisture", 112, 8, LIST(label, moistures)}};

#define KIND(kind, is_rain, list, seconds)                                                    \
    {"Bresser-6in1",                                                                          \
     "Bresser 6-in-1, newer 5-in-1, 3-in-1 wind gauge, room, pool and soil sensors, "         \
     "Froggit WH6000, Ventus W835",                                                           \
     .bits = 144, .when = {{48, 4, kind}, {135, 1, is_rain}},                                 \
     .checks = {BRESSER_DIGEST(15, 0x5412, 0),                                                \
                {CHECK_SUM, 16, 120, .at = 136, .width = 8, .init = 0xff, .negated = true}},  \
     LIST(common_field, header), LIST(field, list), BRESSER_TRAITS(seconds)}

static const struct message messages[] = {
    KIND(1, 0, climate, 12), KIND(1, 1, rain, 12), KIND(2, 0, room, 60),
    KIND(3, 0, pool, 60),    KIND(4, 0, soil, 60),
};
/* clang-format on */

static const struct example examples[] = {
    {"{144}5eaa188002c318fa8ffb2768118481fff072",
     "Bresser-6in1 temperature_C=11.8 humidity=81 wind_max_m_s=5.7 wind_avg_m_s=4 wind_dir_deg=276",
     .origin = "rtl_433"},
    {"{144}1e6c20b00c1618ff99ff0458ffffa9ff015b",
     "Bresser-6in1 id=548408342 channel=0 rain_mm=5.6 !temperature_C !battery_ok !uvi",
     .origin = "SIGNALduino_TOOL"},
    {"{144}c898be40041218ff88ff0008017e88fff04f", "Bresser-6in1 id=-1103100910 temperature_C=-1.7",
     .origin = "SIGNALduino_TOOL"},
    {"{144}0b5a188002c318ffffff2768947a81fca0d3", "Bresser-6in1 temperature_C=-5.3 uvi=3.5",
     .origin = "constructed"},
    {"{144}a019188002c32bffffff0000215255fff0c3",
     "Bresser-6in1 channel=3 temperature_C=21.5 humidity=55 !wind_avg_m_s",
     .origin = "constructed"},
    {"{144}9cda188002c339ffffff0000264200fff015", "Bresser-6in1 temperature_C=26.4 !humidity",
     .origin = "constructed"},
    {"{144}3d2c1870079341ffffff0000219001fff2fc", "Bresser-6in1 battery_ok=0 moisture=0",
     .origin = "rtl_433"},
    {"{144}f16e187000e347ffffff0000252216fff004",
     "Bresser-6in1 channel=7 temperature_C=25.2 moisture=99 !humidity", .origin = "rtl_433"},
};

static const struct protocol protocols[] = {
    {.name = "bresser_6in1", BRESSER_SIGNAL(0), LIST(message, messages), LIST(example, examples)},
};

const struct family bresser_6in1_family = {LIST(protocol, protocols)};
