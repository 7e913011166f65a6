/* OWL's mains clamps, on the signal of Oregon Scientific's version 3. Every value is sent least
 * significant bit first. A clamp measures current alone: power and energy assume 230 V.
 *
 * The counters are wider than a field, so their lowest bits, about a watt-hour, are left off. */
#include "decode/protocol.h"

#define WATTS_A_STEP (0.07 * 230)
#define JOULES_A_KWH 3.6e6

/* clang-format off */
#define NIBBLE_SUM(nibbles)                                                              \
    {CHECK_SUM, .bits = 4 * (nibbles), .at = 4 * (nibbles), .width = 8, .word_bits = 4,  \
     .reflected = true, .stored_lsb_first = true}
#define SIGNAL(sync_bits)                                                                \
    .timing = {.coding = CODING_PCM, .short_us = 488},                                   \
    .framing = {.preamble = "{32}aaaaaaaa", .sync = (sync_bits), .line = LINE_SYMBOLS,   \
                .zero = "01", .one = "10"},                                              \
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
    .checks = {NIBBLE_SUM(21)},
    LIST(field, cm160_fields),
    .traits = {.period_s = 60, .id_changes_with_battery = true},
}};

static const struct example cm160_examples[] = {
    {"{92}40c002d000e482c000000a4", "Oregon-CM160 id=3 power_W=2898", .origin = "constructed"},
};

static const struct field cm180_fields[] = {
    {"id", 8, 12, .lsb_first = true, .scale = 16},
    {"battery_ok", 20, 1, .inverted = true},
    {"power_W", 24, 12, .lsb_first = true, .scale = WATTS_A_STEP, .whole = true},
    {"energy_kWh", 48, 32, .lsb_first = true, .scale = 4096 / JOULES_A_KWH, .only_if = {{4, 4, 0}}},
};

/* Between these frames it may send short ones, whose check is not known. They are not read. */
static const struct message cm180_messages[] = {{
    .model = "Oregon-CM180",
    .sold_as = "OWL CM180, OWL Micro+",
    .bits = 96,
    .when = {{0, 4, 6}},
    .checks = {NIBBLE_SUM(22)},
    LIST(field, cm180_fields),
    .traits = {.period_s = 60, .id_changes_with_battery = true},
}};

static const struct example cm180_examples[] = {
    {"{96}6013c170006e29b4800000ba", "Oregon-CM180 id=15488 battery_ok=1 power_W=225",
     .origin = "onlinux/OWL-CM180"},
};

/* Both frames begin with the nibble 2, which stands outside the sum and so counts as sync. The
 * CM180 sends it in place of the usual 0101. */
static const struct protocol protocols[] = {
    {
        .name = "owl_cm160",
        SIGNAL("{32}aaaa6665"),
        LIST(message, cm160_messages),
        LIST(example, cm160_examples),
        .proof = PROOF_LAYOUT,
    },
    {
        .name = "owl_cm180",
        SIGNAL("{24}aaaa65"),
        LIST(message, cm180_messages),
        LIST(example, cm180_examples),
        .proof = PROOF_PACKETS,
    },
};

const struct family owl_family = {LIST(protocol, protocols)};
