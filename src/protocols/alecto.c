/* The Alecto V1 weather sensors. Every value is sent least significant bit first, and the channel
 * switch is part of the id. A wind sensor alternates its two messages within one burst.
 *
 *   id (8) | low battery | kind (2) | button | payload (20) | sum of nibbles (4) */
#include "protocols/timing.h"

static const struct field identity[] = {
    {"id", 0, 8, .lsb_first = true},
    {"channel", 4, 2},
    {"battery_ok", 8, 1, .inverted = true},
};

static const struct field air_fields[] = {
    {"temperature_C", 12, 12, .lsb_first = true, .format = FORMAT_SIGNED, .scale = 0.1, .min = -50,
     .max = 70},
    {"humidity", 24, 8, .lsb_first = true, .format = FORMAT_BCD, MISSING(0)},
};

static const struct field rain_fields[] = {{"rain_mm", 16, 16, .lsb_first = true, .scale = 0.25}};

static const struct field wind_fields[] = {
    {"wind_avg_m_s", 24, 8, .lsb_first = true, .scale = 0.2}};

static const struct field gust_fields[] = {
    {"wind_max_m_s", 24, 8, .lsb_first = true, .scale = 0.2},
    {"wind_dir_deg", 15, 9, .lsb_first = true},
};

#define KIND_WIND_OR_RAIN 3
#define ALECTO(sum_start, subtracts, seconds)                                                     \
    .bits = 36,                                                                                   \
    .checks = {{CHECK_SUM, .bits = 32, .at = 32, .width = 4, .word_bits = 4, .init = (sum_start), \
                .negated = (subtracts), .reflected = true, .stored_lsb_first = true}},            \
    LIST(common_field, identity),                                                                 \
    .traits = {.period_s = (seconds), .id_changes_with_battery = true}
#define WIND \
    "AlectoV1-Wind", "Alecto WS-3500, WS-4500, Ventus W132, Auriol H13726", ALECTO(15, true, 31)

static const struct message messages[] = {
    {"AlectoV1-Temperature", "Alecto WS-3500, WS-4500, Ventus W044, W155, Unitec W186-F, TCM",
     ALECTO(15, true, 180), .when = {{9, 2, KIND_WIND_OR_RAIN, IS_NOT_EQUAL}},
     LIST(field, air_fields)},
    {"AlectoV1-Rain", "Alecto WS-3500, WS-4500, Ventus W174, Auriol H13726", ALECTO(7, false, 37),
     .when = {{9, 2, KIND_WIND_OR_RAIN}, {12, 4, 0xc}}, LIST(field, rain_fields)},
    {WIND, .when = {{9, 2, KIND_WIND_OR_RAIN}, {12, 12, 0x800}}, LIST(field, wind_fields)},
    {WIND, .when = {{9, 2, KIND_WIND_OR_RAIN}, {12, 3, 7}}, LIST(field, gust_fields)},
};

static const struct example examples[] = {
    {"{36}3420486c8",
     "AlectoV1-Temperature id=44 channel=1 battery_ok=1 temperature_C=28.8 humidity=36",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}7724ff960", "AlectoV1-Temperature id=238 temperature_C=-1.4 humidity=69",
     .origin = "pimatic/rfcontroljs"},
    {"{36}960e30aac", "AlectoV1-Temperature id=105 channel=1 temperature_C=19.9 humidity=55",
     .origin = "merbanan/rtl_433#838"},
    {"{36}306c0f40b", "AlectoV1-Rain id=12 channel=0 rain_mm=188",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}346800a0a", "AlectoV1-Wind id=44 wind_avg_m_s=1", .origin = "oujesky/rtl_433_tests"},
    {"{36}346fc210b", "AlectoV1-Wind id=44 wind_max_m_s=1.6 wind_dir_deg=135",
     .origin = "oujesky/rtl_433_tests"},
};

static const struct protocol protocols[] = {{
    .name = "alecto-v1",
    .timing = {PPM(490, 2000, 4000), LEAD(490, 8970, 1)},
    .bands_mhz = {433.92f},
    .repeats = 6,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family alecto_family = {LIST(protocol, protocols)};
