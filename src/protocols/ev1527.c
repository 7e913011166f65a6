/* Remotes and alarm sensors built on the EV1527 and PT2262 encoders: 24 bits with no check and a
 * closing mark, repeated for as long as a button is held. Kerui's sensors are known by their fast
 * clock together with their few commands; whatever else has this shape is a remote. */
#include "protocols/timing.h"

#define CLOSING_MARK 24, 1, 0

enum kerui_command {
    WATER = 0x5,
    CLOSE = 0x7,
    MOTION = 0xa,
    TAMPER = 0xb,
    OPEN = 0xe,
    BATTERY = 0xf
};

static const struct label kerui_states[] = {
    {WATER, "water"},   {CLOSE, "close"}, {MOTION, "motion"},
    {TAMPER, "tamper"}, {OPEN, "open"},   {BATTERY, "battery"},
};

#define UPON(command, key, value) key, .offset = (value), .only_if = {{20, 4, command}}

static const struct field kerui_fields[] = {
    {"id", 0, 20, .min = 1, .max = 0xffffe},
    {"cmd", 20, 4},
    {"state", 20, 4, LIST(label, kerui_states)},
    {UPON(OPEN, "opened", 1)},
    {UPON(CLOSE, "opened", 0)},
    {UPON(MOTION, "motion", 1)},
    {UPON(TAMPER, "tamper", 1)},
    {UPON(WATER, "water", 1)},
    {UPON(BATTERY, "battery_ok", 0)},
};

static const struct message kerui_messages[] = {
    {"Kerui-Security", "Kerui D026, P831, WD51", .bits = 25, .when = {{CLOSING_MARK}},
     LIST(field, kerui_fields), .traits = {.kind = SENSOR_ON_CHANGE, .clears_after_s = 60},
     .priority = 3},
};

static const struct example kerui_examples[] = {
    {"{25}9f2b8e0", "Kerui-Security id=651960 cmd=14 state=open opened=1 !motion",
     .origin = "oujesky/rtl_433_tests"},
    {"{25}9f2b870", "Kerui-Security state=close opened=0", .origin = "constructed"},
    {"{25}9f2b8a0", "Kerui-Security motion=1 !opened", .origin = "constructed"},
    {"{25}9f2b850", "Kerui-Security water=1", .origin = "constructed"},
    {"{25}9f2b8f0", "Kerui-Security battery_ok=0", .origin = "constructed"},
    {"{25}9f2b810", .rejected = REJECT_RANGE, .origin = "constructed"},
};

static const struct field remote_fields[] = {
    {"id", 0, 16, .min = 1, .max = 0xfffe},
    {"cmd", 16, 8},
};

static const struct message remote_messages[] = {
    {"Generic-Remote", "EV1527, PT2262 and SC2260 remotes, doorbells and sensors", .bits = 25,
     .when = {{CLOSING_MARK}}, LIST(field, remote_fields),
     .traits = {.kind = SENSOR_BUTTON, .event_key = "cmd"}},
};

static const struct example remote_examples[] = {
    {"{25}13cdc00", "Generic-Remote id=5069 cmd=192", .origin = "oujesky/rtl_433_tests"},
    {"{25}ffffff0", .rejected = REJECT_RANGE, .origin = "constructed"},
};

/* A resistor sets the clock. A bit lasts 4 ticks, and the gap after a frame 31. */
#define TICK(us) PWM(us, 3 * (us), 3 * (us), us), .frame_gap_us = 31 * (us)

static const struct protocol protocols[] = {
    {.name = "kerui",
     .timing = {TICK(305), .short_least_us = 250, .short_most_us = 380},
     .framing = {.invert = true},
     .bands_mhz = {433.92f, 315},
     .repeats = 25,
     .least_copies = 2,
     .repeat_gap_s = 0.5f,
     LIST(message, kerui_messages),
     LIST(example, kerui_examples),
     .proof = PROOF_RECORDING},
    {.name = "generic-remote",
     .timing = {TICK(480), .short_least_us = 250, .short_most_us = 620},
     .framing = {.invert = true},
     .bands_mhz = {433.92f, 315},
     .repeats = 8,
     .least_copies = 2,
     .repeat_gap_s = 0.3f,
     LIST(message, remote_messages),
     LIST(example, remote_examples),
     .proof = PROOF_RECORDING},
};

const struct family ev1527_family = {LIST(protocol, protocols)};
