#include "kernel_forms.h"

#ifdef HAVE_NEON_KERNELS
#include <arm_neon.h>

static void scale_four(uint16x4_t halves, const float *gains, float *out)
{
    float32x4_t centred = vsubq_f32(vcvtq_f32_u32(vmovl_u16(halves)), vdupq_n_f32(127.5f));
    vst1q_f32(out, vmulq_f32(centred, vld1q_f32(gains)));
}

static void scale_cu8(const uint8_t *bytes, const float *gains, float *out, size_t count)
{
    size_t n = 0;
    for (; n + 8 <= count; n += 8) {
        uint16x8_t halves = vmovl_u8(vld1_u8(bytes + n));
        scale_four(vget_low_u16(halves), gains + n, out + n);
        scale_four(vget_high_u16(halves), gains + n + 4, out + n + 4);
    }
    kernels_plain.scale_cu8(bytes + n, gains + n, out + n, count - n);
}

static void add_power(const struct iq *spectra, size_t frames, size_t bins, float *sums)
{
    for (size_t bin = 0; bin < bins; bin += 4) {
        float32x4_t real = vld1q_f32(sums + bin), imaginary = vdupq_n_f32(0);
        for (size_t frame = 0; frame < frames; frame++) {
            float32x4x2_t values = vld2q_f32((const float *)(spectra + frame * bins + bin));
            real = vmlaq_f32(real, values.val[0], values.val[0]);
            imaginary = vmlaq_f32(imaginary, values.val[1], values.val[1]);
        }
        vst1q_f32(sums + bin, vaddq_f32(real, imaginary));
    }
}

static float32x2_t halve(float32x4_t lanes)
{
    return vadd_f32(vget_low_f32(lanes), vget_high_f32(lanes));
}

static void decimate(const struct iq *in, size_t step, const struct iq *taps, size_t tap_count,
                     struct iq *out, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        float32x4_t ii = vdupq_n_f32(0), qq = ii, iq = ii, qi = ii;
        for (size_t k = 0; k < tap_count; k += 4) {
            float32x4x2_t samples = vld2q_f32((const float *)(in + n * step + k));
            float32x4x2_t tap = vld2q_f32((const float *)(taps + k));
            ii = vmlaq_f32(ii, samples.val[0], tap.val[0]);
            qq = vmlaq_f32(qq, samples.val[1], tap.val[1]);
            iq = vmlaq_f32(iq, samples.val[0], tap.val[1]);
            qi = vmlaq_f32(qi, samples.val[1], tap.val[0]);
        }
        vst1_f32((float *)(out + n), vpadd_f32(halve(vsubq_f32(ii, qq)), halve(vaddq_f32(iq, qi))));
    }
}

const struct kernels kernels_neon = {"neon", scale_cu8, add_power, decimate};
#endif
