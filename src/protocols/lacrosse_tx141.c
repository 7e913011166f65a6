/* La Crosse's TX141 series, whose models differ in length. Most begin alike:
 *
 *   id (8) | battery, test, channel (2) | temperature (12) */
#include "protocols/timing.h"

#define TEMPERATURE(first) \
    "temperature_C", first, 12, .scale = 0.1, .offset = -50, .min = -50, .max = 70

static const struct label answers[] = {{0, "No"}, {1, "Yes"}};

/* TX141TH: then humidity (8) | digest (8) */
static const struct field hygrometer[] = {
    {"id", 0, 8},
    {"battery_ok", 8, 1, .inverted = true},
    {TEMPERATURE(12)},
    {"humidity", 24, 8, MISSING(0)},
};

static const struct field lacrosse_fields[] = {{"channel", 10, 2},
                                               {"test", 9, 1, LIST(label, answers)}};
static const struct field tfa_fields[] = {{"channel", 10, 2, .offset = 1}, {"sendmode", 9, 1}};

#define HYGROMETER                                                                        \
    .bits = 40,                                                                           \
    .checks = {{CHECK_LFSR, .bits = 32, .at = 32, .width = 8, .poly = 0x31, .init = 0xf4, \
                .reflected = true, .backwards = true}},                                   \
    LIST(common_field, hygrometer), .traits = {.period_s = 50, .id_changes_with_battery = true}

/* TX141W: 00001 | id (19) | low battery, test, channel (2) | type (4) | two values (12) | CRC-8 */
static const struct field station[] = {
    {"id", 5, 19}, {"channel", 26, 2}, {"battery_ok", 24, 1, .inverted = true}, {"test", 25, 1}};

static const struct field air_fields[] = {{TEMPERATURE(32)}, {"humidity", 44, 12}};

static const struct field wind_fields[] = {
    {"wind_avg_m_s", 32, 12, .scale = 0.1, .unit = UNIT_KM_H},
    {"wind_dir_deg", 44, 12, MISSING(0xfff)},
};

#define STATION(type)                                                            \
    "LaCrosse-TX141W", "La Crosse TX141W, TX145wsdth, TFA 30.3222, 30.3251",     \
        .bits = 64, .when = {{0, 5, 1}, {28, 4, type}},                          \
        .checks = {{CHECK_CRC, .bits = 56, .at = 56, .width = 8, .poly = 0x31}}, \
        LIST(common_field, station), .traits = {.period_s = 31}

static const struct message checked_messages[] = {
    {"LaCrosse-TX141THBv2", "La Crosse TX141TH-Bv2, TX141TH-Bv3, TFA 30.3221, 30.3249", HYGROMETER,
     LIST(field, lacrosse_fields)},
    {"TFA-303221", "TFA 30.3221, 30.3249", HYGROMETER, LIST(field, tfa_fields),
     .twin_of = "LaCrosse-TX141THBv2"},
    {STATION(1), LIST(field, air_fields)},
    {STATION(2), LIST(field, wind_fields)},
};

static const struct example checked_examples[] = {
    {"{40}43025149d8",
     "LaCrosse-TX141THBv2 id=67 channel=0 battery_ok=1 temperature_C=9.3 humidity=73",
     .origin = "oujesky/rtl_433_tests"},
    {"{40}43917900ec", "TFA-303221 id=67 channel=2 battery_ok=0 temperature_C=-12.3 !humidity",
     .origin = "constructed"},
    {"{64}0c45c60124b0554f",
     "LaCrosse-TX141W id=280006 channel=0 battery_ok=1 temperature_C=8.7 humidity=85",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{64}0c45c6020b40e178", "LaCrosse-TX141W wind_avg_m_s=5 wind_dir_deg=225",
     .origin = "constructed"},
};

/* The thermometers end in bits that no published rule explains, so they rest on agreeing copies of
 * an exact length. Their battery bit has the opposite sense. */
static const struct field thermometer[] = {{"id", 0, 8}, {"battery_ok", 8, 1}, {TEMPERATURE(12)}};

#define THERMOMETER                                                \
    LIST(common_field, thermometer), LIST(field, lacrosse_fields), \
        .traits = {.period_s = 50, .id_changes_with_battery = true}

static const struct message plain_messages[] = {
    {"LaCrosse-TX141B", "La Crosse TX141-B", .bits = 32, LIST(field, thermometer),
     .traits = {.period_s = 50, .id_changes_with_battery = true}},
    {"LaCrosse-TX141Bv3", "La Crosse TX141-Bv3, TX141-Bv4, TFA 30.3243, 30.3255", .bits = 33,
     THERMOMETER},
    {"LaCrosse-TX141Bv2", "La Crosse TX141-Bv2, Rosenstein NC-3911", .bits = 37, THERMOMETER},
};

static const struct example plain_examples[] = {
    {"{32}d592d594", "LaCrosse-TX141B id=213 battery_ok=1 temperature_C=22.5",
     .origin = "merbanan/rtl_433#1430"},
    {"{33}8d92e55c8", "LaCrosse-TX141Bv3 id=141 channel=1 battery_ok=1 temperature_C=24.1",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{33}9d128c828", "LaCrosse-TX141Bv3 id=157 battery_ok=0 temperature_C=15.2",
     .origin = "UberGuidoZ/Flipper"},
    {"{37}12a2c5d0c0", "LaCrosse-TX141Bv2 id=18 channel=2 temperature_C=20.9 test=No",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
};

static const struct timing other_makes[] = {
    {PWM(220, 440, 440, 220), LEAD(835, 835, 4)},
    {PWM(245, 485, 490, 250), LEAD(975, 980, 4)},
    {PWM(285, 570, 570, 285), LEAD(860, 860, 4)},
};

#define TX141_SIGNAL                                                                         \
    .timing = {PWM(245, 490, 490, 245), LEAD(735, 730, 4)}, LIST(other_timing, other_makes), \
    .bands_mhz = {433.92f}, .repeats = 12, .proof = PROOF_RECORDING

static const struct protocol protocols[] = {
    {"lacrosse-tx141", TX141_SIGNAL, .framing = {.tail_bits = 2, .invert = true},
     LIST(message, checked_messages), LIST(example, checked_examples)},
    {"lacrosse-tx141b", TX141_SIGNAL, .framing = {.needs_quiet_edges = true, .invert = true},
     .least_copies = 3, LIST(message, plain_messages), LIST(example, plain_examples)},
};

const struct family lacrosse_tx141_family = {LIST(protocol, protocols)};
