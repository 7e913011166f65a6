/* Thermometers that send tenths of a degree Fahrenheit under a 4-bit CRC. Conrad's, Esperanza's and
 * Kedsum's frames are alike, and only the number of pulses that open the burst names the maker.
 * inFactory's has the same contents in another order. */
#include "base/checksum.h"
#include "protocols/timing.h"

#define FAHRENHEIT .scale = 0.1, .offset = -90, .unit = UNIT_FAHRENHEIT, .min = -50, .max = 70

/* The remainder of 36 bits divided by x^4 + x + 1, where a CRC would append four zeros first. */
static uint32_t remainder_of(uint32_t head, uint32_t last_nibble)
{
    struct bits bits = {0};
    bits_put(&bits, 0, 32, head);
    return checksum_crc(bits.bytes, 32, 4, 0x3, 0) ^ last_nibble;
}

/* Values have their low nibble first:
 *   00 | id (8) | trend (2), channel (2) | temperature (12) | humidity (8) |
 *   button, low battery, - (2) | check (4) */
static const struct field fields[] = {
    {"id", 2, 8},
    {"channel", 12, 2, .offset = 1},
    {"battery_ok", 35, 1, .inverted = true},
    {"temperature_C", 22, 4, .more = {{18, 4}, {14, 4}}, FAHRENHEIT},
    {"humidity", 30, 4, .more = {{26, 4}}, MISSING(0)},
    {"button", 34, 1},
};

static uint32_t s3318p_check(const struct bits *frame)
{
    return remainder_of(bits_get(frame, 2, 32), bits_get(frame, 34, 4));
}

#define S3318P_MESSAGE                                                                \
    .bits = 42, .when = {{0, 2, 0}},                                                  \
    .checks = {{CHECK_CUSTOM, 2, 36, .at = 38, .width = 4, .compute = s3318p_check}}, \
    LIST(field, fields), .traits = {.period_s = 50, .id_changes_with_battery = true}
#define S3318P_PULSES PPM(530, 1950, 3870), LEAD(530, 7770, 2)

static const struct message conrad_messages[] = {
    {"Conrad-S3318P", "Conrad S3318P, FreeTec NC-5849, ORIA WA50, TX-EZ6", S3318P_MESSAGE}};
static const struct message esperanza_messages[] = {
    {"Esperanza-EWS", "Esperanza EWS-103, JYWDJ-009", S3318P_MESSAGE}};
static const struct message kedsum_messages[] = {
    {"Kedsum-TH", "Kedsum, Pearl NC-7415", S3318P_MESSAGE}};

static const struct example conrad_examples[] = {
    {"{42}281aed25158",
     "Conrad-S3318P id=160 channel=3 battery_ok=0 temperature_C=-0.5 humidity=73",
     .origin = "oujesky/rtl_433_tests"},
    {"{42}17412998a4c", "Conrad-S3318P id=93 battery_ok=1 temperature_C=26.67 humidity=38 button=1",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
};
static const struct example esperanza_examples[] = {
    {"{42}0041657501c", "Esperanza-EWS id=1 channel=1 temperature_C=11.61 humidity=77",
     .origin = "oujesky/rtl_433_tests"},
    {"{42}1840314002c", "Esperanza-EWS id=97 battery_ok=1 temperature_C=14 !humidity",
     .origin = "oujesky/rtl_433_tests"},
};
static const struct example kedsum_examples[] = {
    {"{42}11d335490b4", "Kedsum-TH id=71 channel=1 temperature_C=15.56 humidity=66",
     .origin = "oujesky/rtl_433_tests"},
};

/* inFactory: id (8) | check (4) | button, low battery, - (2) | temperature (12) | humidity (8) |
 *   - (2), channel (2) */
static const struct field infactory_fields[] = {
    {"id", 0, 8},
    {"channel", 38, 2, .min = 1, .max = 3},
    {"battery_ok", 13, 1, .inverted = true},
    {"temperature_C", 16, 12, FAHRENHEIT},
    {"humidity", 28, 8, .format = FORMAT_BCD, MISSING(0, 0xa0)},
    {"humidity", .offset = 100, .only_if = {{28, 8, 0xa0}}},
    {"button", 12, 1},
};

/* It is computed with the last nibble in the check's place. */
static uint32_t infactory_check(const struct bits *frame)
{
    uint32_t head =
        bits_get(frame, 0, 8) << 24 | bits_get(frame, 36, 4) << 20 | bits_get(frame, 12, 20);
    return remainder_of(head, bits_get(frame, 32, 4));
}

static const struct message infactory_messages[] = {
    {"inFactory-TH", "inFactory NC-3982, nor-tec 73383, DAY 73365, GreenBlue, Tchibo, Auriol",
     .bits = 40,
     .checks = {{CHECK_CUSTOM, .bits = 40, .at = 8, .width = 4, .compute = infactory_check}},
     LIST(field, infactory_fields), .traits = {.period_s = 60, .id_changes_with_battery = true}},
};

static const struct example infactory_examples[] = {
    {"{40}c500671341", "inFactory-TH id=197 channel=1 battery_ok=1 temperature_C=23.83 humidity=34",
     .origin = "oujesky/rtl_433_tests"},
    {"{40}f03048f761", "inFactory-TH id=240 temperature_C=-2.94 humidity=76",
     .origin = "RFD-FHEM/SIGNALduino_TOOL"},
    {"{40}bee4578a02", "inFactory-TH channel=2 battery_ok=0 humidity=100", .origin = "constructed"},
};

#define SIX_COPIES .bands_mhz = {433.92f}, .repeats = 6, .proof = PROOF_RECORDING

static const struct protocol protocols[] = {
    {"conrad-s3318p",
     {S3318P_PULSES, .first_lead_count = 1, .lead_most = 1},
     SIX_COPIES,
     LIST(message, conrad_messages),
     LIST(example, conrad_examples)},
    {"esperanza-ews",
     {S3318P_PULSES, .lead_least = 2, .lead_most = 4},
     SIX_COPIES,
     LIST(message, esperanza_messages),
     LIST(example, esperanza_examples)},
    {"kedsum",
     {S3318P_PULSES, .first_lead_count = 15, .lead_least = 5},
     SIX_COPIES,
     LIST(message, kedsum_messages),
     LIST(example, kedsum_examples)},
    {"infactory",
     {PPM(575, 1865, 4065), LEAD(585, 8000, 1), .frame_gap_us = 16000},
     SIX_COPIES,
     LIST(message, infactory_messages),
     LIST(example, infactory_examples)},
};

const struct family s3318p_family = {LIST(protocol, protocols)};
