/* Bresser's leak sensor. The CRC leaves out the last byte, so the alarm stands there both ways up.
 *
 *   CRC (16) | id (32) | 5 | settled, channel (3) | alarm, no alarm, battery (2) | 0 */
#include "bresser.h"

static const struct field fields[] = {
    {"id", 16, 32, .format = FORMAT_SIGNED},
    {"channel", 53, 3, .min = 1, .max = 7},
    {"battery_ok", .flag = {58, 2, 0, IS_NOT_EQUAL}},
    {"alarm", 56, 1},
};

static const struct message messages[] = {{
    .model = "Bresser-Leakage",
    .sold_as = "Bresser 7009975",
    .bits = 64,
    .when = {{48, 4, 5}},
    .checks = {{CHECK_CRC, 16, 40, .width = 16, .poly = 0x1021},
               {CHECK_COPY, 56, 1, .at = 57, .negated = true}},
    LIST(field, fields),
    .traits = {SENSOR_ON_CHANGE, .period_s = 60, .id_changes_with_battery = true},
}};

static const struct example examples[] = {
    {"{64}c0103679370951b0", "Bresser-Leakage id=913913609 channel=1 battery_ok=1 alarm=1",
     .origin = "BresserWeatherSensorReceiver"},
    {"{64}719c548172095140", "Bresser-Leakage battery_ok=0 alarm=0",
     .origin = "BresserWeatherSensorReceiver"},
    {"{64}719c5481720951c0", .rejected = REJECT_CHECK, .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "bresser_leakage",
    BRESSER_SIGNAL(0),
    LIST(message, messages),
    LIST(example, examples),
}};

const struct family bresser_leakage_family = {LIST(protocol, protocols)};
