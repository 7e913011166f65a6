/* The Nexus thermometers, sold under many names, and Rubicson's, which put a CRC where the others
 * have humidity. One Nexus frame in 256 passes that CRC, and nothing on the air tells it apart.
 *
 *   id (8) | battery, test, channel (2) | temperature (12) | 1111 | humidity or CRC (8) */
#include "base/checksum.h"
#include "protocols/timing.h"

static const struct field thermometer[] = {
    {"id", 0, 8},
    {"channel", 10, 2, .offset = 1, .min = 1, .max = 4},
    {"battery_ok", 8, 1},
    {"temperature_C", 12, 12, .format = FORMAT_SIGNED, .scale = 0.1, .min = -50, .max = 70},
};

static const struct field hygrometer[] = {{"humidity", 28, 8}};

/* The CRC runs over whole bytes, with zeros in its own place. */
static uint32_t rubicson_crc(const struct bits *frame)
{
    const uint8_t bytes[] = {frame->bytes[0], frame->bytes[1], frame->bytes[2],
                             frame->bytes[3] & 0xf0};
    return checksum_crc(bytes, 32, 8, 0x31, 0x6c);
}

#define THERMOMETER                              \
    .bits = 36, LIST(common_field, thermometer), \
    .traits = {.period_s = 57, .id_changes_with_battery = true}
#define FIXED_ONES 24, 4, 0xf
/* Sauna thermometers send on a fourth channel, with a wider temperature and no check either. */
#define THREE_CHANNELS 10, 2, 2, IS_AT_MOST

static const struct message messages[] = {
    {"Rubicson-Temperature", "Rubicson, TFA 30.3197, inFactory PT-310", THERMOMETER,
     .when = {{FIXED_ONES}},
     .checks = {{CHECK_CUSTOM, .bits = 28, .at = 28, .width = 8, .compute = rubicson_crc}}},
    {"Nexus-T", "Nexus, FreeTec, Solight, Auriol", THERMOMETER,
     .when = {{FIXED_ONES}, {THREE_CHANNELS}, {28, 8, 0}}},
    {"Nexus-TH", "Nexus, FreeTec NC-7345, NX-3980, Solight TE82S, TFA 30.3209, Digoo, Mebus",
     THERMOMETER, .when = {{FIXED_ONES}, {THREE_CHANNELS}, {28, 8, 0, IS_NOT_EQUAL}},
     LIST(field, hygrometer)},
};

static const struct example examples[] = {
    {"{36}2d80ebf40",
     "Rubicson-Temperature id=45 channel=1 battery_ok=1 temperature_C=23.5 !humidity",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}479fccfac", "Rubicson-Temperature channel=2 temperature_C=-5.2", .origin = "constructed"},
    {"{36}8100f1f00", "Nexus-T id=129 channel=1 battery_ok=0 temperature_C=24.1 !humidity",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}9480f4f35", "Nexus-TH id=148 channel=1 battery_ok=1 temperature_C=24.4 humidity=53",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}94af83f5a", "Nexus-TH channel=3 temperature_C=-12.5 humidity=90",
     .origin = "constructed"},
    {"{36}5c80d5fc8", .rejected = REJECT_RANGE, .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "nexus",
    .timing = {PPM(495, 970, 1945), LEAD(495, 3950, 1)},
    .framing = {.tail_bits = 2},
    .bands_mhz = {433.92f},
    .repeats = 12,
    .least_copies = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family nexus_family = {LIST(protocol, protocols)};
