/* The Globaltronics GT-WT-02 thermometer and hygrometer.
 *
 *   id (8) | low battery, button, channel (2) | temperature (12) | humidity (7) | sum of nibbles
 * (6) */
#include "protocols/timing.h"

/* It measures from 20 to 90 %, and beyond that sends what its display shows as LL and HH. */
#define TOO_DRY 10
#define TOO_WET 110

#define FIELDS(at)                                                               \
    {"id", (at), 8}, {"channel", (at) + 10, 2, .offset = 1, .min = 1, .max = 3}, \
        {"battery_ok", (at) + 8, 1, .inverted = true},                           \
        {"temperature_C", (at) + 12,  12,       .format = FORMAT_SIGNED,         \
         .scale = 0.1,    .min = -50, .max = 70},                                \
        {"humidity", (at) + 24, 7, MISSING(0, TOO_DRY, TOO_WET)},                \
    {                                                                            \
        "button", (at) + 9, 1                                                    \
    }

static const struct field fields[] = {FIELDS(0)};
static const struct field auriol_fields[] = {FIELDS(2)};

#define AFTER(extra_bits)                                                             \
    "GT-WT02", "Globaltronics GT-WT-02, Aldi, Auriol",                                \
        .bits = (extra_bits) + 37,                                                    \
        .checks = {{CHECK_SUM, (extra_bits), 31, .at = (extra_bits) + 31, .width = 6, \
                    .word_bits = 4}},                                                 \
        .traits = {.period_s = 60, .id_changes_with_battery = true}

/* Auriol's begin with two more bits. The length between the two is the Oregon SL109H's. */
static const struct message messages[] = {
    {AFTER(0), LIST(field, fields)},
    {AFTER(2), LIST(field, auriol_fields)},
};

static const struct example examples[] = {
    {"{37}3400de7778", "GT-WT02 id=52 channel=1 battery_ok=1 temperature_C=22.2 humidity=59",
     .origin = "oujesky/rtl_433_tests"},
    {"{37}348f871590", "GT-WT02 battery_ok=0 temperature_C=-12.1 !humidity",
     .origin = "merbanan/rtl_433"},
    {"{39}0d00379dde", "GT-WT02 id=52 temperature_C=22.2 humidity=59", .origin = "constructed"},
};

static const struct timing older_units[] = {{PPM(810, 3100, 6150), LEAD(810, 13600, 1)}};

static const struct protocol protocols[] = {{
    .name = "gt-wt02",
    .timing = {PPM(550, 2100, 4130), LEAD(550, 9050, 1)},
    LIST(other_timing, older_units),
    .bands_mhz = {433.92f},
    .repeats = 6,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family gt_wt02_family = {LIST(protocol, protocols)};
