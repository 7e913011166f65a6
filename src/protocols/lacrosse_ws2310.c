/* La Crosse's WS-2310 and WS-3600 stations. One burst has a frame for each quantity.
 *
 *   model (8) | gust, parity, type (2) | id (8) | what was sent and when (8) | three nibbles |
 *   the first two inverted | sum of nibbles (4) */
#include "protocols/timing.h"

#define TEMPERATURE "temperature_C", 28, 12, .format = FORMAT_BCD, .scale = 0.1, MISSING(0xaaa)
#define NO_ANEMOMETER 0xfe

static const struct field identity[] = {{"id", 12, 8}};
static const struct field ws2310_temperature[] = {{TEMPERATURE, .offset = -30}};
static const struct field ws3600_temperature[] = {{TEMPERATURE, .offset = -40}};
static const struct field humidity[] = {{"humidity", 28, 8, .format = FORMAT_BCD, MISSING(0xaa)}};
static const struct field rain[] = {{"rain_mm", 28, 12, .scale = 0.518}};

static const struct field wind[] = {
    {"wind_avg_m_s", 28, 8, .scale = 0.1, MISSING(NO_ANEMOMETER)},
    {"wind_dir_deg", 36, 4, .scale = 22.5, .only_if = {{28, 8, NO_ANEMOMETER, IS_NOT_EQUAL}}},
};

/* A gust has a direction too, but that would contradict the wind's within one reading. */
static const struct field gust[] = {{"wind_max_m_s", 28, 8, .scale = 0.1, MISSING(NO_ANEMOMETER)}};

#define FRAME(model_byte, is_gust, type, list)                                      \
    .bits = 52, .when = {{0, 8, model_byte}, {8, 1, is_gust}, {10, 2, type}},       \
    .checks = {{CHECK_XOR, 27, 13, .at = 9, .width = 1, .word_bits = 1, .init = 1}, \
               {CHECK_COPY, 28, 8, .at = 40, .negated = true},                      \
               {CHECK_SUM, .bits = 48, .at = 48, .width = 4, .word_bits = 4}},      \
    LIST(common_field, identity), LIST(field, list),                                \
    .traits = {.period_s = 128, .id_changes_with_battery = true}
#define WS2310(...) "LaCrosse-WS2310", "La Crosse WS-2300, WS-2310", FRAME(0x09, __VA_ARGS__)
#define WS3600(...) "LaCrosse-WS3600", "La Crosse WS-3600", FRAME(0x06, __VA_ARGS__)

static const struct message messages[] = {
    {WS2310(0, 0, ws2310_temperature)},
    {WS2310(0, 1, humidity)},
    {WS2310(0, 2, rain)},
    {WS2310(0, 3, wind)},
    {WS2310(1, 3, gust)},
    {WS3600(0, 0, ws3600_temperature)},
    {WS3600(0, 1, humidity)},
    {WS3600(0, 2, rain)},
    {WS3600(0, 3, wind)},
    {WS3600(1, 3, gust)},
};

static const struct example examples[] = {
    {"{52}0902578529ad6", "LaCrosse-WS2310 id=37 temperature_C=22.9",
     .origin = "oujesky/rtl_433_tests"},
    {"{52}0942578215de6", "LaCrosse-WS2310 temperature_C=-8.5", .origin = "constructed"},
    {"{52}09125786409be", "LaCrosse-WS2310 humidity=64", .origin = "constructed"},
    {"{52}0962578000ff3", "LaCrosse-WS2310 rain_mm=0", .origin = "oujesky/rtl_433_tests"},
    {"{52}0972578234dc8", "LaCrosse-WS2310 wind_avg_m_s=3.5 wind_dir_deg=90",
     .origin = "constructed"},
    {"{52}0932578fe0010", "LaCrosse-WS2310 !wind_avg_m_s !wind_dir_deg", .origin = "constructed"},
    {"{52}09b257851cae4", "LaCrosse-WS2310 wind_max_m_s=8.1", .origin = "constructed"},
    {"{52}0602578529ad3", "LaCrosse-WS3600 temperature_C=12.9", .origin = "constructed"},
    {"{52}0652578aa055f", "LaCrosse-WS3600 !humidity", .origin = "constructed"},
    {"{52}0622578100efc", "LaCrosse-WS3600 rain_mm=132.608", .origin = "constructed"},
    {"{52}0672578234dc5", "LaCrosse-WS3600 wind_avg_m_s=3.5", .origin = "constructed"},
    {"{52}06b257851cae1", "LaCrosse-WS3600 wind_max_m_s=8.1", .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "lacrosse-ws2310",
    .timing = {PWM(368, 1468, 1340, 0), .frame_gap_us = 150000},
    .bands_mhz = {433.92f},
    .repeats = 2,
    .repeat_gap_s = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family lacrosse_ws2310_family = {LIST(protocol, protocols)};
