/* Fine Offset's console thermometers, most with a barometer. They have no CRC.
 *
 *   kind (4) | id | battery, faulty | temperature (10) | humidity | pressure (16) | sum
 *
 * The older ones add the XOR of the six bytes. */
#include "ecowitt.h"

static const struct field climate[] = {
    {"id", 4, 8},
    {"battery_ok", 12, 1, .inverted = true},
    {"temperature_C", 14, 10, .scale = 0.1, .offset = -40, .only_if = {{13, 1, 0}}},
    {"humidity", 24, 8, MISSING(0xff)},
};
static const struct field barometer[] = {{"pressure_hPa", 32, 16, .scale = 0.1, MISSING(0xffff)}};

/* clang-format off */
#define KIND(kind)                                        \
    .when = {{0, 4, (kind)}}, LIST(common_field, climate), \
    .traits = {.period_s = 64, .id_changes_with_battery = true}
#define SUM_ALONE .bits = 56, .checks = {ECOWITT_SUM(6)}
#define WH25 "Fineoffset-WH25", "Fine Offset WH25, Ecowitt WH32B and WN32P"

static const struct message messages[] = {
    {WH25, KIND(0xe), LIST(field, barometer), .bits = 64,
     .checks = {ECOWITT_SUM(6),
                {CHECK_XOR, .bits = 48, .at = 56, .width = 8, .stored_swapped = true}}},
    {WH25, KIND(0xe), LIST(field, barometer), SUM_ALONE},
    {"Fineoffset-WH32B", "Ecowitt WH32B, Ambient Weather WH32B", KIND(0xe), LIST(field, barometer),
     SUM_ALONE, .twin_of = "Fineoffset-WH25"},
    {"Fineoffset-WH32", "Ecowitt WH32 and WH26, Froggit DP40", KIND(0xd), SUM_ALONE},
};
/* clang-format on */

static const struct example examples[] = {
    {"{64}e5027839271bdaa9",
     "Fineoffset-WH25 id=80 battery_ok=1 temperature_C=23.2 humidity=57 pressure_hPa=1001.1",
     .origin = "rtl_433_tests"},
    {"{56}e6f24c36269616", "Fineoffset-WH25 id=111 temperature_C=18.8 pressure_hPa=987.8",
     .origin = "rtl_433's tracker"},
    {"{56}e6f25532268207", "Fineoffset-WH32B id=111 temperature_C=19.7 pressure_hPa=985.8",
     .origin = "merbanan/rtl_433#2274"},
    {"{56}d6f91336ffff16", "Fineoffset-WH32 battery_ok=0 temperature_C=-12.5 !pressure_hPa",
     .origin = "constructed"},
};

static const struct protocol protocols[] = {{
    .name = "ecowitt_wh25",
    ECOWITT_SIGNAL,
    LIST(message, messages),
    LIST(example, examples),
    .proof = PROOF_RECORDING,
}};

const struct family ecowitt_wh25_family = {LIST(protocol, protocols)};
