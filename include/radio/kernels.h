/* The loops that touch every sample, in a form for each kind of processor. */
#ifndef RADIO_KERNELS_H
#define RADIO_KERNELS_H

#include <stddef.h>
#include <stdint.h>

#define KERNEL_FORMS_MOST 3

struct iq {
    float i, q;
};

/* No pointer needs to be aligned. */
struct kernels {
    const char *name;
    /* out[n] = (bytes[n] - 127.5) * gains[n] */
    void (*scale_cu8)(const uint8_t *bytes, const float *gains, float *out, size_t count);
    /* Adds the power in each bin of `frames` spectra to `sums`. `bins` is a multiple of 8. */
    void (*add_power)(const struct iq *spectra, size_t frames, size_t bins, float *sums);
    /* out[n] = the sum over k of in[n * step + k] * taps[k]. `tap_count` is a multiple of 4. */
    void (*decimate)(const struct iq *in, size_t step, const struct iq *taps, size_t tap_count,
                     struct iq *out, size_t count);
};

/* The reference that the others are held to. */
extern const struct kernels kernels_plain;

/* Lists the forms that this processor runs, the fastest first and the plain one last. */
size_t kernels_usable(const struct kernels *forms[KERNEL_FORMS_MOST]);
const struct kernels *kernels_fastest(void);

static inline struct iq iq_times(struct iq a, struct iq b)
{
    return (struct iq){a.i * b.i - a.q * b.q, a.i * b.q + a.q * b.i};
}

static inline float iq_power(struct iq a)
{
    return a.i * a.i + a.q * a.q;
}

#endif
