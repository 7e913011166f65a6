/* Current Cost's transmitters: FSK, one Manchester frame with no check but its coding.
 *
 *   0 | id (12) | three times: fitted, watts (15)
 *   4 | id (12) | 8 unused | kind of meter | pulses (32) */
#include "decode/protocol.h"

/* clang-format off */
/* A socket with no clamp in it counts as 0 W. */
#define CLAMP_AT(key, at) \
    {key, (at) + 1, 15, .only_if = {{at, 1, 1}}}, {key, .only_if = {{at, 1, 0}}}

static const struct field clamps[] = {
    {"id", 4, 12}, CLAMP_AT("power0_W", 16), CLAMP_AT("power1_W", 32), CLAMP_AT("power2_W", 48),
};
/* Kinds 2, 3 and 4 are electricity, gas and water. */
static const struct field counter[] = {{"id", 4, 12}, {"subtype", 24, 8}, {"power0", 32, 32}};

#define LAYOUT(type, list) \
    .bits = 64, .when = {{0, 4, (type)}}, LIST(field, list), .traits = {.period_s = 6}

static const struct message classic_messages[] = {
    {"CurrentCost-TX", "Current Cost Classic and Envi transmitters and plugs", LAYOUT(0, clamps)},
    {"CurrentCost-Counter", "Current Cost pulse counters", LAYOUT(4, counter)},
};
static const struct message envir_messages[] = {
    {"CurrentCost-EnviR", "Current Cost EnviR", LAYOUT(0, clamps)},
    {"CurrentCost-EnviRCounter", "Current Cost OptiSmart and GaSmart", LAYOUT(4, counter)},
};

#define SIGNAL(preamble_bits, sync_bits)                                                        \
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 250, .deviation_hz = 30e3f},             \
    .framing = {.preamble = (preamble_bits), .sync = (sync_bits), .line = LINE_SYMBOLS,         \
                .zero = "01", .one = "10"},                                                     \
    .bands_mhz = {433.92f}
/* clang-format on */

static const struct example classic_examples[] = {
    {"{64}0bd7818100000000", "CurrentCost-TX id=3031 power0_W=385 power1_W=0",
     .origin = "rtl_433_tests"},
    {"{64}4156000300003039", "CurrentCost-Counter id=342 subtype=3 power0=12345",
     .origin = "constructed"},
};
static const struct example envir_examples[] = {
    {"{64}0123812c80640123", "CurrentCost-EnviR id=291 power0_W=300 power1_W=100 power2_W=0",
     .origin = "constructed"},
    {"{64}4156000200003039", "CurrentCost-EnviRCounter subtype=2 power0=12345",
     .origin = "constructed"},
};

/* Both end their preamble on 2DD4. */
static const struct protocol protocols[] = {
    {
        .name = "currentcost",
        SIGNAL("{16}6666", "{32}66662dd4"),
        LIST(message, classic_messages),
        LIST(example, classic_examples),
        .proof = PROOF_RECORDING,
    },
    {
        .name = "currentcost_envir",
        SIGNAL("{16}5555", "{32}55552dd4"),
        LIST(message, envir_messages),
        LIST(example, envir_examples),
        .proof = PROOF_LAYOUT,
    },
};

const struct family currentcost_family = {LIST(protocol, protocols)};
