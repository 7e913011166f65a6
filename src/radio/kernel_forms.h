/* The forms that this build holds. */
#ifndef RADIO_KERNEL_FORMS_H
#define RADIO_KERNEL_FORMS_H

#include "radio/kernels.h"

#if defined(__x86_64__)
#define HAVE_X86_KERNELS
extern const struct kernels kernels_avx2, kernels_sse2;
#elif defined(__ARM_NEON)
#define HAVE_NEON_KERNELS
extern const struct kernels kernels_neon;
#endif

#endif
