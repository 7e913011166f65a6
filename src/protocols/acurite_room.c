/* AcuRite's room monitors, which have a jack for a probe.
 *
 *   id (16) | -, battery, - (5), model | id (8) | temperature (12) | - (2), probe (2) |
 *   - (3), humidity (7) | - (2), probe's temperature or water (12) | probe's humidity | CRC-8 */
#include "protocols/timing.h"

enum probe { PROBE_NONE, PROBE_WATER, PROBE_SOIL, PROBE_SPOT };

static const struct field fields[] = {
    {"id", 0, 16, .more = {{24, 8}}},
    {"subtype", 46, 2},
    {"battery_ok", 17, 1},
    {"temperature_C", 32, 12, .scale = 0.1, .offset = -100},
    {"humidity", 51, 7},
    {"water", .flag = {60, 4, 0xf}, .only_if = {{46, 2, PROBE_WATER}}},
    {"temperature_1_C", 60, 12, .scale = 0.1, .offset = -100, .min = -60, .max = 125,
     .only_if = {{46, 2, PROBE_SOIL, IS_AT_LEAST}}},
    {"humidity_1", 73, 7, .max = 100, .only_if = {{46, 2, PROBE_SPOT}}},
};

#define ROOM_MONITOR                                                                     \
    .bits = 88,                                                                          \
    .checks = {{CHECK_CRC, .bits = 80, .at = 80, .width = 8, .poly = 0x4d, .init = 0x0b, \
                .reflected = true}},                                                     \
    LIST(field, fields), .traits = {.period_s = 30}

static const struct message messages[] = {
    {"Acurite-00275rm", "AcuRite 00275RM", ROOM_MONITOR, .when = {{23, 1, 1}}},
    {"Acurite-00276rm", "AcuRite 00276RM", ROOM_MONITOR, .when = {{23, 1, 0}}},
};

static const struct example examples[] = {
    {"{88}000cddb542120ac4890085",
     "Acurite-00275rm id=3253 battery_ok=1 temperature_C=5.7 humidity=43 temperature_1_C=16.1 "
     "!water",
     .origin = "oujesky/rtl_433_tests"},
    {"{88}000c9db54c930ac4b03793", "Acurite-00275rm battery_ok=0 temperature_1_C=20 humidity_1=55",
     .origin = "constructed"},
    {"{88}000cdcb54c910acf000066", "Acurite-00276rm temperature_C=22.5 water=1 !temperature_1_C",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "acurite-room",
    .timing = {PWM(220, 410, 390, 200), LEAD(620, 600, 4)},
    .framing = {.invert = true},
    .bands_mhz = {433.92f},
    .repeats = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family acurite_room_family = {LIST(protocol, protocols)};
