/* Fine Offset's stations with cups, a vane and a bucket.
 *
 *   24 | id | direction | its top bit, 2 unknown, wind's top bit, battery | temperature (11) |
 *   humidity | wind | gust | rain (16) | UV (16) | light (24) | CRC | sum
 *
 * One with a barometer goes on: pressure (24) | 24 unknown | CRC | sum. */
#include "ecowitt.h"

#include <math.h>

static const struct field common[] = {
    {"id", 8, 8},
    {"battery_ok", 28, 1, .inverted = true},
    ECOWITT_TEMPERATURE(29, 11),
    {"humidity", 40, 8, MISSING(0xff)},
    {"wind_dir_deg", 24, 1, {{16, 8}}, MISSING(0x1ff)},
    {"uvi", 80, 16, .max = 0xfffe, MISSING(0xffff)}, /* raw, until read_uv_index() grades it */
    {"light_lux", 96, 24, .scale = 0.1, MISSING(0xffffff)},
};

/* clang-format off */
/* The mean is in eighths of the gust's step. */
#define WIND_AND_RAIN(step_m_s, tip_mm)                                            \
    {"wind_avg_m_s", 27, 1, {{48, 8}}, .scale = (step_m_s) / 8, MISSING(0x1ff)},   \
    {"wind_max_m_s", 56, 8, .scale = (step_m_s), MISSING(0xff)},                   \
    {"rain_mm", 64, 16, .scale = (tip_mm)}

static const struct field wh65[] = {WIND_AND_RAIN(0.51, 0.254)};
static const struct field wh65_barometer[] = {
    WIND_AND_RAIN(0.51, 0.254), {"pressure_hPa", 136, 24, .scale = 0.01, MISSING(0x1ffff)}};
static const struct field wh24[] = {WIND_AND_RAIN(1.12, 0.3)};
/* clang-format on */

/* The least raw value of each UV index. */
static const uint16_t uv_steps[] = {0,    433,  852,  1211, 1571, 2018, 2451,
                                    2762, 3101, 3513, 3919, 4278, 4651, 5030};

static enum verdict read_uv_index(const struct bits *frame, struct reading *reading)
{
    if (reading_find(reading, "uvi")) {
        size_t index = COUNT_OF(uv_steps) - 1;
        while (uv_steps[index] > bits_get(frame, 80, 16))
            index--;
        reading_set_number(reading, "uvi", (double)index);
    }
    return VERDICT_ACCEPTED;
}

static void write_uv_index(const struct reading *reading, struct bits *frame)
{
    double wanted = round(reading_number(reading, "uvi"));
    for (size_t index = 0; index < COUNT_OF(uv_steps); index++)
        if (wanted == (double)index)
            bits_put(frame, 80, 16, uv_steps[index]);
}

/* clang-format off */
#define VALUES(list)                                                                        \
    LIST(common_field, common), LIST(field, list), .finish = read_uv_index,                 \
    .compose = write_uv_index, .traits = {.period_s = 16, .id_changes_with_battery = true}
#define WH65B "Fineoffset-WH65B", "Ecowitt WS69, Ambient Weather WS-2902, Misol WS2320"

static const struct message messages[] = {
    {WH65B, ECOWITT_FRAME(0x24, 15), VALUES(wh65)},
    {WH65B, ECOWITT_FRAME(0x24, 23), VALUES(wh65_barometer)},
    {"Fineoffset-WH24", "Fine Offset WH24 and HP1000", ECOWITT_FRAME(0x24, 15), VALUES(wh24),
     .twin_of = "Fineoffset-WH65B"},
};
/* clang-format on */

static const struct example examples[] = {
    {"{136}24401f81ee6300000ca7001900713425eb",
     "Fineoffset-WH65B id=64 battery_ok=1 temperature_C=9.4 humidity=99 wind_dir_deg=287 "
     "rain_mm=822.706 uvi=0 light_lux=2898",
     .origin = "rtl_433's tracker"},
    {"{136}24bf0ae2064e0802004a00010000008f07",
     "Fineoffset-WH24 id=191 temperature_C=11.8 wind_avg_m_s=1.12 wind_max_m_s=2.24 rain_mm=22.2",
     .origin = "rtl_433"},
    {"{136}2440ff9fffffffff0000fffffffffff2eb",
     "Fineoffset-WH65B battery_ok=0 !temperature_C !humidity !wind_dir_deg !wind_avg_m_s "
     "!wind_max_m_s !uvi !light_lux",
     .origin = "constructed"},
    {"{200}24401f81136310040ca707e20071340000018bcd00000093bb",
     "Fineoffset-WH65B temperature_C=-12.5 wind_avg_m_s=1.02 uvi=5 pressure_hPa=1013.25",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "ecowitt_wh65",
    ECOWITT_SIGNAL,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family ecowitt_wh65_family = {LIST(protocol, protocols)};
