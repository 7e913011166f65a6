/* The WS7000 and WS2500 sensors of La Crosse, ELV and Conrad. Each nibble is sent least significant
 * bit first and followed by a 1, and numbers begin with their lowest digit.
 *
 *   type | address (3), sign | digits | XOR of nibbles | their sum, plus 5 */
#include "protocols/timing.h"

#define AT(nibble) ((nibble)*5)
#define TWO_NIBBLES(n) AT(n), 4, .more = {{AT((n) + 1), 4}}, .lsb_first = true
#define THREE_NIBBLES(n) AT(n), 4, .more = {{AT((n) + 1), 4}, {AT((n) + 2), 4}}, .lsb_first = true
#define SIGN_IS(value) 8, 1, value
/* The id is the type and the address. */
#define IDENTITY(type)                                      \
    {"id", 5, 3, .lsb_first = true, .offset = 16 * (type)}, \
    {                                                       \
        "channel", 5, 3, .lsb_first = true                  \
    }
#define TEMPERATURE                                                                       \
    "temperature_C", THREE_NIBBLES(2), .format = FORMAT_BCD, .negative_if = {SIGN_IS(1)}, \
                                       .scale = 0.1
/* Humidity and pressure have tenths too, far finer than the sensors' accuracy. */
#define HUMIDITY "humidity", TWO_NIBBLES(6), .format = FORMAT_BCD
#define WIND "wind_avg_m_s", THREE_NIBBLES(2), .format = FORMAT_BCD, .scale = 0.1, .unit = UNIT_KM_H

static const struct field thermometer[] = {IDENTITY(0), {TEMPERATURE}};
static const struct field hygrometer[] = {IDENTITY(1), {TEMPERATURE}, {HUMIDITY}};
static const struct field gauge[] = {IDENTITY(2), {"rain_mm", THREE_NIBBLES(2), .scale = 0.3}};

static const struct field anemometer[] = {
    IDENTITY(3),
    {WIND, .only_if = {{SIGN_IS(0)}}},
    {WIND, .offset = 100, .only_if = {{SIGN_IS(1)}}},
    {"wind_dir_deg", AT(5), 4, .more = {{AT(6), 4}, {AT(7), 2}}, .lsb_first = true,
     .format = FORMAT_BCD},
    {"wind_dev_deg", AT(7) + 2, 2, .lsb_first = true, .scale = 22.5},
};

static const struct field barometer[] = {
    IDENTITY(4),
    {TEMPERATURE},
    {HUMIDITY},
    {"pressure_hPa", THREE_NIBBLES(8), .format = FORMAT_BCD, .offset = 200}};

/* The digits of the light are followed by a power of ten. */
#define LIGHT(exponent_bits, factor)                                        \
    "light_lux", THREE_NIBBLES(2), .format = FORMAT_BCD, .scale = (factor), \
                                   .only_if = {{AT(5), 4, exponent_bits}}

static const struct field photometer[] = {
    IDENTITY(5),        {LIGHT(0x0, 1)},
    {LIGHT(0x8, 10)},   {LIGHT(0x4, 100)},
    {LIGHT(0xc, 1000)}, {"exposure_mins", THREE_NIBBLES(6), .format = FORMAT_BCD},
};

#define OVER_NIBBLES(count)                                                           \
    .bits = AT(count), .at = AT(count), .width = 4, .word_bits = 4, .stride_bits = 5, \
    .reflected = true, .stored_lsb_first = true
/* The 1 after the last nibble is often cut short, so the frame ends before it. */
#define TYPE(type_bits, nibbles, seconds)                                                       \
    .bits = AT(nibbles) - 1, .when = {{0, 4, type_bits}},                                       \
    .checks = {{CHECK_PARITY, 4, AT((nibbles)-1), .word_bits = 1, .stride_bits = 5, .init = 1}, \
               {CHECK_XOR, OVER_NIBBLES((nibbles)-2)},                                          \
               {CHECK_SUM, OVER_NIBBLES((nibbles)-1), .init = 5}},                              \
    .traits = {.period_s = (seconds)}

static const struct message messages[] = {
    {"LaCrosse-WS700027", "La Crosse WS7000-27, WS7000-28", TYPE(0x0, 7, 177),
     LIST(field, thermometer)},
    {"LaCrosse-WS700022", "La Crosse WS7000-22, WS7000-25, ELV S 300 TH", TYPE(0x8, 10, 177),
     LIST(field, hygrometer)},
    {"LaCrosse-WS700016", "La Crosse WS7000-16", TYPE(0x4, 7, 173), LIST(field, gauge)},
    {"LaCrosse-WS700015", "La Crosse WS7000-15", TYPE(0xc, 10, 169), LIST(field, anemometer)},
    {"LaCrosse-WS700020", "La Crosse WS7000-20", TYPE(0x2, 14, 165), LIST(field, barometer)},
    {"LaCrosse-WS250019", "La Crosse WS2500-19", TYPE(0xa, 11, 161), LIST(field, photometer)},
};

static const struct example examples[] = {
    {"{34}0cea98fe8", "LaCrosse-WS700027 id=1 channel=1 temperature_C=-12.5",
     .origin = "constructed"},
    {"{49}887a30cf233d0", "LaCrosse-WS700022 id=16 channel=0 temperature_C=8.7 humidity=83",
     .origin = "oujesky/rtl_433_tests"},
    {"{34}4c4ad0c70", "LaCrosse-WS700016 id=33 rain_mm=30", .origin = "constructed"},
    {"{49}cc4238d52d5c8", "LaCrosse-WS700015 wind_avg_m_s=5 wind_dir_deg=225 wind_dev_deg=22.5",
     .origin = "constructed"},
    {"{69}2f475494398c4777e8",
     "LaCrosse-WS700020 id=71 channel=7 temperature_C=25.8 humidity=30 pressure_hPa=1011",
     .origin = "cpainchaud/RFLink32"},
    {"{54}aa6a98a7250960", "LaCrosse-WS250019 id=82 light_lux=12500 exposure_mins=43",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "lacrosse-ws7000",
    .timing = {PWM(340, 810, 830, 360), .frame_gap_us = 100000},
    .framing = {.preamble = "000", .sync = "00000001", .postamble = "1"},
    .bands_mhz = {433.92f, 868.35f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family lacrosse_ws7000_family = {LIST(protocol, protocols)};
