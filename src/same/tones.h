/* What the filters matched to mark and space put out. */
#ifndef SAME_TONES_H
#define SAME_TONES_H

#include "same/waveform.h"

#include <complex.h>

/* The filters are read so many times a bit. Times in the modem count these steps. */
#define STEPS_PER_BIT 8
#define STEP_S (SAME_BIT_S / STEPS_PER_BIT)

enum { SPACE, MARK, TONE_COUNT };

/* Each tone's amplitude and phase over the bit's length that ends at one step. */
struct tones {
    float complex of[TONE_COUNT];
};

static inline float power_of(float complex value)
{
    return crealf(value) * crealf(value) + cimagf(value) * cimagf(value);
}

#endif
