/* Govee's leak and door sensors. Neither reports the end of its alarm. A leak sensor repeats itself
 * every few seconds while wet, and its button works only when dry. */
#include "protocols/timing.h"

/* The sensor sends a level and no warning. This level is 1 V a cell, where they fade fast. */
#define LOW_BATTERY_PCT 15
#define IS(event) 20, 4, event
#define UPON(event, key, value) key, .offset = (value), .only_if = {{IS(event)}}
/* The percentage follows the voltage of two AAA cells in a straight line. */
#define BATTERY_REPORT(event)                                                                \
    {"battery_ok", .flag = {24, 8, LOW_BATTERY_PCT, IS_AT_LEAST}, .only_if = {{IS(event)}}}, \
        {"battery_pct", 24, 8, .max = 100, .clamped = true, .only_if = {{IS(event)}}},       \
    {                                                                                        \
        "battery_mV", 24, 8, .scale = 12, .offset = 1800, .only_if = { {IS(event)} }         \
    }

/* Since 2021: id (16) | 0011, event (4) | data (8) | CRC-16 */
static const struct label newer_events[] = {
    {0, "Button Press"}, {1, "Battery Report"}, {2, "Water Leak"}};

static const struct field newer_fields[] = {
    {"id", 0, 16},
    {"event", 20, 4, LIST(label, newer_events), .other_label = "Unknown"},
    {UPON(0, "detect_wet", 0)},
    {UPON(2, "detect_wet", 1)},
    {"leak_num", 24, 8, .only_if = {{IS(2)}}},
    BATTERY_REPORT(1),
};

/* Before: id (16) | - (4), event (4) | data (8) | - (8) | 101, XOR of nibbles (4), 1 */
static const struct label older_events[] = {
    {0xa, "Button Press"}, {0xb, "Water Leak"}, {0xc, "Battery Report"}, {0xd, "Heartbeat"}};

static const struct field older_fields[] = {
    {"id", 0, 16},
    {"event", 20, 4, LIST(label, older_events)},
    {UPON(0xa, "detect_wet", 0)},
    {UPON(0xb, "detect_wet", 1)},
    BATTERY_REPORT(0xc),
};

static const struct field contact_fields[] = {{"id", 0, 16}, {"event", .text = "Open"}};

#define LEAK_SENSOR                           \
    "Govee-Water", "Govee H5054", .bits = 48, \
                                  .traits = {.kind = SENSOR_ON_CHANGE, .clears_after_s = 60}
#define OLDER_CHECK .checks = {{CHECK_XOR, .bits = 40, .at = 43, .width = 4, .word_bits = 4}}

static const struct message messages[] = {
    {LEAK_SENSOR,
     .checks = {{CHECK_CRC, .bits = 32, .at = 32, .width = 16, .poly = 0x1021, .init = 0x1d0f}},
     LIST(field, newer_fields)},
    {"Govee-Contact", "Govee B5023", .bits = 48, .when = {{20, 12, 0xe7f}}, OLDER_CHECK,
     LIST(field, contact_fields), .traits = {.kind = SENSOR_BUTTON, .event_key = "event"}},
    {LEAK_SENSOR, .when = {{16, 4, 0xf}, {32, 4, 0xf}, {40, 3, 5}, {47, 1, 1}}, OLDER_CHECK,
     LIST(field, older_fields)},
};

static const struct example examples[] = {
    {"{48}21f23201b10e", "Govee-Water id=8690 event='Water Leak' detect_wet=1 leak_num=1",
     .origin = "merbanan/rtl_433#2265"},
    {"{48}04383054b701", "Govee-Water id=1080 event='Button Press' detect_wet=0",
     .origin = "merbanan/rtl_433#2751"},
    {"{48}21f231096555", "Govee-Water battery_ok=0 battery_pct=9 !detect_wet",
     .origin = "constructed"},
    {"{48}1abdfbfbf8b5", "Govee-Water id=6845 detect_wet=1 !battery_ok",
     .origin = "merbanan/rtl_433#2625"},
    {"{48}1abdfc5ffcaf", "Govee-Water battery_ok=1 battery_pct=95 battery_mV=2940",
     .origin = "merbanan/rtl_433#2625"},
    {"{48}84d4fafaf8a5", "Govee-Water id=34004 event='Button Press' detect_wet=0",
     .origin = "merbanan/rtl_433#2364"},
    {"{48}23035e7ffca5", "Govee-Contact id=8963 event=Open", .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "govee",
    .timing = {PWM(310, 870, 830, 270), .frame_gap_us = 8600, .tolerance = 0.25f},
    .framing = {.tail_bits = 1, .invert = true},
    .bands_mhz = {433.92f},
    .repeats = 12,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family govee_family = {LIST(protocol, protocols)};
