#include "fm_audio.h"

#include <math.h>

/* The transmitter boosts by 6 dB an octave from 300 Hz. */
#define DEEMPHASIS_HZ 300.0
#define FULL_DEVIATION_HZ 5000.0
#define REFERENCE_TONE_HZ 1000.0
#define HIGH_PASS_SHARE 0.01f /* about 40 Hz: takes out what is left of the mistuning */

#define MEAN_SHARE 0.02f /* of each block in the running means: a third of a second */
/* The mean of the squared power over the squared mean: 1 for a clean carrier, 2 for noise, and 1.7
 * for a carrier 1 dB above the noise. */
#define MOST_CARRIER_UNREST 1.7f

void fm_audio_init(struct fm_audio *fm, double rate_hz)
{
    double full_turn = 2 * M_PI * FULL_DEVIATION_HZ / rate_hz;
    *fm = (struct fm_audio){
        .pole = (float)exp(-2 * M_PI * DEEMPHASIS_HZ / rate_hz),
        .gain = (float)(0.5 * hypot(1, REFERENCE_TONE_HZ / DEEMPHASIS_HZ) / full_turn)};
}

/* atan2 to within 0.002 rad, in a form that vectorises. */
static float angle_of(float x, float y)
{
    float across = fabsf(x), up = fabsf(y);
    float ratio = MIN_OF(across, up) / (MAX_OF(across, up) + 1e-30f);
    float angle = ratio * ((float)M_PI_4 + (1 - ratio) * (0.2447f + 0.0663f * ratio));
    angle = up > across ? (float)M_PI_2 - angle : angle;
    return copysignf(x < 0 ? (float)M_PI - angle : angle, y);
}

void fm_audio_demodulate(struct fm_audio *fm, const float complex *samples, size_t count,
                         float *audio)
{
    float x[FM_MOST_SAMPLES], y[FM_MOST_SAMPLES], power = 0, power_squared = 0;
    for (size_t i = 0; i < count; i++) {
        float re = crealf(samples[i]), im = cimagf(samples[i]), square = re * re + im * im;
        x[i] = re * crealf(fm->last) + im * cimagf(fm->last);
        y[i] = im * crealf(fm->last) - re * cimagf(fm->last);
        fm->last = samples[i];
        power += square;
        power_squared += square * square;
    }
    power /= (float)count;
    fm->power += MEAN_SHARE * (power - fm->power);
    fm->power_squared += MEAN_SHARE * (power_squared / (float)count - fm->power_squared);

    /* Noise makes a click when it all but cancels the carrier, so weak samples count for less. */
    for (size_t i = 0; i < count; i++) {
        float strength = sqrtf(x[i] * x[i] + y[i] * y[i]) / (power + 1e-30f);
        audio[i] = fm->gain * angle_of(x[i], y[i]) * MIN_OF(strength, 1);
    }
    for (size_t i = 0; i < count; i++) {
        fm->level = fm->pole * fm->level + (1 - fm->pole) * audio[i];
        fm->offset += HIGH_PASS_SHARE * (fm->level - fm->offset);
        audio[i] = fm->level - fm->offset;
    }
    if (power == 0) /* or the states would fade into denormals, which are slow */
        fm->level = fm->offset = fm->power = fm->power_squared = 0;
}

bool fm_audio_has_carrier(const struct fm_audio *fm)
{
    return fm->power_squared < MOST_CARRIER_UNREST * fm->power * fm->power;
}
