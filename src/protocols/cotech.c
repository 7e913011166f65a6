/* Cotech 36-7959 weather station: Manchester after a run of ones and 010100. Every second
 * transmission has two copies.
 *
 *   kind (4) | id | battery, three ninth bits | wind | gust | direction | 4 unknown | rain (12) |
 *   light's top bit, 3 unknown | temperature (12) | humidity | light (16) | UV | CRC */
#include "decode/protocol.h"

/* A part that is absent or faulty sends one of the six highest values. */
static const struct field fields[] = {
    {"id", 4, 8},
    {"battery_ok", 12, 1, .inverted = true},
    {"temperature_C", 60, 12, .scale = 0.1, .offset = -40, .unit = UNIT_FAHRENHEIT,
     .only_if = {{60, 12, 0x7f9, IS_AT_MOST}}},
    {"humidity", 72, 8, .only_if = {{72, 8, 100, IS_AT_MOST}}},
    {"rain_mm", 44, 12, .scale = 0.1},
    {"wind_dir_deg", 13, 1, {{32, 8}}, MISSING(0x1fa, 0x1fb, 0x1ff)},
    {"wind_avg_m_s", 15, 1, {{16, 8}}, .scale = 0.1, .max = 50, MISSING(0x1fa, 0x1fb, 0x1ff)},
    {"wind_max_m_s", 14, 1, {{24, 8}}, .scale = 0.1, .max = 50, MISSING(0x1fa, 0x1fb, 0x1ff)},
    {"light_lux", 56, 1, {{80, 16}}, .only_if = {{96, 8, 0xf9, IS_AT_MOST}}},
    {"uvi", 96, 8, .scale = 0.1, .only_if = {{96, 8, 0xf9, IS_AT_MOST}}},
};

static const struct message messages[] = {{
    .model = "Cotech-367959",
    .sold_as = "Cotech 36-7959, Sainlogic WS019T, SwitchDoc FT020T, Ragova FT-0310",
    .bits = 112,
    .checks = {{CHECK_CRC, .bits = 104, .at = 104, .width = 8, .poly = 0x31, .init = 0xc0}},
    LIST(field, fields),
    .traits = {.period_s = 16, .id_changes_with_battery = true},
}};

static const struct example examples[] = {
    {"{112}c6880000e80000846d20fffbfb39",
     "Cotech-367959 id=104 battery_ok=0 temperature_C=22.94 humidity=32 wind_dir_deg=232 "
     "!light_lux !uvi",
     .origin = "rtl_433"},
    {"{112}c2d41a1e660018019a4c30391916",
     "Cotech-367959 temperature_C=-17.22 rain_mm=2.4 wind_dir_deg=358 wind_avg_m_s=2.6 "
     "wind_max_m_s=3 light_lux=12345 uvi=2.5",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "cotech_367959",
    .timing = {.coding = CODING_PCM, .short_us = 488, .frame_gap_us = 5400},
    .framing = {.preamble = "10101010",
                .sync = "{24}aaa665",
                .line = LINE_SYMBOLS,
                .zero = "01",
                .one = "10"},
    .bands_mhz = {433.92f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_LAYOUT,
}};

const struct family cotech_family = {LIST(protocol, protocols)};
