/* The TS-FT002 ultrasonic tank gauge. Its depth is the distance down to the liquid.
 *
 *   id (8) | 0x11 | depth, high (8) | flags (4), depth, low (4) |
 *   interval (4), temperature, low (4) | temperature, high (8) | - (8) | XOR of bytes */
#include "protocols/timing.h"

static const struct field fields[] = {
    {"id", 0, 8},
    {"depth_cm", 16, 8, .more = {{28, 4}}, .max = 1500, MISSING(1500)},
    {"temperature_C", 40, 8, .more = {{36, 4}}, .scale = 0.1, .offset = -40, MISSING(1000)},
};

/* The XOR takes in the preamble, of which there are two. */
#define AFTER_PREAMBLE(byte)                                                       \
    "TS-FT002", "TS-FT002",                                                        \
        .bits = 64, .when = {{8, 8, 0x11}},                                        \
        .checks = {{CHECK_XOR, .bits = 56, .at = 56, .width = 8, .init = (byte)}}, \
        LIST(field, fields), .traits = {.period_s = 180, .id_changes_with_battery = true}

static const struct message messages[] = {{AFTER_PREAMBLE(0xfa)}, {AFTER_PREAMBLE(0xf5)}};

static const struct example examples[] = {
    {"{64}da11068f08230093", "TS-FT002 id=218 depth_cm=111 temperature_C=16.8",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{64}da115d8c083e00d6", "TS-FT002 id=218 !depth_cm !temperature_C", .origin = "constructed"},
    {"{64}da11068f0823009c", "TS-FT002 depth_cm=111", .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "ts-ft002",
    .timing = {PPM(485, 485, 970), .frame_gap_us = 21000},
    .framing = {.preamble = "0101", .sync = "1111", .reflect_bits = 8},
    .bands_mhz = {433.92f},
    .repeats = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family ts_ft002_family = {LIST(protocol, protocols)};
