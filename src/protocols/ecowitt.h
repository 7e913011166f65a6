/* What Fine Offset's FSK sensors share, whether sold as Ecowitt, Ambient Weather or Froggit:
 * 17.24 kbit/s, and nearly always this frame.
 *
 *   kind | values ... | CRC | sum */
#ifndef PROTOCOLS_ECOWITT_H
#define PROTOCOLS_ECOWITT_H

#include "decode/protocol.h"

/* clang-format off */
#define ECOWITT_SIGNAL                                                              \
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 58, .deviation_hz = 50e3f},  \
    .framing = {.preamble = "{32}aaaaaaaa", .sync = "{24}aa2dd4"},                  \
    .bands_mhz = {868.3f, 915, 433.92f}

/* Each follows the bytes that it covers. */
#define ECOWITT_CRC(bytes) \
    {CHECK_CRC, .bits = 8 * (bytes), .at = 8 * (bytes), .width = 8, .poly = 0x31}
#define ECOWITT_SUM(bytes) {CHECK_SUM, .bits = 8 * (bytes), .at = 8 * (bytes), .width = 8}

/* `bytes` counts the kind and the values. */
#define ECOWITT_FRAME(kind, bytes)                     \
    .bits = 8 * (bytes) + 16, .when = {{0, 8, (kind)}}, \
    .checks = {ECOWITT_CRC(bytes), ECOWITT_SUM((bytes) + 1)}

#define ECOWITT_TEMPERATURE(first, width) \
    {"temperature_C", first, width, .scale = 0.1, .offset = -40, MISSING((1u << (width)) - 1)}

/* These sensors send a voltage and no flag. A cell counts as low from 1.2 V down. */
#define ECOWITT_BATTERY(first, width, step_mv, cells)                                     \
    {"battery_mV", first, width, .scale = (step_mv), MISSING(0)},                         \
    {"battery_ok", .flag = {first, width, 1200 * (cells) / (step_mv) + 1, IS_AT_LEAST},   \
     .only_if = {{first, width, 0, IS_NOT_EQUAL}}}
/* clang-format on */

#endif
