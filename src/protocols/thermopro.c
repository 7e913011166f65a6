/* ThermoPro's cooking thermometers. The TX-2C outdoor sensor is with Prologue, which it copies. */
#include "protocols/timing.h"

#define PROBE .scale = 0.1, .offset = -20, .min = -20, .max = 315
/* The probes stand 300 degrees, so a count whose top nibble is beyond that is no measurement. */
#define PLUGGED_IN(top_nibble) .only_if = {{top_nibble, 4, 0xc, IS_AT_MOST}}

/* id (12) | temperature (12) | digest (8) */
static const struct field one_probe[] = {{"id", 0, 12},
                                         {"temperature_C", 12, 12, PROBE, PLUGGED_IN(12)}};

/* id (8) | food, low (8) | food, high (4) | oven (12) | digest (8) */
static const struct field two_probes[] = {
    {"id", 0, 8},
    {"temperature_1_C", 16, 4, .more = {{8, 8}}, PROBE, PLUGGED_IN(16)},
    {"temperature_2_C", 20, 12, PROBE, PLUGGED_IN(20)},
};

#define DIGEST_AFTER(data_bits)                                                               \
    .bits = (data_bits) + 8,                                                                  \
    .checks = {{CHECK_LFSR, .bits = (data_bits), .at = (data_bits), .width = 8, .poly = 0x51, \
                .init = 0x04, .reflected = true, .backwards = true}},                         \
    .traits = {.period_s = 12, .id_changes_with_battery = true}

static const struct message messages[] = {
    {"Thermopro-TP11", "ThermoPro TP11", DIGEST_AFTER(24), LIST(field, one_probe)},
    {"Thermopro-TP12", "ThermoPro TP08, TP12, TP20", DIGEST_AFTER(32), LIST(field, two_probes)},
};

static const struct example examples[] = {
    {"{32}db4157c2", "Thermopro-TP11 id=3508 temperature_C=14.3",
     .origin = "oujesky/rtl_433_tests"},
    {"{32}db409620", "Thermopro-TP11 temperature_C=-5", .origin = "constructed"},
    {"{40}387321bb81", "Thermopro-TP12 id=56 temperature_1_C=42.7 temperature_2_C=24.3",
     .origin = "merbanan/rtl_433"},
    {"{40}38732edd8b", "Thermopro-TP12 temperature_1_C=42.7 !temperature_2_C",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "thermopro",
    .timing = {PPM(495, 485, 1460), .frame_gap_us = 3400},
    .framing = {.tail_bits = 1},
    .bands_mhz = {433.92f},
    .repeats = 8, /* the TP11 sends 4, and the TP12 17 */
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family thermopro_family = {LIST(protocol, protocols)};
