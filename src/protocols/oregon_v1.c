/* Oregon Scientific version 1: Manchester at 342 bit/s, sent twice. Twelve ones and a long pulse
 * lead four bytes, each least significant bit first.
 *
 *   channel (2), 2 unknown, id (4) | units, tenths | battery, 0, sign, 0, tens | sum */
#include "decode/protocol.h"

static const struct field fields[] = {
    {"id", 4, 4},
    {"channel", 0, 2, .offset = 1},
    {"battery_ok", 16, 1, .inverted = true},
    {"temperature_C", 20, 4, .more = {{8, 8}}, .format = FORMAT_BCD, .negative_if = {18, 1, 1},
     .scale = 0.1, .min = -50, .max = 70},
};

static uint32_t sum_with_carry(const struct bits *frame)
{
    uint32_t sum = (uint32_t)frame->bytes[0] + frame->bytes[1] + frame->bytes[2];
    return sum + (sum >> 8);
}

static const struct message messages[] = {{
    .model = "Oregon-v1",
    .sold_as = "Oregon Scientific THN128, THR128 and THR138",
    .bits = 32,
    .checks = {{CHECK_CUSTOM, .bits = 24, .at = 24, .width = 8, .compute = sum_with_carry}},
    LIST(field, fields),
    .traits = {.period_s = 30, .id_changes_with_battery = true},
}};

static const struct example examples[] = {
    {"{32}099603a2", "Oregon-v1 id=9 channel=1 battery_ok=1 temperature_C=39.6",
     .origin = "rtl_433_tests"},
    {"{32}8925a150", "Oregon-v1 channel=3 battery_ok=0 temperature_C=-12.5",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "oregon_v1",
    .timing = {.coding = CODING_PCM, .short_us = 1465, .frame_gap_us = 57000},
    .framing = {.preamble = "{16}aaaa",
                .sync = "10101010 00 1111 0000",
                .line = LINE_SYMBOLS,
                .zero = "01",
                .one = "10",
                .reflect_bits = 8},
    .bands_mhz = {433.92f},
    .repeats = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family oregon_v1_family = {LIST(protocol, protocols)};
