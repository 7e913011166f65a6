#include "spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Most transmitters keep their power within 2 kHz of the carrier. */
#define BIN_HZ 2000.0
#define LEAST_BINS 32
/* So many samples and their spectra stay in the first cache. */
#define BATCH_SAMPLES 1024
/* The offset is the mean of about 4 s, which a burst at 0 Hz hardly moves. */
#define DC_BLOCKS 512
#define CLIP_PROBE_SAMPLES 64

size_t spectrum_bins_for(double rate_hz)
{
    size_t bins = (size_t)1 << lround(log2(rate_hz / BIN_HZ));
    return MAX_OF(bins, LEAST_BINS);
}

/* A Hann window, scaled so that a block's sum of powers keeps the power of white noise. */
static double window_peak(size_t bins)
{
    return 1 / sqrt(3.0 / 8 * bins * BLOCK_FRAMES);
}

bool spectrum_init(struct spectrum *spectrum, size_t bins)
{
    size_t frames = CLAMP(BATCH_SAMPLES / bins, 1, BLOCK_FRAMES);
    *spectrum = (struct spectrum){.bins = bins,
                                  .window = malloc(2 * bins * sizeof(float)),
                                  .power = calloc(bins, sizeof(float))};
    if (!spectrum->window || !spectrum->power || !fourier_init(&spectrum->fourier, bins, frames))
        return false;
    for (size_t n = 0; n < bins; n++) {
        double rise = sin(M_PI * (n + 0.5) / bins);
        spectrum->window[2 * n] = spectrum->window[2 * n + 1] = window_peak(bins) * rise * rise;
    }
    return true;
}

void spectrum_release(struct spectrum *spectrum)
{
    fourier_release(&spectrum->fourier);
    free(spectrum->window);
    free(spectrum->power);
}

/* Looks at a few windowed samples from the middle of a frame, and scales the count to a block. */
static void count_clipping(struct spectrum *spectrum, const struct ring *ring)
{
    size_t count = MIN_OF(CLIP_PROBE_SAMPLES, spectrum->bins), first = (spectrum->bins - count) / 2;
    const float *values = (const float *)(spectrum->fourier.in + first);
    const float *window = spectrum->window + 2 * first;
    float limit = 0.995f * ring_full_scale(ring);
    unsigned clipped = 0;
    for (size_t n = 0; n < count; n++) {
        float most = limit * window[2 * n];
        clipped += (fabsf(values[2 * n]) > most) | (fabsf(values[2 * n + 1]) > most);
    }
    spectrum->clipped_samples += clipped * (spectrum->bins * BLOCK_FRAMES / MAX_OF(count, 1));
}

static void follow_dc(struct spectrum *spectrum, struct iq sum)
{
    float to_mean = 2 / (window_peak(spectrum->bins) * spectrum->bins * BLOCK_FRAMES);
    float share = 1.0f / MIN_OF(spectrum->blocks, DC_BLOCKS);
    spectrum->dc.i += share * (sum.i * to_mean - spectrum->dc.i);
    spectrum->dc.q += share * (sum.q * to_mean - spectrum->dc.q);
}

void spectrum_measure(struct spectrum *spectrum, const struct ring *ring, int64_t first)
{
    const struct fourier *fourier = &spectrum->fourier;
    size_t bins = spectrum->bins;
    struct iq dc_sum = {0, 0};
    memset(spectrum->power, 0, bins * sizeof(float));
    for (size_t done = 0; done < BLOCK_FRAMES; done += fourier->frames) {
        for (size_t frame = 0; frame < fourier->frames; frame++)
            ring_read(ring, first + (done + frame) * bins, bins, spectrum->window,
                      fourier->in + frame * bins);
        if (done == 0)
            count_clipping(spectrum, ring);
        fourier_run(fourier);
        ring->kernels->add_power(fourier->out, fourier->frames, bins, spectrum->power);
        for (size_t frame = 0; frame < fourier->frames; frame++) {
            dc_sum.i += fourier->out[frame * bins].i;
            dc_sum.q += fourier->out[frame * bins].q;
        }
    }
    spectrum->blocks++;
    follow_dc(spectrum, dc_sum);
}
