/* Bresser's older 5-in-1 station and its rain gauge. Thirteen bytes are sent inverted, then plain:
 *
 *   count of ones | id | settled, kind (7) | gust | direction (4), gust's top (4) | wind (16) |
 *   temperature (16) | humidity | rain (16) | battery, 3 unknown, sign (4)
 *
 * The low byte of a value comes first. */
#include "bresser.h"

#define PLAIN 104 /* where the plain half begins */

static const struct field common[] = {
    {"id", 112, 8},
    {"battery_ok", 200, 1, .inverted = true},
    {"temperature_C", 172, 4, .more = {{160, 8}}, .format = FORMAT_BCD,
     .negative_if = {204, 4, 0, IS_NOT_EQUAL}, .scale = 0.1, .only_if = {{164, 4, 9, IS_AT_MOST}}},
};
static const struct field station[] = {
    {"humidity", 176, 8, .format = FORMAT_BCD, .only_if = {{180, 4, 9, IS_AT_MOST}}},
    {"wind_max_m_s", 140, 4, {{128, 8}}, .scale = 0.1},
    {"wind_avg_m_s", 156, 4, {{144, 8}}, .format = FORMAT_BCD, .scale = 0.1},
    {"wind_dir_deg", 136, 4, .scale = 22.5},
    {"rain_mm", 192, 8, {{184, 8}}, .format = FORMAT_BCD, .scale = 0.1},
};
static const struct field gauge[] = {
    {"rain_mm", 192, 8, {{184, 8}}, .format = FORMAT_BCD, .scale = 0.25},
};

static uint32_t count_ones(const struct bits *frame)
{
    uint32_t ones = 0;
    for (unsigned i = PLAIN + 8; i < 2 * PLAIN; i++)
        ones += bits_at(frame, i);
    return ones;
}

/* clang-format off */
#define LAYOUT(list)                                                                          \
    .bits = 2 * PLAIN,                                                                        \
    .checks = {{CHECK_CUSTOM, PLAIN + 8, PLAIN - 8, PLAIN, .width = 8, .compute = count_ones}, \
               {CHECK_COPY, PLAIN, PLAIN, .at = 0, .negated = true}},                         \
    LIST(common_field, common), LIST(field, list), BRESSER_TRAITS(12)

static const struct message messages[] = {
    {"Bresser-5in1", "Bresser Weather Center 5-in-1", LAYOUT(station),
     .when = {{121, 7, 0x38, IS_AT_MOST}}},
    {"Bresser-ProRainGauge", "Bresser Professional Rain Gauge", LAYOUT(gauge),
     .when = {{121, 7, 0x39, IS_AT_LEAST}, {121, 7, 0x3b, IS_AT_MOST}}},
};
/* clang-format on */

static const struct example examples[] = {
    {"{208}e8527fff2fffefd7ff87bbcaf717ad8000d00010280078443508",
     "Bresser-5in1 id=173 temperature_C=-2.8 humidity=78 wind_dir_deg=292.5 rain_mm=354.4",
     .origin = "SIGNALduino_TOOL"},
    {"{208}e3fd7f897e8aed68feaf9bfdff1c028076817512970150640200",
     "Bresser-5in1 battery_ok=1 wind_max_m_s=37.4 wind_avg_m_s=27.5", .origin = "rtl_433"},
    {"{208}eda1ffff1fffef8fffd6dfff77125e0000e00010700029200088",
     "Bresser-5in1 battery_ok=0 temperature_C=-7", .origin = "rtl_433"},
    {"{208}edee46ffffffef9fff8b7debff1211b900000010600074821400",
     "Bresser-ProRainGauge id=17 temperature_C=6 rain_mm=370.5 !humidity", .origin = "rtl_433"},
};

static const struct protocol protocols[] = {
    {.name = "bresser_5in1", BRESSER_SIGNAL(0), LIST(message, messages), LIST(example, examples)},
};

const struct family bresser_5in1_family = {LIST(protocol, protocols)};
