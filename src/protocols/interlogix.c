/* Interlogix (GE, ITI) alarm sensors, as US patent 5,761,206 has them. Numbers are sent least
 * significant bit first.
 *
 *   serial (20) | type (4) | trigger count (3) | low battery | five of: latch, level | latch, - |
 *   parity of the even bits | parity of the odd bits */
#include "protocols/timing.h"

/* The types as they stand in the frame, reversed. */
enum { MOTION = 0x2, CONTACT = 0x5, HEAT = 0x6, GLASS = 0x9, KEY_FOB = 0xf };

static const struct label types[] = {{CONTACT, "contact"},
                                     {MOTION, "motion"},
                                     {HEAT, "heat"},
                                     {GLASS, "glass"},
                                     {KEY_FOB, "keyfob"}};
static const struct label levels[] = {{0, "CLOSED"}, {1, "OPEN"}};

static const struct field identity[] = {
    {"id", 0, 24, .lsb_first = true, .format = FORMAT_HEX_LOWER},
    {"subtype", 20, 4, LIST(label, types), .other_label = "unknown"},
};

static const struct field sensor_fields[] = {
    {"battery_ok", 27, 1, .inverted = true}, {"switch1", 29, 1, LIST(label, levels)},
    {"switch2", 31, 1, LIST(label, levels)}, {"switch3", 33, 1, LIST(label, levels)},
    {"switch4", 35, 1, LIST(label, levels)}, {"switch5", 37, 1, LIST(label, levels)},
};

/* A key fob puts a code for the button where a sensor has its first inputs. */
#define BUTTON(key, code) key, .flag = {28, 3, code, IS_NOT_EQUAL}, LIST(label, levels)

static const struct label buttons[] = {
    {2, .number = 1}, {4, .number = 2}, {6, .number = 3}, {1, .number = 4}, {5, .number = 5}};

static const struct field fob_fields[] = {
    {"battery_ok", .offset = 1},
    {BUTTON("switch1", 2)},
    {BUTTON("switch2", 4)},
    {BUTTON("switch3", 6)},
    {BUTTON("switch4", 1)},
    {BUTTON("switch5", 5)},
    {"button", 28, 3, LIST(label, buttons)},
};

#define HAS_SERIAL 0, 20, 0, IS_NOT_EQUAL
#define ODD_PARITY(first_bit)                                                     \
    CHECK_XOR, first_bit, 39, .at = 40 + (first_bit), .width = 1, .word_bits = 1, \
                              .stride_bits = 2, .init = 1
/* Each reports about once an hour, to show that it is alive. */
#define INTERLOGIX                                                                 \
    "Interlogix-Security", "Interlogix, GE, UTC, ITI, ELK-319, Alula",             \
        .bits = 42, .most_bits = 48, .checks = {{ODD_PARITY(0)}, {ODD_PARITY(1)}}, \
        LIST(common_field, identity), .traits = {.kind = SENSOR_ON_CHANGE, .period_s = 3840}

static const struct message messages[] = {
    {INTERLOGIX, .when = {{HAS_SERIAL}, {20, 4, KEY_FOB, IS_NOT_EQUAL}},
     LIST(field, sensor_fields)},
    {INTERLOGIX, .when = {{HAS_SERIAL}, {20, 4, KEY_FOB}}, LIST(field, fob_fields)},
};

static const struct example examples[] = {
    {"{42}e0e55281148",
     "Interlogix-Security id=4aa707 subtype=motion battery_ok=1 switch1=CLOSED switch2=OPEN "
     "switch3=CLOSED switch4=OPEN switch5=OPEN",
     .origin = "oujesky/rtl_433_tests"},
    {"{42}a2c48597544", "Interlogix-Security id=a12345 subtype=contact battery_ok=0 switch1=OPEN",
     .origin = "constructed"},
    {"{42}a2c48f04000", "Interlogix-Security subtype=keyfob switch1=CLOSED switch2=OPEN button=1",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "interlogix",
    .timing = {PPM(122, 122, 244), LEAD(1100, 122, 1), .frame_gap_us = 120000},
    .framing = {.preamble = "000", .sync = "000000001"},
    .bands_mhz = {319.5f},
    .repeats = 8,
    /* Copies are far enough apart to be bursts of their own, and an alarm cannot wait for two. */
    .least_copies = 1,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family interlogix_family = {LIST(protocol, protocols)};
