/* Ecowitt's leak and lightning sensors.
 *
 *   55 | channel (4), 4 unknown | id (16) | battery bars | wetness (16) | sensitivity, alarm, 6
 *   57 | cause (4) | id (20) | 5 unknown, battery (2), 3 unknown | distance (6) | strikes */
#include "ecowitt.h"

static const struct field leak[] = {
    {"id", 16, 16},
    {"channel", 10, 2, .offset = 1},
    {"battery_ok", .flag = {32, 8, 2, IS_AT_LEAST}},
    {"battery_pct", 32, 8, .scale = 20, .max = 100, .clamped = true},
    {"raw_value", 40, 16},
    {"sensitivity", 56, 1},
    {"alarm", 57, 1},
};

static const struct label causes[] = {
    {0, "reset"}, {1, "interference"}, {4, "noise"}, {8, "strike"}};

static const struct field lightning[] = {
    {"id", 12, 20},
    {"battery_ok", .flag = {37, 2, 1, IS_AT_LEAST}},
    {"state", 8, 4, LIST(label, causes), .other_label = "unknown"},
    {"storm_dist_km", 42, 6, MISSING(63)},
    {"strike_count", 48, 8},
};

static const struct message messages[] = {
    {"Fineoffset-WH55", "Ecowitt WH55, Ambient Weather WH31LA, Froggit DP70",
     ECOWITT_FRAME(0x55, 8), LIST(field, leak), .traits = {SENSOR_ON_CHANGE, .period_s = 79}},
    {"FineOffset-WH31L", "Ecowitt WH57, Ambient Weather WH31L, Froggit DP60",
     ECOWITT_FRAME(0x57, 7), LIST(field, lightning), .traits = {.period_s = 79}},
};

static const struct example examples[] = {
    {"{80}5530cf55040289beaea4", "Fineoffset-WH55 id=53077 channel=4 battery_pct=80 alarm=0",
     .origin = "rtl_433"},
    {"{80}5500cf55030116febf50", "Fineoffset-WH55 channel=1 battery_ok=1 raw_value=278 alarm=1",
     .origin = "rtl_433's tracker"},
    {"{72}5780c655051401c4d0",
     "FineOffset-WH31L id=50773 battery_ok=1 state=strike storm_dist_km=20 strike_count=1",
     .origin = "SIGNALduino_TOOL"},
    {"{72}5740c655053f0a7272", "FineOffset-WH31L state=noise !storm_dist_km strike_count=10",
     .origin = "SIGNALduino_TOOL"},
};

static const struct protocol protocols[] = {{
    .name = "ecowitt_alarms",
    ECOWITT_SIGNAL,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family ecowitt_alarms_family = {LIST(protocol, protocols)};
