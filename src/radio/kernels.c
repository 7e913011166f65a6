#include "kernel_forms.h"

static void scale_cu8(const uint8_t *bytes, const float *gains, float *out, size_t count)
{
    for (size_t n = 0; n < count; n++)
        out[n] = (bytes[n] - 127.5f) * gains[n];
}

static void add_power(const struct iq *spectra, size_t frames, size_t bins, float *sums)
{
    for (size_t frame = 0; frame < frames; frame++)
        for (size_t bin = 0; bin < bins; bin++)
            sums[bin] += iq_power(spectra[frame * bins + bin]);
}

static void decimate(const struct iq *in, size_t step, const struct iq *taps, size_t tap_count,
                     struct iq *out, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        struct iq sum = {0, 0};
        for (size_t k = 0; k < tap_count; k++) {
            struct iq term = iq_times(in[n * step + k], taps[k]);
            sum.i += term.i;
            sum.q += term.q;
        }
        out[n] = sum;
    }
}

const struct kernels kernels_plain = {"plain", scale_cu8, add_power, decimate};

size_t kernels_usable(const struct kernels *forms[KERNEL_FORMS_MOST])
{
    size_t count = 0;
#if defined(HAVE_X86_KERNELS)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        forms[count++] = &kernels_avx2;
    forms[count++] = &kernels_sse2;
#elif defined(HAVE_NEON_KERNELS)
    forms[count++] = &kernels_neon;
#endif
    forms[count++] = &kernels_plain;
    return count;
}

const struct kernels *kernels_fastest(void)
{
    const struct kernels *forms[KERNEL_FORMS_MOST];
    kernels_usable(forms);
    return forms[0];
}
