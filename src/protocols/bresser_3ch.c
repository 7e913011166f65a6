/* Bresser's three-channel thermometer and hygrometer.
 *
 *   id (8) | low battery, button, channel (2) | temperature (12) | humidity (8) | sum (8) */
#include "protocols/timing.h"

static const struct field fields[] = {
    {"id", 0, 8},
    {"channel", 10, 2, .min = 1, .max = 3},
    {"battery_ok", 8, 1, .inverted = true},
    {"temperature_C", 12, 12, .scale = 0.1, .offset = -90, .unit = UNIT_FAHRENHEIT, .min = -40,
     .max = 71},
    {"humidity", 24, 8, MISSING(0)},
};

static const struct message messages[] = {
    {"Bresser-3CH", "Bresser Thermo-/Hygro-Sensor 3CH, Renkforce DM-7511", .bits = 40,
     .checks = {{CHECK_SUM, .bits = 32, .at = 32, .width = 8}}, LIST(field, fields),
     .traits = {.period_s = 60, .id_changes_with_battery = true}},
};

static const struct example examples[] = {
    {"{40}2b151b4ea9", "Bresser-3CH id=43 channel=1 battery_ok=1 temperature_C=4.83 humidity=78",
     .origin = "oujesky/rtl_433_tests"},
    {"{40}2bb3e85a20", "Bresser-3CH channel=3 battery_ok=0 temperature_C=-12.22 humidity=90",
     .origin = "constructed"},
};

static const struct timing other_makes[] = {
    {PWM(250, 500, 480, 235), LEAD(990, 960, 4)},
    {PWM(300, 595, 580, 285), LEAD(885, 870, 4)},
};

static const struct protocol protocols[] = {{
    .name = "bresser-3ch",
    .timing = {PWM(250, 495, 480, 235), LEAD(745, 720, 4)},
    LIST(other_timing, other_makes),
    .framing = {.tail_bits = 2, .invert = true},
    .bands_mhz = {433.92f},
    .repeats = 15,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family bresser_3ch_family = {LIST(protocol, protocols)};
