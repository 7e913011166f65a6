/* FFTW's plans with their arrays, made and freed safely from any thread. */
#ifndef RADIO_FOURIER_H
#define RADIO_FOURIER_H

#include "base/common.h"
#include "radio/kernels.h"

#include <fftw3.h>

/* Forward transforms of `frames` runs of `size` points each, from `in` to `out`. */
struct fourier {
    size_t size, frames;
    struct iq *in, *out;
    fftwf_plan plan;
};

bool fourier_init(struct fourier *fourier, size_t size, size_t frames);
void fourier_release(struct fourier *fourier); /* accepts a zeroed one */

static inline void fourier_run(const struct fourier *fourier)
{
    fftwf_execute(fourier->plan);
}

#endif
