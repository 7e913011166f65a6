/* Ambient Weather F007TH: three Manchester copies without a pause, each after eleven ones and 01.
 *
 *   4 | kind (4) | id | battery, channel (3) | temperature (12) | humidity | digest */
#include "decode/protocol.h"

static const struct field fields[] = {
    {"id", 8, 8},
    {"channel", 17, 3, .offset = 1},
    {"battery_ok", 16, 1, .inverted = true},
    /* Some kinds have a probe on a cable, which may be hot, and no humidity. */
    {"temperature_C", 20, 12, .scale = 0.1, .offset = -40, .unit = UNIT_FAHRENHEIT, .min = -40,
     .max = 125},
    {"humidity", 32, 8, MISSING(0)},
};

static const struct message messages[] = {{
    .model = "Ambientweather-F007TH",
    .sold_as = "Ambient Weather F007TH and F012TH, Froggit FT007TH, TFA 30.3208.02, "
               "SwitchDoc F016TH",
    .bits = 48,
    .when = {{0, 4, 4}},
    .checks = {{CHECK_LFSR, .bits = 40, .at = 40, .width = 8, .poly = 0x98, .init = 0x3e,
                .xor_out = 0x64}},
    LIST(field, fields),
    .traits = {.period_s = 53, .id_changes_with_battery = true},
}};

static const struct example examples[] = {
    {"{48}45a90162137a", "Ambientweather-F007TH id=169 channel=1 temperature_C=-20.33 humidity=19",
     .origin = "rtl_433_tests"},
    {"{48}467ef465003b",
     "Ambientweather-F007TH channel=8 battery_ok=0 temperature_C=22.5 !humidity",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "ambient_f007th",
    .timing = {.coding = CODING_PCM, .short_us = 488},
    .framing = {.preamble = "101010",
                .sync = "{20}aaaa6",
                .postamble = "01010101",
                .line = LINE_SYMBOLS,
                .zero = "01",
                .one = "10"},
    .bands_mhz = {433.92f, 868.3f},
    .repeats = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family ambient_f007th_family = {LIST(protocol, protocols)};
