/* Honeywell's ActivLink doorbell buttons and motion sensors, keyed by amplitude or by frequency.
 *
 *   id (20) | - (6) | type (2) | zeros (10) | alert (2) | - (3) | knock | relayed | - | low battery
 * | parity */
#include "protocols/timing.h"

static const struct label alerts[] = {{0, "Normal"}, {1, "High"}, {2, "High"}, {3, "Full"}};

static const struct field common_fields[] = {
    {"id", 0, 20},
    {"battery_ok", 46, 1, .inverted = true},
    {"alert", 38, 2, LIST(label, alerts)},
    {"secret_knock", 43, 1},
    /* A chime that passes a press on sets this, and it is still one press. */
    {"relay", 44, 1, .is_sequence = true},
};

static const struct field doorbell_fields[] = {{"subtype", .text = "Doorbell"}};
static const struct field motion_fields[] = {{"subtype", .text = "PIR-Motion"},
                                             {"motion", .offset = 1}};

#define TYPE(type)                                                                       \
    "Honeywell-ActivLink", "Honeywell RCWL300A, RCWL330A, Series 3, 5 and 9, Friedland", \
        .bits = 48, .when = {{26, 2, type}, {28, 10, 0}},                                \
        .checks = {{CHECK_XOR, .bits = 47, .at = 47, .width = 1, .word_bits = 1}},       \
        LIST(common_field, common_fields),                                               \
        .traits = {.kind = SENSOR_BUTTON, .clears_after_s = 60, .event_key = "subtype"}

static const struct message messages[] = {
    {TYPE(2), LIST(field, doorbell_fields)},
    {TYPE(1), LIST(field, motion_fields)},
};

static const struct example examples[] = {
    {"{48}8bfa30200010",
     "Honeywell-ActivLink id=573347 subtype=Doorbell battery_ok=1 secret_knock=1 !motion",
     .origin = "constructed"},
    {"{48}8bfa30100302", "Honeywell-ActivLink subtype=PIR-Motion motion=1 battery_ok=0 alert=Full",
     .origin = "constructed"},
};

static const struct timing by_frequency[] = {
    {MODULATION_FSK, PWM(160, 320, 320, 160), LEAD(480, 480, 1), .deviation_hz = 50000}};

static const struct protocol protocols[] = {{
    .name = "honeywell-activlink",
    .timing = {PWM(170, 335, 320, 155), LEAD(495, 480, 1)},
    LIST(other_timing, by_frequency),
    .framing = {.invert = true},
    .bands_mhz = {868.3f, 916.8f},
    .repeats = 50,
    .least_copies = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_LAYOUT,
}};

const struct family honeywell_activlink_family = {LIST(protocol, protocols)};
