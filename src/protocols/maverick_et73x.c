/* Maverick ET-732 and ET-733: Manchester twice over, four copies, each after eight lone pulses and
 * FA8.
 *
 *   state (4) | probe 1 (10) | probe 2 (10) | digest (16)
 *
 * The id is not sent: it is what the digest was XORed with. So nothing checks a frame, and only
 * copies that agree can be believed. */
#include "decode/check.h"

static const struct label states[] = {{2, "default"}, {7, "init"}};

static const struct field fields[] = {
    {"id", 24, 16},
    {"status", 0, 4, LIST(label, states), .other_label = "unknown"},
    {"temperature_1_C", 4, 10, .offset = -532, .min = -40, .max = 400, MISSING(0)},
    {"temperature_2_C", 14, 10, .offset = -532, .min = -40, .max = 400, MISSING(0)},
};

static const struct check digest = {CHECK_LFSR, .bits = 24, .width = 16, .poly = 0x8810,
                                    .init = 0xdd38};

/* Its own inverse. */
static void toggle_digest(struct bits *frame)
{
    bits_put(frame, 24, 16, bits_get(frame, 24, 16) ^ check_value(&digest, frame));
}

static const struct message messages[] = {{
    .model = "Maverick-ET73x",
    .sold_as = "Maverick ET-732 and ET-733 barbecue thermometers",
    .bits = 40,
    LIST(field, fields),
    .traits = {.period_s = 12, .id_changes_with_battery = true},
}};

static const struct example examples[] = {
    {"{40}28ba2ecffc", "Maverick-ET73x id=53244 temperature_1_C=26 temperature_2_C=26",
     .origin = "rtl_433_tests"},
    {"{40}20022e3273", "Maverick-ET73x id=12915 !temperature_1_C temperature_2_C=26",
     .origin = "rtl_433_tests"},
};

static const struct protocol protocols[] = {{
    .name = "maverick_et73x",
    .timing = {.coding = CODING_PCM,
               .short_us = 250,
               .lead_mark_us = 220,
               .lead_gap_us = 5000,
               .lead_count = 8,
               .frame_gap_us = 5000},
    .framing = {.preamble = "110 0110",
                .sync = "{40}6669696999",
                .line = LINE_SYMBOLS,
                .zero = "1001",
                .one = "0110",
                .unscramble = toggle_digest,
                .scramble = toggle_digest},
    .bands_mhz = {433.92f},
    .repeats = 4,
    .least_copies = 2,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family maverick_et73x_family = {LIST(protocol, protocols)};
