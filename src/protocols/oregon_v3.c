/* Oregon Scientific version 3: one Manchester frame at 1024 bit/s, after 24 ones and 0101. */
#include "oregon.h"

static const struct field thermometer[] = {OREGON_HEADER, OREGON_TEMPERATURE(70)};
static const struct field hygrometer[] = {OREGON_HEADER, OREGON_TEMPERATURE(70), OREGON_HUMIDITY};
static const struct field uv[] = {OREGON_HEADER, OREGON_UV};
static const struct field wind[] = {
    OREGON_HEADER,
    OREGON_WINDS,
    {"wind_dir_deg", DIGIT(8), .scale = 22.5},
};
/* clang-format off */
static const struct field rain[] = {
    OREGON_HEADER,
    {"rain_rate_mm_h", DIGIT(11), {{DIGIT(10)}, {DIGIT(9)}, {DIGIT(8)}},
     .format = FORMAT_BCD, .scale = 0.01, .unit = UNIT_INCH},
    {"rain_mm", DIGIT(17), {{DIGIT(16)}, {DIGIT(15)}, {DIGIT(14)}, {DIGIT(13)}, {DIGIT(12)}},
     .format = FORMAT_BCD, .scale = 0.001, .unit = UNIT_INCH},
};

/* Oregon's own sensors end on a CRC, which lets a faint frame be trusted. Imitations leave it out
 * or send something else, so each sensor is also read on its sum alone. */
#define WITH_CRC(nibbles) \
    .bits = 4 * (nibbles) + 16, .checks = {OREGON_SUM(nibbles), OREGON_CRC(nibbles, (nibbles) + 2)}
#define SUM_ALONE(nibbles) .bits = 4 * (nibbles) + 8, .checks = {OREGON_SUM(nibbles)}
#define BOTH_WAYS(nibbles, ...) {WITH_CRC(nibbles), __VA_ARGS__}, {SUM_ALONE(nibbles), __VA_ARGS__}

#define THGR810                                                                          \
    .model = "Oregon-THGR810", .sold_as = "Oregon Scientific THGR810 and THGN800, Unni", \
    LIST(field, hygrometer), OREGON_TRAITS(53)

static const struct message messages[] = {
    {THGR810, WITH_CRC(15), .when = {OREGON_TYPE(0xf824)}},
    /* Unni's sensors vary the type's second nibble. */
    {THGR810, SUM_ALONE(15), .when = {{DIGIT(0), 0xf}, {8, 8, 0x24}}},
    {THGR810, SUM_ALONE(15), .when = {OREGON_TYPE(0xf8b4)}},
    BOTH_WAYS(12, .model = "Oregon-THN802", .sold_as = "Oregon Scientific THN802 and THWR800",
              .when = {OREGON_TYPE(0xc844)}, LIST(field, thermometer), OREGON_TRAITS(53)),
    /* Types 1984 and 1994. */
    BOTH_WAYS(17, .model = "Oregon-WGR800", .sold_as = "Oregon Scientific WGR800 and WGR800X",
              .when = {{0, 11, 0x198 >> 1}, {DIGIT(3), 4}}, LIST(field, wind), OREGON_TRAITS(14)),
    BOTH_WAYS(18, .model = "Oregon-PCR800", .sold_as = "Oregon Scientific PCR800",
              .when = {OREGON_TYPE(0x2914)}, LIST(field, rain), OREGON_TRAITS(47)),
    BOTH_WAYS(18, .model = "Oregon-PCR800a", .sold_as = "Oregon Scientific PCR800 (Australia)",
              .when = {OREGON_TYPE(0x2d14)}, LIST(field, rain), OREGON_TRAITS(47)),
    BOTH_WAYS(13, .model = "Oregon-UV800", .sold_as = "Oregon Scientific UVN800",
              .when = {OREGON_TYPE(0xd874)}, LIST(field, uv), OREGON_TRAITS(73)),
};
/* clang-format on */

static const struct example examples[] = {
    {"{76}f82420e02510260d3ac",
     "Oregon-THGR810 id=224 channel=2 battery_ok=1 temperature_C=15.2 humidity=62",
     .origin = "pyrtl433"},
    {"{76}f8241f64370858c2635", "Oregon-THGR810 battery_ok=0 temperature_C=-7.3 humidity=85",
     .origin = "constructed"},
    {"{68}fa2401d4671045a25", "Oregon-THGR810 id=209 temperature_C=17.6 humidity=54",
     .origin = "an Unni UN0581B, UberGuidoZ/Flipper"},
    {"{68}f8b420e0251026064", "Oregon-THGR810 id=224 temperature_C=15.2", .origin = "constructed"},
    {"{64}c8441a502308934e", "Oregon-THN802 id=90 temperature_C=-3.2 !humidity",
     .origin = "constructed"},
    {"{84}198405e020c330020f3de",
     "Oregon-WGR800 id=229 wind_max_m_s=3.3 wind_avg_m_s=2 wind_dir_deg=45",
     .origin = "sigrok-dumps"},
    {"{76}19840c20b0c74001074", "Oregon-WGR800 id=44 wind_max_m_s=4.7 wind_dir_deg=247.5",
     .origin = "RFLink32"},
    {"{88}29140d200000588830f3e4", "Oregon-PCR800 id=45 rain_rate_mm_h=0 rain_mm=987.68",
     .origin = "sigrok-dumps"},
    {"{88}29140f303000822100232a", "Oregon-PCR800 id=63 rain_rate_mm_h=0.76 rain_mm=31.19",
     .origin = "device-rfxcom-perl"},
    {"{88}2d140f3000100001008230", "Oregon-PCR800a rain_rate_mm_h=25.4 rain_mm=25.4",
     .origin = "constructed"},
    {"{68}d874156010580a32f", "Oregon-UV800 id=101 channel=1 uvi=1", .origin = "RFLink"},
    {"{56}c8442a50512053", "Oregon-THN802 channel=2 temperature_C=21.5", .origin = "constructed"},
    {"{80}29140f300000889200d3", "Oregon-PCR800 id=63 rain_mm=75.9", .origin = "rtl_433's tracker"},
    {"{80}2d140f30000000020082", "Oregon-PCR800a rain_mm=50.8", .origin = "constructed"},
    {"{60}d874164800d6064", "Oregon-UV800 id=70 uvi=0", .origin = "RFLink"},
    {"{76}f82420e03510260d3ac", .rejected = REJECT_CHECK, .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "oregon_v3",
    .timing = {.coding = CODING_PCM, .short_us = 488},
    .framing = {.preamble = "{32}aaaaaaaa",
                .sync = "{24}aaaa66",
                .line = LINE_SYMBOLS,
                .zero = "01",
                .one = "10",
                .reflect_bits = 4},
    .bands_mhz = {433.92f},
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family oregon_v3_family = {LIST(protocol, protocols)};
