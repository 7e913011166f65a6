/* Eurochron's EFTH-800 thermometer and hygrometer. Units with a radio clock put longer frames with
 * the date between these; they measure nothing, and are passed over.
 *
 *   -, channel (3) | id (12) | low battery | temperature (11) | - (4) | humidity (8) | CRC-8 */
#include "protocols/timing.h"

static const struct field fields[] = {
    {"id", 4, 12},
    {"channel", 1, 3, .offset = 1},
    {"battery_ok", 16, 1, .inverted = true},
    {"temperature_C", 17, 11, .scale = 0.1, .offset = -102.4},
    {"humidity", 32, 8, .format = FORMAT_BCD},
};

static const struct message messages[] = {
    {"Eurochron-EFTH800", "Eurochron EFTH-800, EFS-3110A", .bits = 48,
     .checks = {{CHECK_CRC, .bits = 40, .at = 40, .width = 8, .poly = 0x31}}, LIST(field, fields),
     .traits = {.period_s = 58, .id_changes_with_battery = true}},
};

static const struct example examples[] = {
    {"{48}113c49b04806",
     "Eurochron-EFTH800 id=316 channel=2 battery_ok=1 temperature_C=15.5 humidity=48",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{48}013cbc7091c9", "Eurochron-EFTH800 battery_ok=0 temperature_C=-5.7 humidity=91",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "eurochron-efth800",
    .timing = {PWM(255, 500, 485, 230), LEAD(745, 720, 4), .frame_gap_us = 4900},
    .framing = {.tail_bits = 1, .invert = true},
    .bands_mhz = {433.92f},
    .repeats = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family eurochron_family = {LIST(protocol, protocols)};
