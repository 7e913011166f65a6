/* Oregon Scientific version 2.1: Manchester at 1024 bit/s in which every bit follows its own
 * complement, sent twice. The closing CRC starts from another value in each model, and imitations
 * send zeros for it, so only the sum is checked. */
#include "oregon.h"

#include "decode/radio_clock.h"

static const struct field thermometer[] = {OREGON_HEADER, OREGON_TEMPERATURE(70)};
static const struct field grill[] = {OREGON_HEADER, OREGON_TEMPERATURE(300)};
static const struct field hygrometer[] = {OREGON_HEADER, OREGON_TEMPERATURE(70), OREGON_HUMIDITY};
static const struct field uv[] = {OREGON_ID, OREGON_BATTERY, OREGON_UV};
static const struct field wind[] = {
    OREGON_HEADER,
    OREGON_WINDS,
    {"wind_dir_deg", DIGIT(10), {{DIGIT(9)}, {DIGIT(8)}}, .format = FORMAT_BCD},
};
/* clang-format off */
static const struct field rain[] = {
    OREGON_HEADER,
    {"rain_rate_mm_h", DIGIT(10), {{DIGIT(9)}, {DIGIT(8)}}, .format = FORMAT_BCD},
    {"rain_mm", DIGIT(15), {{DIGIT(14)}, {DIGIT(13)}, {DIGIT(12)}, {DIGIT(11)}},
     .format = FORMAT_BCD, .scale = 0.1},
};
static const struct field bthr918[] = {{"pressure_hPa", DIGIT(16), {{DIGIT(15)}}, .offset = 795}};
static const struct field bthr968[] = {{"pressure_hPa", DIGIT(16), {{DIGIT(15)}}, .offset = 856}};
static const struct field bthgn129[] = {
    {"pressure_hPa", DIGIT(16), {{DIGIT(15)}, {71, 1}}, .offset = 600},
};

static const struct field header[] = {OREGON_HEADER};
#define TWO_DIGITS(units) {NULL, DIGIT((units) + 1), {{DIGIT(units)}}, .format = FORMAT_BCD}
static const struct clock_layout clock_layout = {
    {TWO_DIGITS(18), {NULL, DIGIT(16)}, TWO_DIGITS(14), TWO_DIGITS(12), TWO_DIGITS(10), TWO_DIGITS(8)},
    ""};
DEFINE_CLOCK_HOOKS(clock_layout)

#define SENSOR(name, nibbles, seconds)                              \
    .model = "Oregon-" name, .sold_as = "Oregon Scientific " name,  \
    .checks = {OREGON_SUM(nibbles)}, OREGON_TRAITS(seconds)
#define BAROMETER(name, label, type, pressure)                                              \
    {"Oregon-" name, "Oregon Scientific " label, .bits = 84, .when = {OREGON_TYPE(type)},   \
     .checks = {OREGON_SUM(19)}, LIST(common_field, hygrometer), LIST(field, pressure),     \
     OREGON_TRAITS(38)}
/* Sensors with a radio clock vary the first nibble. */
#define CLOCK_TYPE(type) {4, 12, (type)}
/* Their frames with the time, of types xAE3 and xCE3, go by the name of the same sensor's others. */
#define TIME(name, ...)                                                                       \
    {SENSOR(name, 21, 53), .bits = 92, .when = {{DIGIT(1), 0xa, IS_AT_LEAST}, {8, 8, 0xe3}},  \
     LIST(field, header), CLOCK_HOOKS, __VA_ARGS__}

/* Models of one type differ only in the length of the unchecked tail. Noise there would change a
 * sensor's name from one frame to the next, so the rarer models are twins. */
static const struct message messages[] = {
    {SENSOR("THGR122N", 15, 39), .bits = 68, .when = {OREGON_TYPE(0x1d20)},
     LIST(field, hygrometer)},
    {SENSOR("THGR228N", 15, 39), .bits = 68, .when = {OREGON_TYPE(0x1d20)},
     LIST(field, hygrometer), .twin_of = "Oregon-THGR122N"},
    {SENSOR("THGR968", 15, 37), .bits = 68, .when = {OREGON_TYPE(0x1d30)}, LIST(field, hygrometer)},
    {SENSOR("THGR328N", 15, 53), .bits = 68, .when = {OREGON_TYPE(0xcc23)},
     LIST(field, hygrometer)},
    {SENSOR("RTGN318", 15, 53), .bits = 68, .when = {CLOCK_TYPE(0xcc3)}, LIST(field, hygrometer)},
    {SENSOR("RTGN129", 15, 53), .bits = 68, .when = {CLOCK_TYPE(0xcc3)}, LIST(field, hygrometer),
     .twin_of = "Oregon-RTGN318"},
    {SENSOR("RTGR328N", 15, 53), .bits = 68, .when = {CLOCK_TYPE(0xcc3)}, LIST(field, hygrometer),
     .twin_of = "Oregon-RTGN318"},
    TIME("RTGN318", .twin_of = NULL),
    TIME("RTGN129", .twin_of = "Oregon-RTGN318"),
    TIME("RTGR328N", .twin_of = "Oregon-RTGN318"),
    {SENSOR("THN132N", 12, 39), .bits = 56, .when = {OREGON_TYPE(0xec40)},
     LIST(field, thermometer)},
    {SENSOR("THR228N", 12, 39), .bits = 56, .when = {OREGON_TYPE(0xec40)},
     LIST(field, thermometer), .twin_of = "Oregon-THN132N"},
    {SENSOR("THN129", 12, 53), .bits = 56, .when = {OREGON_TYPE(0xcc43)}, LIST(field, thermometer)},
    {SENSOR("RTHN129", 12, 53), .bits = 56, .when = {CLOCK_TYPE(0xcd3)}, LIST(field, thermometer)},
    {SENSOR("AWR129", 12, 39), .bits = 56, .when = {OREGON_TYPE(0xec41)}, LIST(field, grill)},
    {SENSOR("UVR128", 12, 73), .bits = 56, .when = {OREGON_TYPE(0xec70)}, LIST(field, uv)},
    {SENSOR("WGR968", 17, 14), .bits = 76, .when = {OREGON_TYPE(0x3d00)}, LIST(field, wind)},
    {SENSOR("RGR968", 16, 47), .bits = 72, .when = {OREGON_TYPE(0x2d10)}, LIST(field, rain)},
    BAROMETER("BTHR918", "BTHR918", 0x5d50, bthr918),
    BAROMETER("BHTR968", "BTHR968 and BTHR918N", 0x5d60, bthr968),
    BAROMETER("BTHGN129", "BTHGN129", 0x5d53, bthgn129),
};
/* clang-format on */

static const struct example examples[] = {
    {"{68}1d2018f2550803a94",
     "Oregon-THGR122N id=248 channel=1 battery_ok=1 temperature_C=-5.5 humidity=30",
     .origin = "rtl_433_tests"},
    {"{68}1d3007749910040a3", "Oregon-THGR968 battery_ok=0 temperature_C=19.9 humidity=40",
     .origin = "constructed"},
    {"{68}cc233840590076074", "Oregon-THGR328N channel=3 temperature_C=9.5 humidity=67",
     .origin = "constructed"},
    {"{68}dcc353282520440b4", "Oregon-RTGN318 id=35 channel=5 temperature_C=25.2 humidity=44",
     .origin = "rtl_433_tests"},
    {"{92}8ce3532094017152c342016",
     "Oregon-RTGN318 id=35 channel=5 radio_clock=2024-12-25T17:10:49", .origin = "constructed"},
    {"{92}8ae35320000380101352044", "Oregon-RTGR328N radio_clock=2025-01-01T08:30:00",
     .origin = "constructed"},
    {"{56}ec401ec2490805", "Oregon-THN132N id=206 temperature_C=-9.4", .origin = "rtl_433_tests"},
    {"{56}cc431df84120b4", "Oregon-THN129 id=253 temperature_C=21.4", .origin = "rtl_433_tests"},
    {"{56}9cd315408320c3", "Oregon-RTHN129 id=69 temperature_C=23.8", .origin = "constructed"},
    {"{56}ec411c50458134", "Oregon-AWR129 temperature_C=185.4", .origin = "constructed"},
    {"{56}ec700740700033", "Oregon-UVR128 id=71 uvi=7 !channel", .origin = "constructed"},
    {"{76}3d0007b011362081083",
     "Oregon-WGR968 id=183 wind_max_m_s=2.6 wind_avg_m_s=1.8 wind_dir_deg=311",
     .origin = "rtl_433_tests"},
    {"{72}2d10012021034100e1", "Oregon-RGR968 rain_rate_mm_h=12 rain_mm=14.3",
     .origin = "constructed"},
    {"{84}5d5009907810250dd00a5", "Oregon-BTHR918 pressure_hPa=1016", .origin = "constructed"},
    {"{84}5d60072090205445913b4",
     "Oregon-BHTR968 id=39 temperature_C=20.9 humidity=45 pressure_hPa=1005",
     .origin = "rtl_433_tests"},
    {"{84}5d5314f02020354ec0195", "Oregon-BTHGN129 id=244 humidity=53 pressure_hPa=1012",
     .origin = "rtl_433_tests"},
};

static const struct protocol protocols[] = {{
    .name = "oregon_v2",
    .timing = {.coding = CODING_PCM, .short_us = 488, .frame_gap_us = 10000},
    .framing = {.preamble = "{48}666666666666",
                .sync = "{32}66669696",
                .postamble = "{32}99999999",
                .line = LINE_SYMBOLS,
                .zero = "1001",
                .one = "0110",
                .reflect_bits = 4},
    .bands_mhz = {433.92f},
    .repeats = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family oregon_v2_family = {LIST(protocol, protocols)};
