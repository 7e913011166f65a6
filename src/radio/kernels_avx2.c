#include "kernel_forms.h"

#ifdef HAVE_X86_KERNELS
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))

AVX2 static void scale_cu8(const uint8_t *bytes, const float *gains, float *out, size_t count)
{
    const __m256 middle = _mm256_set1_ps(127.5f);
    size_t n = 0;
#pragma GCC unroll 4
    for (; n + 8 <= count; n += 8) {
        __m256i wide = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)(bytes + n)));
        __m256 centred = _mm256_sub_ps(_mm256_cvtepi32_ps(wide), middle);
        _mm256_storeu_ps(out + n, _mm256_mul_ps(centred, _mm256_loadu_ps(gains + n)));
    }
    _mm256_zeroupper();
    kernels_plain.scale_cu8(bytes + n, gains + n, out + n, count - n);
}

/* Adds neighbouring pairs of a, then of b. hadd works within halves, which the permute undoes. */
AVX2 static __m256 add_pairs(__m256 a, __m256 b)
{
    return _mm256_castpd_ps(_mm256_permute4x64_pd(_mm256_castps_pd(_mm256_hadd_ps(a, b)), 0xd8));
}

AVX2 static void add_power(const struct iq *spectra, size_t frames, size_t bins, float *sums)
{
    for (size_t bin = 0; bin < bins; bin += 8) {
        __m256 low = _mm256_setzero_ps(), high = low;
        for (size_t frame = 0; frame < frames; frame++) {
            const float *values = (const float *)(spectra + frame * bins + bin);
            __m256 a = _mm256_loadu_ps(values), b = _mm256_loadu_ps(values + 8);
            low = _mm256_fmadd_ps(a, a, low);
            high = _mm256_fmadd_ps(b, b, high);
        }
        _mm256_storeu_ps(sums + bin,
                         _mm256_add_ps(_mm256_loadu_ps(sums + bin), add_pairs(low, high)));
    }
}

/* From the samples' products with the taps' real parts and with their imaginary parts. */
AVX2 static __m256 complex_products(__m256 by_real, __m256 by_imaginary)
{
    return _mm256_addsub_ps(by_real, _mm256_permute_ps(by_imaginary, 0xb1));
}

/* Each half of the result holds a partial sum of a, then one of b. */
AVX2 static __m256 halve(__m256 a, __m256 b)
{
    return _mm256_add_ps(_mm256_shuffle_ps(a, b, 0x44), _mm256_shuffle_ps(a, b, 0xee));
}

/* Four outputs at a time share each load of the taps. */
AVX2 static void decimate(const struct iq *in, size_t step, const struct iq *taps, size_t tap_count,
                          struct iq *out, size_t count)
{
    size_t n = 0;
    for (; n + 4 <= count; n += 4) {
        __m256 real[4] = {{0}}, imaginary[4] = {{0}};
        for (size_t k = 0; k < tap_count; k += 4) {
            __m256 tap = _mm256_loadu_ps((const float *)(taps + k));
            __m256 tap_real = _mm256_moveldup_ps(tap), tap_imaginary = _mm256_movehdup_ps(tap);
#pragma GCC unroll 4
            for (size_t m = 0; m < 4; m++) {
                __m256 samples = _mm256_loadu_ps((const float *)(in + (n + m) * step + k));
                real[m] = _mm256_fmadd_ps(samples, tap_real, real[m]);
                imaginary[m] = _mm256_fmadd_ps(samples, tap_imaginary, imaginary[m]);
            }
        }
        __m256 first = complex_products(halve(real[0], real[1]), halve(imaginary[0], imaginary[1]));
        __m256 last = complex_products(halve(real[2], real[3]), halve(imaginary[2], imaginary[3]));
        _mm256_storeu_ps((float *)(out + n),
                         _mm256_add_ps(_mm256_permute2f128_ps(first, last, 0x20),
                                       _mm256_permute2f128_ps(first, last, 0x31)));
    }
    _mm256_zeroupper();
    kernels_plain.decimate(in + n * step, step, taps, tap_count, out + n, count - n);
}

const struct kernels kernels_avx2 = {"avx2", scale_cu8, add_power, decimate};
#endif
