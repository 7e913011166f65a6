/* Oregon Scientific's SL109H, which has nothing in common with that maker's other sensors.
 *
 *   sum (4) | channel (2) | humidity (8) | temperature (12) | status (4) | id (8) */
#include "protocols/timing.h"

static const struct label channels[] = {
    {1, .number = 1}, {2, .number = 2}, {0, .number = 3}, {3, .number = 3}};

static const struct field fields[] = {
    {"id", 30, 8},
    {"channel", 4, 2, LIST(label, channels)},
    {"temperature_C", 14, 12, .format = FORMAT_SIGNED, .scale = 0.1, .min = -40, .max = 60},
    {"humidity", 6, 8, .format = FORMAT_BCD, MISSING(0)},
};

/* The channel's two bits count as a nibble. */
static uint32_t sum_of_nibbles(const struct bits *frame)
{
    uint32_t sum = bits_get(frame, 4, 2);
    for (unsigned first = 6; first < frame->count; first += 4)
        sum += bits_get(frame, first, 4);
    return sum;
}

static const struct message messages[] = {
    {"Oregon-SL109H", "Oregon Scientific SL109H", .bits = 38,
     .checks = {{CHECK_CUSTOM, 4, 34, .at = 0, .width = 4, .compute = sum_of_nibbles}},
     LIST(field, fields), .traits = {.period_s = 40, .id_changes_with_battery = true}},
};

static const struct example examples[] = {
    {"{38}2523ced230", "Oregon-SL109H id=140 channel=1 temperature_C=-19.7 humidity=48",
     .origin = "oujesky/rtl_433_tests"},
    {"{38}80cbd152f0", "Oregon-SL109H id=188 channel=3 temperature_C=-18.7 humidity=32",
     .origin = "oujesky/rtl_433_tests"},
    {"{38}0000000000", .rejected = REJECT_CONSTANT, .origin = "merbanan/rtl_433#1441"},
};

static const struct protocol protocols[] = {{
    .name = "oregon-sl109h",
    .timing = {PPM(490, 1950, 4025), LEAD(490, 8910, 1)},
    .bands_mhz = {433.92f},
    .repeats = 4,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family oregon_sl109h_family = {LIST(protocol, protocols)};
