/* La Crosse's View sensors: FSK at 9.6 kbit/s.
 *
 *   id (24) | battery, start-up, 2 unknown, counter (3), unknown | values (24 or 48) | CRC
 *
 * No field names the model, and a CRC that zeros follow holds at any greater length. So each model
 * is known by the filler in its values, or by what it sends after the CRC. */
#include "decode/protocol.h"

static const struct field header[] = {
    {"id", 0, 24},
    {"battery_ok", 24, 1, .inverted = true},
    {"startup", 25, 1},
};

/* clang-format off */
#define CLIMATE {"temperature_C", 32, 12, .scale = 0.1, .offset = -40}, {"humidity", 44, 12}
#define WIND {"wind_avg_m_s", 56, 12, .scale = 0.1, .unit = UNIT_KM_H, .max = 56}
/* AA parts a counter's two bytes. */
#define RAIN(key, at) {key, at, 8, {{(at) + 16, 8}}, .scale = 0.25}

static const struct field climate[] = {CLIMATE};
static const struct field station[] = {CLIMATE, WIND, {"wind_dir_deg", 68, 12}};
static const struct field wind[] = {WIND};
static const struct field rain[] = {RAIN("rain_mm", 32)};
/* The second counter is the first as it stood one transmission earlier. */
static const struct field rain_twice[] = {RAIN("rain_mm", 32), RAIN("rain2_mm", 56)};

#define CRC_AT(position, start) \
    {CHECK_CRC, .bits = (position), .at = (position), .width = 8, .poly = 0x31, .init = (start)}
#define VALUES(list) LIST(common_field, header), LIST(field, list), .traits = {.period_s = 60}
#define TH2(start)                                                                  \
    {"LaCrosse-TH2", "La Crosse LTV-TH2", .bits = 80, .when = {{64, 16, 0xd2d2}},   \
     .checks = {CRC_AT(56, start)}, VALUES(climate)}

static const struct message messages[] = {
    {"LaCrosse-W1", "La Crosse LTV-W1 and LTV-W2", .bits = 88,
     .when = {{32, 24, 0xaaaaaa}, {68, 12, 0xaaa}}, .checks = {CRC_AT(80, 0)}, VALUES(wind)},
    {"LaCrosse-R3", "La Crosse LTV-R3, TFA 30.3802.02", .bits = 88,
     .when = {{40, 8, 0xaa}, {64, 8, 0xaa}}, .checks = {CRC_AT(80, 0)}, VALUES(rain_twice)},
    {"LaCrosse-R1", "La Crosse LTV-R1", .bits = 72, .when = {{40, 8, 0xaa}},
     .checks = {CRC_AT(56, 0), {CHECK_SUM, .bits = 64, .at = 64, .width = 8}}, VALUES(rain)},
    {"LaCrosse-BreezePro", "La Crosse Breeze Pro LTV-WSDTH01", .bits = 104,
     .when = {{96, 8, 0xd2}}, .checks = {CRC_AT(80, 0)}, VALUES(station)},
    {"LaCrosse-TH3", "La Crosse LTV-TH3", .bits = 80, .when = {{64, 16, 0}},
     .checks = {CRC_AT(56, 0)}, VALUES(climate)},
    /* Its CRC has been seen to start from each of these. */
    TH2(0xb2),
    TH2(0xac),
    TH2(0),
};
/* clang-format on */

static const struct example examples[] = {
    {"{88}0fb2200eaaaaaa07faaafe", "LaCrosse-W1 id=1028640 battery_ok=1 wind_avg_m_s=3.53",
     .origin = "rtl_433"},
    {"{88}0fb220c2aaaaaa000aaacf", "LaCrosse-W1 battery_ok=0 startup=1", .origin = "rtl_433"},
    {"{88}72b9f20601aa2501aa2506", "LaCrosse-R3 id=7518706 rain_mm=73.25", .origin = "rtl_433"},
    {"{72}3803220e00aa146a93", "LaCrosse-R1 id=3670818 rain_mm=5", .origin = "rtl_433_tests"},
    {"{104}0b38290627605e0111116400d2",
     "LaCrosse-BreezePro id=735273 temperature_C=23 humidity=94 wind_avg_m_s=0.47 wind_dir_deg=273",
     .origin = "rtl_433's tracker"},
    {"{80}11085100273025890000", "LaCrosse-TH3 id=1116241 temperature_C=22.7 humidity=37",
     .origin = "rtl_433_tests"},
    {"{80}13efb70624603101d2d2", "LaCrosse-TH2 id=1306551 temperature_C=18.2 humidity=49",
     .origin = "rtl_433_tests"},
    {"{80}13efb70411303117d2d2", "LaCrosse-TH2 temperature_C=-12.5", .origin = "constructed"},
    {"{80}13efb704113031acd2d2", "LaCrosse-TH2 temperature_C=-12.5", .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "lacrosse_view",
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 105, .deviation_hz = 35e3f},
    .framing = {.preamble = "{56}aaaaaaaaaaaaaa", .sync = "{32}d2aa2dd4"},
    .bands_mhz = {915, 868.3f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family lacrosse_view_family = {LIST(protocol, protocols)};
