/* Fine Offset's WH2 and its relatives. They share a layout, and differ in the count of 1 bits that
 * come first: 8 in a WH2, 7 in a WH5 or WH2A, 9 in a Telldus.
 *
 *   type (4) | id | temperature (12) | humidity | CRC-8 | a WH2A's sum */
#include "decode/protocol.h"

/* `at` is where the type stands. Units with no humidity sensor send 0xFF. */
#define FIELDS(at, ...)                                                                   \
    {                                                                                     \
        {"id", (at) + 4, 8}, {"temperature_C", (at) + 12, 12, .scale = 0.1, __VA_ARGS__}, \
        {                                                                                 \
            "humidity", (at) + 24, 8, MISSING(0xff)                                       \
        }                                                                                 \
    }
#define CRC_FROM(from)                                                                      \
    {                                                                                       \
        CHECK_CRC, .first = (from), .bits = 32, .at = (from) + 32, .width = 8, .poly = 0x31 \
    }
#define TRAITS .traits = {.period_s = 48, .id_changes_with_battery = true}
#define TIMING \
    .timing = {.coding = CODING_PWM, .short_us = 500, .long_us = 1480, .short_rest_us = 1010}
#define BANDS .bands_mhz = {433.92f}

static const struct field wh2_fields[] = FIELDS(0, .format = FORMAT_SIGN_MAGNITUDE);
static const struct field wh5_fields[] = FIELDS(7, .offset = -40);
static const struct field rosenborg_fields[] = FIELDS(7, .format = FORMAT_SIGN_MAGNITUDE);
static const struct field telldus_fields[] = FIELDS(9, .format = FORMAT_SIGN_MAGNITUDE);

#define WH2(type)                                                                                \
    .model = "Fineoffset-WH2", .sold_as = "ClimeMET CM7-TX and CM9088, TFA 30.3157", .bits = 40, \
    .when = {{0, 4, type}}, .checks = {CRC_FROM(0)}, LIST(field, wh2_fields), TRAITS

static const struct message wh2_messages[] = {{WH2(4)}};
static const struct message piook_messages[] = {{WH2(8)}};

static const struct message wh2a_messages[] = {{
    .model = "Fineoffset-WH2A",
    .sold_as = "Fine Offset WH2A",
    .bits = 48,
    .when = {{0, 4, 4}},
    .checks = {CRC_FROM(0), {CHECK_SUM, .bits = 40, .at = 40, .width = 8}},
    LIST(field, wh2_fields),
    TRAITS,
}};

/* A pin's WH2 may lack some of its first bits, so the exact lengths must win over it. */
#define EXACT(ones)                                                                \
    .bits = (ones) + 40, .when = {{0, (ones) + 4, ((1u << (ones)) - 1) << 4 | 4}}, \
    .checks = {CRC_FROM(ones)}, TRAITS, .priority = 2

static const struct message exact_messages[] = {
    {"Fineoffset-WH5", "Imagintronix WH5", EXACT(7), LIST(field, wh5_fields)},
    {"Rosenborg-66796", "Agimex Rosenborg 66796", EXACT(7), LIST(field, rosenborg_fields),
     .twin_of = "Fineoffset-WH5"},
    {"Fineoffset-TelldusProove", "Telldus, Proove", EXACT(9), LIST(field, telldus_fields)},
};

static const struct example wh2_examples[] = {
    {"{40}4d10f62138", "Fineoffset-WH2 id=209 temperature_C=24.6 humidity=33",
     .origin = "rtl_433_tests"},
    {"{40}4d40a3ffe5", "Fineoffset-WH2 id=212 temperature_C=16.3 !humidity",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{40}4a58375a46", "Fineoffset-WH2 id=165 temperature_C=-5.5 humidity=90",
     .origin = "constructed"},
    {"{40}4d10f62139", .rejected = REJECT_CHECK, .origin = "constructed"},
};

static const struct example piook_examples[] = {
    {"{40}8a50d72d1c", "Fineoffset-WH2 id=165 temperature_C=21.5 humidity=45",
     .origin = "constructed"},
};

static const struct example wh2a_examples[] = {
    {"{48}4bb0ae4a1c0f", "Fineoffset-WH2A id=187 temperature_C=17.4 humidity=74",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
};

static const struct example exact_examples[] = {
    {"{47}fe8061cc31d6", "Fineoffset-WH5 id=3 temperature_C=-17 humidity=24",
     .origin = "rtl_433_tests"},
    {"{47}fe8061cc31d6", "Rosenborg-66796 id=3 temperature_C=23", .origin = "constructed"},
    {"{49}ffa6887b109c0", "Fineoffset-TelldusProove id=209 temperature_C=24.6 humidity=33",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {
    {
        .name = "fineoffset_wh2",
        .timing = {.coding = CODING_PWM,
                   .short_us = 500,
                   .long_us = 1480,
                   .short_rest_us = 1010,
                   .frame_gap_us = 1500},
        .framing = {.sync = "{8}ff", .masked_bits = 4},
        BANDS,
        .repeats = 2,
        LIST(message, wh2_messages),
        LIST(example, wh2_examples),
        .proof = PROOF_RECORDING,
    },
    /* The CM7-TX as piook describes it: the gap carries the bit, and the type is 8. */
    {
        .name = "climemet_cm7tx",
        .timing = {.coding = CODING_PPM, .short_us = 500, .long_us = 1500, .short_rest_us = 1000},
        .framing = {.sync = "{8}00", .masked_bits = 4, .invert = true},
        BANDS,
        LIST(message, piook_messages),
        LIST(example, piook_examples),
        .proof = PROOF_LAYOUT,
    },
    {
        .name = "fineoffset_wh2a",
        TIMING,
        .framing = {.preamble = "111", .sync = "1111"},
        BANDS,
        LIST(message, wh2a_messages),
        LIST(example, wh2a_examples),
        .proof = PROOF_RECORDING,
    },
    {
        .name = "fineoffset_wh5",
        TIMING,
        .framing = {.needs_quiet_edges = true},
        BANDS,
        LIST(message, exact_messages),
        LIST(example, exact_examples),
        .proof = PROOF_RECORDING,
    },
};

const struct family fineoffset_wh2_family = {LIST(protocol, protocols)};
