/* Tekelek's plain tank sensors: one Manchester frame, in FSK or on-off keyed, with no check but its
 * coding. Some add eight zeros. While a magnet pairs the sensor, a counter takes the depth's place.
 *
 *   id (16) | 0, 3 unknown, alarm, unknown, depth's top bit, pairing | depth */
#include "decode/protocol.h"

static const struct field fields[] = {
    {"id", 0, 16},
    {"depth_cm", 22, 1, {{24, 8}}, .max = 400, MISSING(0), .only_if = {{23, 1, 0}}},
    {"alarm", 20, 1, .only_if = {{23, 1, 0}}},
    {"binding_countdown", 24, 8, .only_if = {{23, 1, 1}}, .is_sequence = true},
};

static const struct message messages[] = {{
    .model = "Oil-SonicStd",
    .sold_as = "Apollo Ultrasonic Standard, Tekelek TEK377, Beckett Rocket",
    .bits = 32,
    .most_bits = 41,
    .when = {{16, 1, 0}},
    LIST(field, fields),
    .traits = {.period_s = 3600},
}};

static const struct example high_examples[] = {
    {"{32}bfc37015", "Oil-SonicStd id=49091 depth_cm=21 alarm=0", .origin = "rtl_433_tests"},
    {"{32}bfc37a2c", "Oil-SonicStd depth_cm=300 alarm=1", .origin = "constructed"},
};
static const struct example low_examples[] = {
    {"{32}4f365940", "Oil-SonicStd id=20278 binding_countdown=64 !depth_cm !alarm",
     .origin = "rtl_433_tests"},
};

static const struct timing on_off[] = {{.coding = CODING_PCM, .short_us = 500}};

/* clang-format off */
#define SIGNAL(sync_bits)                                                                  \
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 500, .deviation_hz = 38e3f},        \
    LIST(other_timing, on_off),                                                            \
    .framing = {.preamble = "0101", .sync = (sync_bits), .postamble = "1111",              \
                .line = LINE_SYMBOLS, .zero = "10", .one = "01"},                          \
    .bands_mhz = {433.92f, 915}, LIST(message, messages), .proof = PROOF_RECORDING
/* clang-format on */

/* The preamble ends on three like halves, at the level that the id's first bit does not begin on.
 */
static const struct protocol protocols[] = {
    {.name = "oil_standard_high", SIGNAL("01010101010101 0111"), LIST(example, high_examples)},
    {.name = "oil_standard_low", SIGNAL("01010101010101 1000"), LIST(example, low_examples)},
};

const struct family oil_standard_family = {LIST(protocol, protocols)};
