#include "radio/resampler.h"

#include "base/common.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LANES 8       /* taps come in multiples of this, so that their sum vectorises */
#define SLOW_TAPS 24  /* the filter's length, in samples of the lower rate */
#define SLOW_STEPS 96 /* timing steps in such a sample; their error lies 45 dB down at 3 kHz */
#define CUTOFF 0.46   /* of the lower rate */
#define CHUNK 1024
#define LARGEST_SAMPLE 1e6f /* a float file may hold 16-bit values unscaled */

struct resampler {
    resampler_sink *sink;
    void *context;
    double step; /* input samples for each output sample */
    size_t taps, phases;
    float *kernels; /* phases + 1 rows of taps */

    float *input;
    size_t held;
    double position; /* in `input`, of the next output's first tap */
};

static void fill_kernel(float *kernel, size_t taps, double delay, double cutoff)
{
    double sum = 0, half = (double)taps / 2;
    for (size_t i = 0; i < taps; i++) {
        double time = (double)i - (half - 1) - delay, angle = 2 * M_PI * cutoff * time;
        double window = 0.54 + 0.46 * cos(M_PI * time / half);
        kernel[i] = (float)(window * (fabs(angle) < 1e-9 ? 1 : sin(angle) / angle));
        sum += kernel[i];
    }
    for (size_t i = 0; i < taps; i++)
        kernel[i] /= (float)sum;
}

struct resampler *resampler_new(double from_hz, double to_hz, resampler_sink *sink, void *context)
{
    struct resampler *r = calloc(1, sizeof *r);
    if (!r)
        return NULL;
    r->sink = sink;
    r->context = context;
    r->step = from_hz / to_hz;
    double stretch = fmax(r->step, 1);
    r->taps = (size_t)ceil(SLOW_TAPS * stretch / LANES) * LANES;
    r->phases = (size_t)ceil(SLOW_STEPS / stretch);
    r->kernels = calloc((r->phases + 1) * r->taps, sizeof *r->kernels);
    r->input = calloc(r->taps + CHUNK, sizeof *r->input);
    if (!r->kernels || !r->input) {
        resampler_free(r);
        return NULL;
    }
    for (size_t phase = 0; phase <= r->phases; phase++)
        fill_kernel(r->kernels + phase * r->taps, r->taps, (double)phase / (double)r->phases,
                    CUTOFF / stretch);
    r->held = r->taps / 2 - 1; /* silence, which centres the first output on the first input */
    return r;
}

static float dot(const float *a, const float *b, size_t count)
{
    float lanes[LANES] = {0}, sum = 0;
    for (size_t i = 0; i < count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (size_t lane = 0; lane < LANES; lane++)
        sum += lanes[lane];
    return sum;
}

static void drain(struct resampler *r)
{
    float output[CHUNK];
    size_t count = 0, first;
    while ((first = (size_t)r->position) + r->taps <= r->held) {
        size_t phase = (size_t)((r->position - (double)first) * (double)r->phases + 0.5);
        output[count++] = dot(r->input + first, r->kernels + phase * r->taps, r->taps);
        r->position += r->step;
        if (count == CHUNK) {
            r->sink(r->context, output, count);
            count = 0;
        }
    }
    if (count)
        r->sink(r->context, output, count);
    r->held -= first;
    r->position -= (double)first;
    memmove(r->input, r->input + first, r->held * sizeof *r->input);
}

void resampler_feed(struct resampler *r, const float *samples, size_t count)
{
    while (count) {
        size_t taken = MIN_OF(count, CHUNK);
        float *to = r->input + r->held;
        for (size_t i = 0; i < taken; i++)
            to[i] = fabsf(samples[i]) < LARGEST_SAMPLE ? samples[i] : 0;
        r->held += taken;
        samples += taken;
        count -= taken;
        drain(r);
    }
}

void resampler_free(struct resampler *r)
{
    if (!r)
        return;
    free(r->kernels);
    free(r->input);
    free(r);
}
