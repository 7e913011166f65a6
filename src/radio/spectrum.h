/* The part that is always on: the power in each bin of about 2 kHz, for each block of about 8 ms.
 * Bins are in the FFT's order: 0 Hz, the upper half of the band, then the lower half. */
#ifndef RADIO_SPECTRUM_H
#define RADIO_SPECTRUM_H

#include "fourier.h"
#include "ring.h"

#define BLOCK_FRAMES 16

struct spectrum {
    size_t bins;
    struct fourier fourier;
    float *window; /* a factor for each I and Q of a frame */
    float *power;  /* of the latest block; white noise gives its power per sample in each bin */
    struct iq dc;  /* the converter's offset */
    uint64_t blocks, clipped_samples;
};

size_t spectrum_bins_for(double rate_hz);
bool spectrum_init(struct spectrum *spectrum, size_t bins);
void spectrum_release(struct spectrum *spectrum);

/* Measures the block that begins at sample `first`. */
void spectrum_measure(struct spectrum *spectrum, const struct ring *ring, int64_t first);

#endif
