/* One narrow FM channel's samples to its audio. */
#ifndef RADIO_FM_AUDIO_H
#define RADIO_FM_AUDIO_H

#include "base/common.h"

#include <complex.h>

#define FM_MOST_SAMPLES 512

struct fm_audio {
    float pole, gain;
    float complex last;
    float level, offset;        /* states of the de-emphasis and of the high pass */
    float power, power_squared; /* running means */
};

void fm_audio_init(struct fm_audio *fm, double rate_hz);

/* Takes up to FM_MOST_SAMPLES. */
void fm_audio_demodulate(struct fm_audio *fm, const float complex *samples, size_t count,
                         float *audio);

/* Whether the envelope is steadier than that of noise. */
bool fm_audio_has_carrier(const struct fm_audio *fm);

#endif
