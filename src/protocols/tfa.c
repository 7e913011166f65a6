/* Sensors sold by TFA Dostmann. Its 30.3221 is with the La Crosse TX141 that it copies. */
#include "protocols/timing.h"

#include <math.h>

/* Pool thermometer: sum of nibbles (4) | id (8) | temperature (12) | channel (2), battery, - */
static const struct field pool_fields[] = {
    {"id", 4, 8},
    {"channel", 24, 2},
    {"battery_ok", 26, 1},
    {"temperature_C", 12, 12, .format = FORMAT_SIGNED, .scale = 0.1, .min = -40, .max = 70},
};

static const struct message pool_messages[] = {
    {"TFA-Pool", "TFA 30.3160", .bits = 28,
     .checks = {{CHECK_SUM, 4, 24, .at = 0, .width = 4, .word_bits = 4, .init = 15}},
     LIST(field, pool_fields), .traits = {.period_s = 60, .id_changes_with_battery = true}},
};

static const struct example pool_examples[] = {
    {"{28}d760fb7", "TFA-Pool id=118 channel=1 battery_ok=1 temperature_C=25.1",
     .origin = "oujesky/rtl_433_tests"},
    {"{28}776ff1c", "TFA-Pool channel=3 battery_ok=0 temperature_C=-1.5", .origin = "constructed"},
};

/* Twin Plus, least significant bit first: id (4), channel (2), id (2) | low battery, - (3) |
 *   temperature (12) | humidity (7), 1 | sum of nibbles (4) */
static const struct field twin_fields[] = {
    {"id", 0, 4, .more = {{6, 2}}, .lsb_first = true},
    {"channel", 4, 2},
    {"battery_ok", 8, 1, .inverted = true},
    {"temperature_C", 12, 12, .lsb_first = true, .format = FORMAT_SIGNED, .scale = 0.1, .min = -50,
     .max = 70},
    {"humidity", 24, 7, .lsb_first = true, .offset = -28, MISSING(28)},
};

static const struct message twin_messages[] = {
    {"TFA-TwinPlus", "TFA Twin Plus 30.3049, Conrad KW9010, Ea2 BL999", .bits = 36,
     .when = {{31, 1, 1}},
     .checks = {{CHECK_SUM, .bits = 32, .at = 32, .width = 4, .word_bits = 4, .reflected = true,
                 .stored_lsb_first = true}},
     LIST(field, twin_fields), .traits = {.period_s = 32, .id_changes_with_battery = true}},
};

static const struct example twin_examples[] = {
    {"{36}e40e704bb", "TFA-TwinPlus id=7 channel=1 battery_ok=1 temperature_C=23.1 humidity=54",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}e44c1f73f", "TFA-TwinPlus temperature_C=-12.5 humidity=50", .origin = "merbanan/rtl_433"},
};

/* Drop: 0011 | id (20) | low battery, reset, - (2), sequence (4) | tips, low (8) | 0xaa |
 *   tips, high (8) | digest (8)
 * New batteries start the 16-bit count at -10, which the display shows as no rain. */
#define TIP_MM 0.254
#define TIPS_BEFORE_ZERO 10

static const struct field drop_fields[] = {
    {"id", 4, 20},
    {"battery_ok", 24, 1, .inverted = true},
    {"rain_mm", 48, 8, .more = {{32, 8}}, .scale = TIP_MM},
};

static enum verdict count_from_start(const struct bits *frame, struct reading *reading)
{
    uint16_t tips = (uint16_t)((frame->bytes[6] << 8 | frame->bytes[4]) + TIPS_BEFORE_ZERO);
    reading_set_number(reading, "rain_mm", round(tips * TIP_MM * 1000) / 1000);
    return VERDICT_ACCEPTED;
}

static void write_count(const struct reading *reading, struct bits *frame)
{
    double rain_mm = reading_number(reading, "rain_mm");
    if (isnan(rain_mm))
        return;
    uint16_t count = (uint16_t)(lround(rain_mm / TIP_MM) - TIPS_BEFORE_ZERO);
    frame->bytes[6] = (uint8_t)(count >> 8);
    frame->bytes[4] = (uint8_t)count;
}

static const struct message drop_messages[] = {
    {"TFA-Drop", "TFA Drop 30.3233", .bits = 64, .when = {{0, 4, 3}, {40, 8, 0xaa}},
     .checks = {{CHECK_LFSR, .bits = 56, .at = 56, .width = 8, .poly = 0x31, .init = 0xf4,
                 .reflected = true, .backwards = true}},
     LIST(field, drop_fields), .traits = {.period_s = 45}, .finish = count_from_start,
     .compose = write_count},
};

static const struct example drop_examples[] = {
    {"{64}3d9c430a1baa0189", "TFA-Drop id=891971 battery_ok=1 rain_mm=74.422",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{64}3d9c4300f6aaffbd", "TFA-Drop rain_mm=0", .origin = "constructed"},
};

static const struct protocol protocols[] = {
    {.name = "tfa-pool",
     .timing = {PPM(430, 2010, 4575), LEAD(430, 9580, 1)},
     .bands_mhz = {433.92f},
     .repeats = 8,
     LIST(message, pool_messages),
     LIST(example, pool_examples),
     .proof = PROOF_RECORDING},
    {.name = "tfa-twin-plus",
     .timing = {PPM(455, 1990, 4065), LEAD(455, 8945, 1)},
     .bands_mhz = {433.92f},
     .repeats = 4,
     LIST(message, twin_messages),
     LIST(example, twin_examples),
     .proof = PROOF_RECORDING},
    {.name = "tfa-drop",
     .timing = {PWM(255, 500, 475, 230), LEAD(740, 725, 4)},
     .framing = {.tail_bits = 4, .invert = true},
     .bands_mhz = {433.92f},
     .repeats = 6,
     LIST(message, drop_messages),
     LIST(example, drop_examples),
     .proof = PROOF_RECORDING},
};

const struct family tfa_family = {LIST(protocol, protocols)};
