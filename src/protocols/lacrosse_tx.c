/* La Crosse's TX3 to TX7. Temperature and humidity come in messages of their own.
 *
 *   0x0a | type (4) | id (7) | parity | three digits | the first two again | sum of nibbles (4) */
#include "protocols/timing.h"

static const struct field temperature_fields[] = {
    {"id", 12, 7},
    {"temperature_C", 20, 12, .format = FORMAT_BCD, .scale = 0.1, .offset = -50},
};

static const struct field humidity_fields[] = {
    {"id", 12, 7},
    {"humidity", 20, 12, .format = FORMAT_BCD, .scale = 0.1, MISSING(0x0ff)},
};

#define TYPE(type)                                                                 \
    "LaCrosse-TX", "La Crosse TX3, TX4, TX6U, TX7U, TFA 30.3120, 30.3121",         \
        .bits = 44, .when = {{0, 8, 0x0a}, {8, 4, type}},                          \
        .checks = {{CHECK_PARITY, 19, 13, .word_bits = 13},                        \
                   {CHECK_COPY, 20, 8, .at = 32},                                  \
                   {CHECK_SUM, .bits = 40, .at = 40, .width = 4, .word_bits = 4}}, \
        .traits = {.period_s = 57, .id_changes_with_battery = true}

static const struct message messages[] = {
    {TYPE(0x0), LIST(field, temperature_fields)},
    {TYPE(0xe), LIST(field, humidity_fields)},
};

static const struct example examples[] = {
    {"{44}0a0f6704701", "LaCrosse-TX id=123 temperature_C=20.4", .origin = "oujesky/rtl_433_tests"},
    {"{44}0a06137537a", "LaCrosse-TX id=48 temperature_C=-12.5", .origin = "constructed"},
    {"{44}0aeca560564", "LaCrosse-TX id=101 humidity=56", .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{44}0ae600ff0fb", "LaCrosse-TX id=48 !humidity", .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "lacrosse-tx",
    .timing = {PWM(540, 1320, 1030, 0), .frame_gap_us = 29000},
    .bands_mhz = {433.92f},
    .repeats = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family lacrosse_tx_family = {LIST(protocol, protocols)};
