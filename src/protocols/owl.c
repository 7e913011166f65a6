/* OWL's mains clamps, on the signal of Oregon Scientific's version 3. Every value is sent least
 * significant bit first. A clamp measures current alone: power and energy assume 230 V.
 *
 * The counters are wider than a field, so their lowest bits, about a watt-hour, are left off. */
#include "oregon.h"

#define WATTS_A_STEP (0.07 * 230)
#define JOULES_A_KWH 3.6e6

/* clang-format off */
#define SIGNAL(...)                                                                      \
    .timing = {.coding = CODING_PCM, .short_us = 488},                                   \
    .framing = {.preamble = "{32}aaaaaaaa", .line = LINE_SYMBOLS, .zero = "01",          \
                .one = "10", __VA_ARGS__},                                               \
    .bands_mhz = {433.92f}
/* clang-format on */

static const struct field cm160_fields[] = {
    {"id", 8, 4, .lsb_first = true},
    {"power_W", 20, 12, .lsb_first = true, .scale = WATTS_A_STEP},
    /* Its counter adds up steps of current, 16 to the unit. */
    {"energy_kWh", 44, 32, .lsb_first = true, .scale = 16 * 16 * WATTS_A_STEP / JOULES_A_KWH},
};

static const struct message cm160_messages[] = {{
    .model = "Oregon-CM160",
    .sold_as = "OWL CM160, OWL +USB",
    .bits = 92,
    .when = {{3, 1, 0}}, /* the first nibble counts from 0 to 4 */
    .checks = {{CHECK_SUM, .bits = 84, .at = 84, .width = 8, .word_bits = 4, .reflected = true,
                .stored_lsb_first = true}},
    LIST(field, cm160_fields),
    .traits = {.period_s = 60, .id_changes_with_battery = true},
}};

static const struct example cm160_examples[] = {
    {"{92}40c002d000e482c000000a4", "Oregon-CM160 id=3 power_W=2898", .origin = "constructed"},
};

/* Its frames have their nibbles turned, as Oregon's have, for the CRC that they share. */
static const struct field cm180_fields[] = {
    {"id", DIGIT(4), {{DIGIT(3)}, {DIGIT(2)}}, .scale = 16},
    {"battery_ok", 23, 1, .inverted = true},
    {"power_W", DIGIT(8), {{DIGIT(7)}, {DIGIT(6)}}, .scale = WATTS_A_STEP, .whole = true},
};

/* clang-format off */
static const struct field cm180_energy[] = {
    {"energy_kWh", DIGIT(19),
     {{DIGIT(18)}, {DIGIT(17)}, {DIGIT(16)}, {DIGIT(15)}, {DIGIT(14)}, {DIGIT(13)}, {DIGIT(12)}},
     .scale = 4096 / JOULES_A_KWH, .only_if = {{DIGIT(1), 0}}},
};

#define CM180                                                                                    \
    .model = "Oregon-CM180", .sold_as = "OWL CM180, OWL Micro+",                                 \
    LIST(common_field, cm180_fields),                                                            \
    .traits = {.period_s = 60, .sends_between_periods = true, .id_changes_with_battery = true}

static const struct message cm180_messages[] = {
    {CM180, .bits = 96, .when = {{DIGIT(0), 6}}, .checks = {OREGON_SUM(22)},
     LIST(field, cm180_energy)},
    /* Sent when the power changes, on a beat of 12 s that the second nibble counts down. The
     * published frames end after the CRC's first nibble, so its second is taken on trust. */
    {CM180, .bits = 48,
     .when = {{DIGIT(0), 6}, {DIGIT(1), 1, IS_AT_LEAST}, {DIGIT(1), 4, IS_AT_MOST}},
     .checks = {OREGON_CRC(10, 10)}},
};
/* clang-format on */

static const struct example cm180_examples[] = {
    {"{96}608c38e0006749d2100000d5", "Oregon-CM180 id=15488 battery_ok=1 power_W=225",
     .origin = "onlinux/OWL-CM180"},
    {"{96}608c384c0061f5ea00000086", "Oregon-CM180 id=15488 power_W=3155 energy_kWh=50.789262",
     .origin = "onlinux/OWL-CM180"},
    {"{48}648c384b0068", "Oregon-CM180 id=15488 battery_ok=1 power_W=2898 !energy_kWh",
     .origin = "onlinux/OWL-CM180, with the last nibble computed"},
    {"{48}618c38610074", "Oregon-CM180 id=15488 power_W=354",
     .origin = "onlinux/OWL-CM180, with the last nibble computed"},
    {"{48}648c384a0068", .rejected = REJECT_CHECK},
};

/* Both frames begin with the nibble 2, which stands outside the sum and so counts as sync. The
 * CM180 sends it in place of the usual 0101. */
static const struct protocol protocols[] = {
    {
        .name = "owl_cm160",
        SIGNAL(.sync = "{32}aaaa6665"),
        LIST(message, cm160_messages),
        LIST(example, cm160_examples),
        .proof = PROOF_LAYOUT,
    },
    {
        .name = "owl_cm180",
        SIGNAL(.sync = "{24}aaaa65", .reflect_bits = 4),
        LIST(message, cm180_messages),
        LIST(example, cm180_examples),
        .proof = PROOF_PACKETS,
    },
};

const struct family owl_family = {LIST(protocol, protocols)};
