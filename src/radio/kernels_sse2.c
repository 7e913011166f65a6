#include "kernel_forms.h"

#ifdef HAVE_X86_KERNELS
#include <emmintrin.h>

static void scale_four(__m128i words, const float *gains, float *out)
{
    __m128 centred = _mm_sub_ps(_mm_cvtepi32_ps(words), _mm_set1_ps(127.5f));
    _mm_storeu_ps(out, _mm_mul_ps(centred, _mm_loadu_ps(gains)));
}

static void scale_cu8(const uint8_t *bytes, const float *gains, float *out, size_t count)
{
    const __m128i zero = _mm_setzero_si128();
    size_t n = 0;
    for (; n + 8 <= count; n += 8) {
        __m128i halves = _mm_unpacklo_epi8(_mm_loadl_epi64((const void *)(bytes + n)), zero);
        scale_four(_mm_unpacklo_epi16(halves, zero), gains + n, out + n);
        scale_four(_mm_unpackhi_epi16(halves, zero), gains + n + 4, out + n + 4);
    }
    kernels_plain.scale_cu8(bytes + n, gains + n, out + n, count - n);
}

static void add_power(const struct iq *spectra, size_t frames, size_t bins, float *sums)
{
    for (size_t bin = 0; bin < bins; bin += 4) {
        __m128 low = _mm_setzero_ps(), high = low;
        for (size_t frame = 0; frame < frames; frame++) {
            const float *values = (const float *)(spectra + frame * bins + bin);
            __m128 a = _mm_loadu_ps(values), b = _mm_loadu_ps(values + 4);
            low = _mm_add_ps(low, _mm_mul_ps(a, a));
            high = _mm_add_ps(high, _mm_mul_ps(b, b));
        }
        __m128 power = _mm_add_ps(_mm_shuffle_ps(low, high, 0x88), _mm_shuffle_ps(low, high, 0xdd));
        _mm_storeu_ps(sums + bin, _mm_add_ps(_mm_loadu_ps(sums + bin), power));
    }
}

static void decimate(const struct iq *in, size_t step, const struct iq *taps, size_t tap_count,
                     struct iq *out, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        /* Lanes of `like` hold i*i and q*q, and those of `crossed` i*q and q*i. */
        __m128 like = _mm_setzero_ps(), crossed = like;
        for (size_t k = 0; k < tap_count; k += 2) {
            __m128 samples = _mm_loadu_ps((const float *)(in + n * step + k));
            __m128 tap = _mm_loadu_ps((const float *)(taps + k));
            like = _mm_add_ps(like, _mm_mul_ps(samples, tap));
            crossed = _mm_add_ps(crossed, _mm_mul_ps(samples, _mm_shuffle_ps(tap, tap, 0xb1)));
        }
        out[n] = (struct iq){like[0] + like[2] - (like[1] + like[3]),
                             crossed[0] + crossed[2] + (crossed[1] + crossed[3])};
    }
}

const struct kernels kernels_sse2 = {"sse2", scale_cu8, add_power, decimate};
#endif
