/* What Bresser's FSK sensors share: one frame at 8.2 kbit/s, with values in decimal digits. */
#ifndef PROTOCOLS_BRESSER_H
#define PROTOCOLS_BRESSER_H

#include "decode/protocol.h"

/* clang-format off */
#define BRESSER_SIGNAL(whitening)                                                            \
    .timing = {MODULATION_FSK, CODING_PCM, .short_us = 122, .deviation_hz = 57e3f},          \
    .framing = {.preamble = "{32}aaaaaaaa", .sync = "{24}aa2dd4", .xor_mask = (whitening)},  \
    .bands_mhz = {868.3f, 915}, .proof = PROOF_PACKETS

/* Stands first, and covers the rest of the frame. */
#define BRESSER_DIGEST(bytes, key, final) \
    {CHECK_LFSR, 16, 8 * (bytes), .width = 16, .poly = 0x8810, .init = (key), .xor_out = (final)}

#define BRESSER_TRAITS(seconds) .traits = {.period_s = (seconds), .id_changes_with_battery = true}

/* A part that is absent or still warming up sends F for each digit. */
#define BRESSER_DIGITS(first, width) \
    first, width, .format = FORMAT_BCD, .only_if = {{first, 4, 9, IS_AT_MOST}}
/* clang-format on */

#endif
