/* Fine Offset's older weather stations and its rain gauge. Every frame begins with a type (4) and
 * an id (8), and has a CRC-8. The FSK versions keep the layout, but give the temperature a sign
 * where the OOK ones add 40 degrees. */
#include "decode/radio_clock.h"
#include "protocols/timing.h"

#define WIND_STEP_M_S 0.34
#define ID "id", 4, 8
#define OFFSET_TEMPERATURE "temperature_C", 14, 10, .scale = 0.1, .offset = -40
#define SIGNED_TEMPERATURE "temperature_C", 14, 10, .negative_if = {12, 1, 1}, .scale = 0.1
/* humidity (8) | wind (8) | gust (8), all ones where that part is not plugged in */
#define AIR                                                             \
    {"humidity", 24, 8, MISSING(0xff)},                                 \
        {"wind_avg_m_s", 32, 8, .scale = WIND_STEP_M_S, MISSING(0xff)}, \
    {                                                                   \
        "wind_max_m_s", 40, 8, .scale = WIND_STEP_M_S, MISSING(0xff)    \
    }

/* Sixteen points, to the nearest degree. */
static const struct label vane_deg[] = {
    {0, .number = 0},    {1, .number = 23},   {2, .number = 45},   {3, .number = 68},
    {4, .number = 90},   {5, .number = 113},  {6, .number = 135},  {7, .number = 158},
    {8, .number = 180},  {9, .number = 203},  {10, .number = 225}, {11, .number = 248},
    {12, .number = 270}, {13, .number = 293}, {14, .number = 315}, {15, .number = 338},
};

/* WH1080: temperature (12) | air | - (4), rain (12) | - (3), low battery, direction (4) */
static const struct field wh1080_fields[] = {
    {ID},
    {"battery_ok", 67, 1, .inverted = true},
    AIR,
    {"wind_dir_deg", 68, 4, LIST(label, vane_deg)},
    {"rain_mm", 52, 12, .scale = 0.3},
};

/* WH1050: minus, low battery, temperature (10) | air | rain (16) */
static const struct field wh1050_fields[] = {{ID}, {"battery_ok", 13, 1, .inverted = true}, AIR};

static const struct field wh1080_ook_fields[] = {{OFFSET_TEMPERATURE}};
static const struct field wh1080_fsk_fields[] = {{SIGNED_TEMPERATURE}};
static const struct field wh1050_ook_fields[] = {{OFFSET_TEMPERATURE},
                                                 {"rain_mm", 48, 16, .scale = 0.3}};
static const struct field wh1050_fsk_fields[] = {{SIGNED_TEMPERATURE},
                                                 {"rain_mm", 48, 16, .scale = 0.5}};

/* The WH3080's solar panel is a transmitter of its own: UV (4) | 0x55 if sound | light (24) */
#define PANEL_IS_SOUND .only_if = {{16, 8, 0x55}}
static const struct field sun_fields[] = {
    {"uv_sensor_id", 4, 8},
    {"uvi", 12, 4, PANEL_IS_SOUND},
    {"light_lux", 24, 24, .scale = 0.1, PANEL_IS_SOUND},
};

/* WH0530: low battery, temperature (11) | rain, low byte first (16) | 0xff | CRC-8 | sum (8) */
static const struct field gauge_fields[] = {
    {ID},
    {"battery_ok", 12, 1, .inverted = true},
    {"temperature_C", 13, 11, .scale = 0.1, .offset = -40},
    {"rain_mm", 32, 8, .more = {{24, 8}}, .scale = 0.3},
};

/* Every second hour a station with a radio clock sends the time in place of the weather. */
static const struct field clock_fields[] = {{ID}};

#define PART(byte, width)                                           \
    {                                                               \
        NULL, 8 * (byte) + 8 - (width), width, .format = FORMAT_BCD \
    }
static const struct clock_layout clock_layout = {
    {PART(5, 8), PART(6, 5), PART(7, 8), PART(2, 6), PART(3, 8), PART(4, 8)}, ""};
DEFINE_CLOCK_HOOKS(clock_layout)

#define CRC_AFTER(data_bits) \
    CHECK_CRC, .bits = (data_bits), .at = (data_bits), .width = 8, .poly = 0x31
#define TYPE(type, length)                                                         \
    .bits = (length), .when = {{0, 4, type}}, .checks = {{CRC_AFTER((length)-8)}}, \
    .traits = {.period_s = 48, .id_changes_with_battery = true}
#define CLOCK LIST(field, clock_fields), CLOCK_HOOKS
#define WH1080           \
    "Fineoffset-WHx080", \
        "Fine Offset WH1080, WH3080, Froggit, Watson W-8681, Digitech XC0348, PCE-FWS 20"
#define WH1050 "Fineoffset-WH1050", "Fine Offset WH1050, TFA Stratos 35.1077, Digitech XC0346"
#define TFA_303151 "TFA-303151", "TFA 30.3151"

static const struct message ook_messages[] = {
    {WH1080, TYPE(0xa, 80), LIST(common_field, wh1080_fields), LIST(field, wh1080_ook_fields)},
    {WH1080, TYPE(0xb, 80), CLOCK},
    {WH1080, TYPE(0x7, 56), .most_bits = 58, LIST(field, sun_fields)},
    {WH1050, TYPE(0x5, 72), .most_bits = 74, LIST(common_field, wh1050_fields),
     LIST(field, wh1050_ook_fields)},
    {WH1050, TYPE(0x6, 72), .most_bits = 74, CLOCK},
    {"Fineoffset-WH0530", "Fine Offset WH0530, Rosenborg 35926, Alecto WS-1200 V2", .bits = 64,
     .when = {{0, 4, 0x3}},
     .checks = {{CRC_AFTER(48)}, {CHECK_SUM, .bits = 56, .at = 56, .width = 8}},
     LIST(field, gauge_fields), .traits = {.period_s = 48}},
};

static const struct example ook_examples[] = {
    {"{80}a851c8610000045d028a", "Fineoffset-WHx080 id=133 temperature_C=5.6 rain_mm=335.1",
     .origin = "oujesky/rtl_433_tests"},
    {"{80}a531f2550204017a00b4",
     "Fineoffset-WHx080 id=83 battery_ok=1 temperature_C=9.8 humidity=85 wind_avg_m_s=0.68 "
     "wind_max_m_s=1.36 wind_dir_deg=0 rain_mm=113.4",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{80}a8512c500305012313c3", "Fineoffset-WHx080 battery_ok=0 temperature_C=-10 wind_dir_deg=68",
     .origin = "constructed"},
    {"{80}b85a9602412343270037", "Fineoffset-WHx080 id=133 radio_clock=2023-03-27T16:02:41",
     .origin = "constructed"},
    {"{56}7c845508d87403", "Fineoffset-WHx080 uv_sensor_id=200 uvi=4 light_lux=57970",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{72}55824f5402040629d6",
     "Fineoffset-WH1050 id=88 battery_ok=1 temperature_C=19.1 humidity=84 rain_mm=473.1",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{72}690a960241234327d6", "Fineoffset-WH1050 id=144 radio_clock=2023-03-27T16:02:41",
     .origin = "constructed"},
    {"{64}3d82890600ff0552", "Fineoffset-WH0530 id=216 battery_ok=1 temperature_C=24.9 rain_mm=1.8",
     .origin = "oujesky/rtl_433_tests"},
    {"{64}3d8964e803ff1327", "Fineoffset-WH0530 battery_ok=0 temperature_C=-4.4 rain_mm=300",
     .origin = "constructed"},
};

static const struct message fsk_messages[] = {
    {WH1080, TYPE(0xa, 80), LIST(common_field, wh1080_fields), LIST(field, wh1080_fsk_fields)},
    {WH1080, TYPE(0xb, 80), CLOCK},
    {TFA_303151, TYPE(0x5, 72), LIST(common_field, wh1050_fields), LIST(field, wh1050_fsk_fields)},
    {TFA_303151, TYPE(0x6, 72), CLOCK},
};

static const struct example fsk_examples[] = {
    {"{80}a8580f50030501230451", "Fineoffset-WHx080 id=133 temperature_C=-1.5 wind_dir_deg=90",
     .origin = "constructed"},
    {"{80}b85a9602412343270037", "Fineoffset-WHx080 radio_clock=2023-03-27T16:02:41",
     .origin = "constructed"},
    {"{72}5f58194800020010e7", "TFA-303151 id=245 temperature_C=-2.5 humidity=72 rain_mm=8",
     .origin = "constructed"},
    {"{72}690a960241234327d6", "TFA-303151 id=144 radio_clock=2023-03-27T16:02:41",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {
    {.name = "fineoffset-wh1080",
     .timing = {PWM(495, 1475, 990, 0), .frame_gap_us = 31000},
     /* Seven or eight ones are sent, and a waking receiver may lose the first. */
     .framing = {.preamble = "11", .sync = "111111"},
     .bands_mhz = {433.92f, 868.3f, 915},
     .repeats = 2,
     LIST(message, ook_messages),
     LIST(example, ook_examples),
     .proof = PROOF_RECORDING},
    {.name = "fineoffset-wh1080-fsk",
     .timing = {MODULATION_FSK, CODING_PCM, .short_us = 58, .frame_gap_us = 640,
                .deviation_hz = 60000},
     .framing = {.preamble = "{16}aaaa", .sync = "{24}aa2dd4"},
     .bands_mhz = {868.3f, 915, 433.92f},
     .repeats = 6,
     LIST(message, fsk_messages),
     LIST(example, fsk_examples),
     .proof = PROOF_LAYOUT},
};

const struct family fineoffset_stations_family = {LIST(protocol, protocols)};
