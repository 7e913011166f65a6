/* AcuRite's small thermometers, which share nothing with its tower family but the band. */
#include "protocols/timing.h"

/* 606TX: id (8) | battery, button, channel (2) | temperature (12) | digest (8) */
static const struct field tx606_fields[] = {
    {"id", 0, 8},         {"channel", 10, 2, .offset = 1},
    {"battery_ok", 8, 1}, {"temperature_C", 12, 12, .format = FORMAT_SIGNED, .scale = 0.1},
    {"button", 9, 1},
};

static const struct message tx606_messages[] = {
    {"Acurite-606TX", "AcuRite 00606TX, Auriol Z31743B", .bits = 32,
     .checks = {{CHECK_LFSR, .bits = 24, .at = 24, .width = 8, .poly = 0x98, .init = 0xf1}},
     LIST(field, tx606_fields), .traits = {.period_s = 31, .id_changes_with_battery = true}},
};

static const struct example tx606_examples[] = {
    {"{32}a38f71b6", "Acurite-606TX id=163 channel=1 battery_ok=1 temperature_C=-14.3",
     .origin = "oujesky/rtl_433_tests"},
    {"{32}d62fcd02", "Acurite-606TX id=214 channel=3 battery_ok=0 temperature_C=-5.1",
     .origin = "oujesky/rtl_433_tests"},
};

/* 609TXC: id (8) | low battery, status (3) | temperature (12) | humidity (8) | sum (8) */
static const struct field tx609_fields[] = {
    {"id", 0, 8},
    {"battery_ok", 8, 1, .inverted = true},
    {"temperature_C", 12, 12, .format = FORMAT_SIGNED, .scale = 0.1},
    {"humidity", 24, 8},
};

static const struct message tx609_messages[] = {
    {"Acurite-609TXC", "AcuRite 00609TXC, 609A1TX", .bits = 40,
     .checks = {{CHECK_SUM, .bits = 32, .at = 32, .width = 8}}, LIST(field, tx609_fields),
     .traits = {.period_s = 33, .id_changes_with_battery = true}},
};

static const struct example tx609_examples[] = {
    {"{40}ca2f434783", "Acurite-609TXC id=202 battery_ok=1 temperature_C=-18.9 humidity=71",
     .origin = "oujesky/rtl_433_tests"},
    {"{40}caa0d72d6e", "Acurite-609TXC battery_ok=0 temperature_C=21.5 humidity=45",
     .origin = "constructed"},
};

/* 986, every byte least significant bit first:
 *   whole degrees Fahrenheit (8) | id (16) | freezer, low battery, - (6) | CRC-8 */
static const struct label compartments[] = {{0, "1R"}, {1, "2F"}};

static const struct field fridge_fields[] = {
    {"id", 16, 8, .more = {{8, 8}}, .lsb_first = true},
    {"channel", 24, 1, LIST(label, compartments)},
    {"battery_ok", 25, 1, .inverted = true},
    {"temperature_C", 0, 8, .lsb_first = true, .format = FORMAT_SIGN_MAGNITUDE,
     .unit = UNIT_FAHRENHEIT},
};

static const struct message fridge_messages[] = {
    {"Acurite-986", "AcuRite 00986", .bits = 40,
     .checks = {{CHECK_CRC, .bits = 32, .at = 32, .width = 8, .poly = 0x07}},
     LIST(field, fridge_fields), .traits = {.period_s = 120, .id_changes_with_battery = true}},
};

static const struct example fridge_examples[] = {
    {"{40}a1083540c7", "Acurite-986 id=4268 channel=1R battery_ok=0 temperature_C=-20.56",
     .origin = "oujesky/rtl_433_tests"},
    {"{40}a4482c80ab", "Acurite-986 id=4660 channel=2F battery_ok=1 temperature_C=2.78",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {
    {.name = "acurite-606",
     .timing = {PPM(485, 1955, 3905), LEAD(485, 9100, 1)},
     .framing = {.tail_bits = 1},
     .bands_mhz = {433.92f},
     .repeats = 6,
     LIST(message, tx606_messages),
     LIST(example, tx606_examples),
     .proof = PROOF_RECORDING},
    {.name = "acurite-609",
     .timing = {PPM(495, 1000, 1990), LEAD(495, 8930, 1), .frame_gap_us = 10950},
     .bands_mhz = {433.92f},
     .repeats = 6,
     LIST(message, tx609_messages),
     LIST(example, tx609_examples),
     .proof = PROOF_RECORDING},
    {.name = "acurite-986",
     .timing = {PPM(210, 520, 890), LEAD(1600, 1560, 4)},
     /* Two quick pulses close the first copy. Nothing closes the second, so its last gap is lost.
      */
     .framing = {.tail_bits = 2, .lost_bits = 1},
     .bands_mhz = {433.92f},
     .repeats = 2,
     LIST(message, fridge_messages),
     LIST(example, fridge_examples),
     .proof = PROOF_RECORDING},
};

const struct family acurite_thermometers_family = {LIST(protocol, protocols)};
