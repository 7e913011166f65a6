/* The sounds of a SAME message, from 47 CFR 11.31 and NWS Instruction 10-1712. */
#ifndef SAME_WAVEFORM_H
#define SAME_WAVEFORM_H

#include "model/alert.h"

/* A bit holds 4 cycles of mark (1) or 3 of space (0). Whole cycles make the two tones orthogonal
 * over one bit. Bytes go least significant bit first. */
#define SAME_BIT_S 1.92e-3
#define SAME_MARK_CYCLES 4
#define SAME_SPACE_CYCLES 3

#define SAME_PREAMBLE_BYTE 0xab
#define SAME_PREAMBLE_BYTES 16
#define SAME_MOST_CHARACTERS (ALERT_HEADER_SIZE - 1)

#define SAME_ALARM_TONE_HZ 1050.0
#define SAME_TWO_TONE_LOW_HZ 853.0
#define SAME_TWO_TONE_HIGH_HZ 960.0

#endif
