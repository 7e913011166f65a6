/* Lidl's Auriol HG02832 thermometer and hygrometer.
 *
 *   id (8) | humidity (8) | low battery, button, channel (2) | temperature (12) | check (8) */
#include "base/checksum.h"
#include "protocols/timing.h"

static const struct field fields[] = {
    {"id", 0, 8},
    {"channel", 18, 2, .offset = 1},
    {"battery_ok", 16, 1, .inverted = true},
    {"temperature_C", 20, 12, .format = FORMAT_SIGNED, .scale = 0.1},
    {"humidity", 8, 8, MISSING(0)},
    {"button", 17, 1},
};

static uint32_t crc_of_xor(const struct bits *frame)
{
    uint8_t folded = frame->bytes[0] ^ frame->bytes[1] ^ frame->bytes[2] ^ frame->bytes[3];
    return checksum_crc(&folded, 8, 8, 0x31, 0x53);
}

static const struct message messages[] = {
    {"Auriol-HG02832", "Auriol HG02832, HG05124A, Rubicson 48957", .bits = 40,
     .checks = {{CHECK_CUSTOM, .bits = 32, .at = 32, .width = 8, .compute = crc_of_xor}},
     LIST(field, fields), .traits = {.period_s = 56, .id_changes_with_battery = true}},
};

static const struct example examples[] = {
    {"{40}3a3a00f0af", "Auriol-HG02832 id=58 channel=1 battery_ok=1 temperature_C=24 humidity=58",
     .origin = "cpainchaud/RFLink32"},
    {"{40}3a47afdf61", "Auriol-HG02832 channel=3 battery_ok=0 temperature_C=-3.3 humidity=71",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "auriol-hg02832",
    .timing = {PWM(255, 615, 600, 240), LEAD(860, 840, 3), .frame_gap_us = 61000},
    .framing = {.invert = true},
    .bands_mhz = {433.92f},
    .repeats = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family auriol_family = {LIST(protocol, protocols)};
