/* Ambient Weather's TX-8300. It sends 32 bits, the same inverted, and a check. The very first bit
 * hides in the gap of the lead pulse, so the frame begins after it and the fields are read from the
 * inverted copy.
 *
 *   humidity (8) | - (2), channel (2) | minus | id (7) | temperature (12) */
#include "protocols/timing.h"

#define COPY 31
/* A unit with no hygrometer sends digits above 9. */
#define IS_DIGIT(first) first, 4, 15 - 9, IS_AT_LEAST

static const struct field fields[] = {
    {"id", COPY + 13, 7, .inverted = true},
    {"channel", COPY + 10, 2, .inverted = true},
    {"temperature_C", COPY + 20, 12, .inverted = true, .format = FORMAT_BCD,
     .negative_if = {COPY + 12, 1, 0}, .scale = 0.1},
    {"humidity", COPY, 8, .inverted = true, .format = FORMAT_BCD,
     .only_if = {{IS_DIGIT(COPY)}, {IS_DIGIT(COPY + 4)}}},
};

/* Two inverted sums: of the nibbles, and of every second bit in them. */
static uint32_t two_sums(const struct bits *frame)
{
    uint32_t whole = 0, alternate = 0;
    for (uint32_t data = ~bits_get(frame, COPY, 32); data; data >>= 4) {
        whole += data & 0xf;
        alternate += data & 0x5;
    }
    return ~(whole << 4 | (alternate & 0xf));
}

static const struct message messages[] = {
    {"AmbientWeather-TX8300", "Ambient Weather TX-8300, TFA 30.3211, Bresser Temeo", .bits = 71,
     .checks = {{CHECK_COPY, COPY + 1, 31, .at = 0, .negated = true},
                {CHECK_CUSTOM, COPY, 32, .at = 63, .width = 8, .compute = two_sums}},
     LIST(field, fields), .traits = {.period_s = 60, .id_changes_with_battery = true}},
};

static const struct example examples[] = {
    {"{71}d12160652ede9f9b10",
     "AmbientWeather-TX8300 id=11 channel=1 temperature_C=3.2 humidity=68",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{71}dc55624623aa9db8c8",
     "AmbientWeather-TX8300 id=43 channel=2 temperature_C=-12.3 !humidity",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "ambient-tx8300",
    .timing = {PPM(1970, 1940, 3890), LEAD(3900, 3900, 1), .frame_gap_us = 30000},
    .framing = {.lead_bits = 3},
    .bands_mhz = {433.92f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family ambient_tx8300_family = {LIST(protocol, protocols)};
