/* Digitech XC-0324: three copies in one row, two 0 bits apart. Every value is sent least
 * significant bit first.
 *
 *   5F | id | temperature (12) | 4 unknown | humidity | XOR of the five bytes */
#include "decode/protocol.h"

static const struct field fields[] = {
    {"id", 8, 8, .format = FORMAT_HEX},
    {"temperature_C", 16, 12, .lsb_first = true, .scale = 0.1, .offset = -40},
    /* Units with no humidity sensor send 0x80. */
    {"humidity", 32, 8, .lsb_first = true, MISSING(1)},
};

static const struct message messages[] = {{
    .model = "Digitech-XC0324",
    .sold_as = "Digitech XC-0324, Ambient Weather FT005TH",
    .bits = 48,
    .when = {{0, 8, 0x5f}},
    .checks = {{CHECK_XOR, .bits = 40, .at = 40, .width = 8}},
    LIST(field, fields),
    .traits = {.period_s = 60, .id_changes_with_battery = true},
}};

static const struct example examples[] = {
    {"{48}5f64cc408037", "Digitech-XC0324 id=64 temperature_C=16.3 !humidity",
     .origin = "the XC-0324 write-up in rtl_433_tests"},
    {"{48}5f2b6280fc6a", "Digitech-XC0324 id=2B temperature_C=-7.4 humidity=63",
     .origin = "constructed"},
    {"{48}5f64cc408036", .rejected = REJECT_CHECK, .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "digitech_xc0324",
    .timing = {.coding = CODING_PPM, .short_us = 520, .long_us = 1000, .short_rest_us = 450},
    .framing = {.sync = "{8}5f", .sync_in_frame = true, .postamble = "00"},
    .bands_mhz = {433.92f},
    .repeats = 3,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family digitech_family = {LIST(protocol, protocols)};
