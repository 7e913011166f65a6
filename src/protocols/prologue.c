/* The Prologue thermometers, and ThermoPro's longer form of the same frame. Neither has a check, so
 * both rest on agreeing copies, and give way to the Alecto and TFA sensors of the same timing.
 *
 *   type (4) | id (8) | battery, button, channel (2) | temperature (12) | humidity (8) */
#include "protocols/timing.h"

static const struct field common_fields[] = {
    {"id", 4, 8},
    {"channel", 14, 2, .offset = 1},
    {"temperature_C", 16, 12, .format = FORMAT_SIGNED, .scale = 0.1, .min = -50, .max = 70},
    {"button", 13, 1},
};

static const struct field prologue_fields[] = {
    {"subtype", 0, 4},
    {"battery_ok", 12, 1},
    {"humidity", 28, 8, MISSING(0xcc, 0)},
};

static const struct field tx2_fields[] = {
    {"subtype", 0, 4},
    {"battery_ok", 12, 1, .inverted = true},
    {"humidity", 28, 8, MISSING(0xcc, 0)},
};

#define THERMOMETER \
    LIST(common_field, common_fields), .traits = {.period_s = 50, .id_changes_with_battery = true}
#define PROLOGUE                                                                         \
    "Prologue-TH", "Prologue, Clas Ohlson, FreeTec NC-7104, Pearl NC-7159, TFA 30.3240", \
        THERMOMETER, .bits = 36, LIST(field, prologue_fields), .priority = -3
/* Only its battery bit differs, by having the opposite sense. */
#define TX2                                                                              \
    "Thermopro-TX2", "ThermoPro TX-2", THERMOMETER, .bits = 36, LIST(field, tx2_fields), \
                                                    .twin_of = "Prologue-TH"

static const struct message prologue_messages[] = {
    {PROLOGUE, .when = {{0, 4, 5}}},
    {PROLOGUE, .when = {{0, 4, 9}}},
    {TX2, .when = {{0, 4, 5}}},
    {TX2, .when = {{0, 4, 9}}},
};

static const struct example prologue_examples[] = {
    {"{36}5a7e0925a",
     "Prologue-TH subtype=5 id=167 channel=3 battery_ok=1 temperature_C=14.6 humidity=90 button=1",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}94e800acc", "Prologue-TH subtype=9 id=78 channel=1 temperature_C=1 !humidity",
     .origin = "oujesky/rtl_433_tests"},
    {"{36}94e0f83cc", "Prologue-TH battery_ok=0 temperature_C=-12.5", .origin = "constructed"},
    {"{36}94e0f83cc", "Thermopro-TX2 battery_ok=1 temperature_C=-12.5", .origin = "constructed"},
    /* An Alecto frame, which would be 77.8 degrees and 172 %. */
    {"{36}960e30aac", .rejected = REJECT_RANGE, .origin = "merbanan/rtl_433#838"},
};

static const struct field thermopro_fields[] = {
    {"battery_ok", 12, 1, .inverted = true},
    {"humidity", 28, 8, MISSING(0x0a)},
};

#define THERMOPRO \
    "Thermopro-TX2C", "ThermoPro TX-2C", THERMOMETER, .bits = 45, LIST(field, thermopro_fields)

static const struct message thermopro_messages[] = {
    {THERMOPRO, .when = {{0, 4, 5}, {36, 9, 0}}},
    {THERMOPRO, .when = {{0, 4, 9}, {36, 9, 0}}},
};

static const struct example thermopro_examples[] = {
    {"{45}9500ffe0a000", "Thermopro-TX2C id=80 channel=1 battery_ok=1 temperature_C=-0.2 !humidity",
     .origin = "merbanan/rtl_433"},
    {"{45}55090d72d000", "Thermopro-TX2C channel=2 battery_ok=0 temperature_C=21.5 humidity=45",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {
    {.name = "prologue",
     .timing = {PPM(480, 1960, 3915), LEAD(480, 9200, 1)},
     .framing = {.tail_bits = 1},
     .bands_mhz = {433.92f},
     .repeats = 7,
     .least_copies = 3,
     LIST(message, prologue_messages),
     LIST(example, prologue_examples),
     .proof = PROOF_RECORDING},
    {.name = "thermopro-tx2c",
     .timing = {PPM(490, 1960, 3830), LEAD(490, 8640, 1)},
     .bands_mhz = {433.92f, 915},
     .repeats = 7,
     .least_copies = 3,
     LIST(message, thermopro_messages),
     LIST(example, thermopro_examples),
     .proof = PROOF_PACKETS},
};

const struct family prologue_family = {LIST(protocol, protocols)};
