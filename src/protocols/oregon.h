/* What versions 2.1 and 3 of Oregon Scientific's protocol share. A frame is a row of nibbles, and
 * a number's least significant digit comes first.
 *
 *   type (4) | channel | id (2) | flags | values ... | sum of nibbles (2) | CRC (2) */
#ifndef PROTOCOLS_OREGON_H
#define PROTOCOLS_OREGON_H

#include "decode/protocol.h"

/* clang-format off */
/* The nibble at an index, as a span or the start of a field. */
#define DIGIT(index) 4 * (index), 4

#define OREGON_TYPE(type) {0, 16, (type)}
#define OREGON_SUM(nibbles)                                                              \
    {CHECK_SUM, .bits = 4 * (nibbles), .at = 4 * (nibbles), .width = 8, .word_bits = 4,  \
     .stored_swapped = true}
#define OREGON_CRC(nibbles, at_nibble)                                                   \
    {CHECK_CRC, .bits = 4 * (nibbles), .at = 4 * (at_nibble), .width = 8, .poly = 0x07,  \
     .stored_swapped = true}
#define OREGON_TRAITS(seconds) .traits = {.period_s = (seconds), .id_changes_with_battery = true}

#define OREGON_ID {"id", DIGIT(6), {{DIGIT(5)}}}
#define OREGON_BATTERY {"battery_ok", 29, 1, .inverted = true}
/* A three-way switch sends 1, 2 or 4, and the channel is given as it is sent. */
#define OREGON_HEADER OREGON_ID, {"channel", DIGIT(4)}, OREGON_BATTERY

/* The sign shares its nibble with the hundreds. */
#define OREGON_TEMPERATURE(most_c)                                                         \
    {"temperature_C", 45, 3, {{DIGIT(10)}, {DIGIT(9)}, {DIGIT(8)}}, .format = FORMAT_BCD,  \
     .negative_if = {44, 1, 1}, .scale = 0.1, .min = -50, .max = (most_c)}
#define OREGON_HUMIDITY {"humidity", DIGIT(13), {{DIGIT(12)}}, .format = FORMAT_BCD}
#define OREGON_UV {"uvi", DIGIT(9), {{DIGIT(8)}}, .format = FORMAT_BCD}
#define OREGON_WIND(key, tenths)                                            \
    {key, DIGIT((tenths) + 2), {{DIGIT((tenths) + 1)}, {DIGIT(tenths)}},    \
     .format = FORMAT_BCD, .scale = 0.1, .max = 56}
#define OREGON_WINDS OREGON_WIND("wind_max_m_s", 11), OREGON_WIND("wind_avg_m_s", 14)
/* clang-format on */

#endif
