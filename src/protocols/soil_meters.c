/* Garden meters of soil moisture and temperature. */
#include "protocols/timing.h"

/* Springfield: id (8) | low battery, button, channel (2) | temperature (12) | moisture (4) |
 *   XOR of nibbles (4) | not the first copy | 110 */
static const struct field springfield_fields[] = {
    {"id", 0, 8},
    {"channel", 10, 2, .offset = 1},
    {"battery_ok", 8, 1, .inverted = true},
    {"temperature_C", 12, 12, .format = FORMAT_SIGNED, .scale = 0.1, .min = -30, .max = 70},
    {"moisture", 24, 4, .scale = 10},
    {"button", 9, 1},
};

/* Without its fixed ending, one Alecto or Prologue frame in a few dozen would pass for this.
 * The few that still do are likelier to be from those far commoner sensors. */
static const struct message springfield_messages[] = {
    {"Springfield-Soil", "Springfield PreciseTemp", .bits = 36, .when = {{33, 3, 6}},
     .checks = {{CHECK_XOR, .bits = 28, .at = 28, .width = 4, .word_bits = 4}},
     LIST(field, springfield_fields), .priority = -4,
     .traits = {.period_s = 60, .id_changes_with_battery = true}},
};

static const struct example springfield_examples[] = {
    {"{36}d480ce036",
     "Springfield-Soil id=212 channel=1 battery_ok=0 temperature_C=20.6 moisture=0",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}d45fe77de",
     "Springfield-Soil channel=2 battery_ok=1 temperature_C=-2.5 moisture=70 button=1",
     .origin = "constructed"},
};

/* Opus, which has no id: 010101 | channel (2) | moisture (8) | temperature (8) | 0xff | sum (8) */
static const struct field opus_fields[] = {
    {"channel", 6, 2},
    {"temperature_C", 16, 8, .offset = -40},
    {"moisture", 8, 8},
};

static const struct message opus_messages[] = {
    {"Opus-XT300", "Opus XT300, Imagintronix XH300", .bits = 40, .most_bits = 41,
     .when = {{0, 6, 0x15}, {24, 8, 0xff}},
     .checks = {{CHECK_SUM, .bits = 32, .at = 32, .width = 8}}, LIST(field, opus_fields),
     .traits = {.period_s = 60}},
};

static const struct example opus_examples[] = {
    {"{40}550541ff9a", "Opus-XT300 channel=1 temperature_C=25 moisture=5",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{40}576323ffdc", "Opus-XT300 channel=3 temperature_C=-5 moisture=99",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {
    {.name = "springfield",
     .timing = {PPM(475, 1970, 3920), LEAD(480, 8800, 1)},
     .framing = {.tail_bits = 1},
     .bands_mhz = {433.92f},
     .repeats = 7,
     LIST(message, springfield_messages),
     LIST(example, springfield_examples),
     .proof = PROOF_RECORDING},
    {.name = "opus-xt300",
     .timing = {PWM(545, 1370, 925, 0), .frame_gap_us = 12300},
     .framing = {.preamble = "11", .sync = "111111"},
     .bands_mhz = {433.92f},
     .repeats = 2,
     LIST(message, opus_messages),
     LIST(example, opus_examples),
     .proof = PROOF_RECORDING},
};

const struct family soil_meters_family = {LIST(protocol, protocols)};
