/* The Omni multisensor, a protocol for home-built sensors. Its format, reported as the channel,
 * says what the payload holds; a user's description can name the fields of any format.
 *
 *   format (4) | id (4) | payload (64) | CRC-8 */
#include "decode/protocol.h"

static const struct field identity[] = {{"id", 4, 4}, {"channel", 0, 4}};

static const struct field board_fields[] = {
    {"temperature_C", 8, 12, .format = FORMAT_SIGNED, .scale = 0.1, .min = -60, .max = 125},
    {"voltage_V", 64, 8, .scale = 0.01, .offset = 3},
    {"payload", 8, 64, .format = FORMAT_HEX_LOWER},
};

static const struct field weather_fields[] = {
    {"temperature_C", 8, 12, .format = FORMAT_SIGNED, .scale = 0.1},
    {"temperature_2_C", 20, 12, .format = FORMAT_SIGNED, .scale = 0.1},
    {"humidity", 32, 8},
    {"light_pct", 40, 8},
    /* A board built without a barometer leaves this at 0. */
    {"pressure_hPa", 48, 16, .scale = 0.1, MISSING(0)},
    {"voltage_V", 64, 8, .scale = 0.01, .offset = 3},
};

static const struct field raw_fields[] = {{"payload", 8, 64, .format = FORMAT_HEX_LOWER}};

#define OMNI_MESSAGE                                                                       \
    .model = "Omni-Multisensor", .sold_as = "home-built", .bits = 80,                      \
    .checks = {{CHECK_CRC, .bits = 72, .at = 72, .width = 8, .poly = 0x97, .init = 0xaa}}, \
    LIST(common_field, identity), .traits = {.period_s = 30}

static const struct message messages[] = {
    {OMNI_MESSAGE, .when = {{0, 4, 0}}, LIST(field, board_fields)},
    {OMNI_MESSAGE, .when = {{0, 4, 1}}, LIST(field, weather_fields)},
    {OMNI_MESSAGE, .when = {{0, 4, 2, IS_AT_LEAST}}, LIST(field, raw_fields)},
};

static const struct example examples[] = {
    {"{80}090e00d72d322735bc91",
     "Omni-Multisensor id=9 channel=0 temperature_C=22.4 voltage_V=4.88 payload=0e00d72d322735bc",
     .origin = "hdtodd/omnisensor_433"},
    {"{80}130d7f852d322735bcbb",
     "Omni-Multisensor id=3 channel=1 temperature_C=21.5 temperature_2_C=-12.3 humidity=45 "
     "light_pct=50 pressure_hPa=1003.7 voltage_V=4.88",
     .origin = "constructed"},
    {"{80}720123456789abcdefb1", "Omni-Multisensor id=2 channel=7 payload=0123456789abcdef",
     .origin = "constructed"},
    {"{80}090e00d72d322735bc90", .rejected = REJECT_CHECK, .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "omni",
    .timing = {.coding = CODING_PWM,
               .short_us = 200,
               .long_us = 400,
               .short_rest_us = 400,
               .long_rest_us = 200,
               .lead_mark_us = 600,
               .lead_gap_us = 600,
               .lead_count = 4},
    .bands_mhz = {433.92f},
    .repeats = 4,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_PACKETS,
}};

const struct family omni_family = {LIST(protocol, protocols)};
