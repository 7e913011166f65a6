#include "ring.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Some programs write floats on the scale of 16-bit samples. Beyond it lies only damage, whose
 * powers would overflow. */
#define FLOAT_MOST 65536.0f
#define COPY_RUN_SAMPLES 256

bool ring_init(struct ring *ring, enum sample_format format, size_t capacity)
{
    *ring =
        (struct ring){kernels_fastest(), format, calloc(capacity, sample_bytes(format)), capacity};
    return ring->bytes != NULL;
}

void ring_release(struct ring *ring)
{
    free(ring->bytes);
}

/* Signed bytes are kept as unsigned ones, and floats without their NaNs and infinities. */
static void store(struct ring *ring, size_t at, const uint8_t *samples, size_t count)
{
    uint8_t *kept = ring->bytes + at * sample_bytes(ring->format);
    memcpy(kept, samples, count * sample_bytes(ring->format));
    if (ring->format == SAMPLES_CS8) {
        for (size_t n = 0; n < 2 * count; n++)
            kept[n] ^= 0x80;
    } else if (ring->format == SAMPLES_CF32) {
        float *values = (void *)kept;
        for (size_t n = 0; n < 2 * count; n++)
            values[n] = fabsf(values[n]) <= FLOAT_MOST ? values[n] : 0;
    }
}

void ring_write(struct ring *ring, const void *samples, size_t count)
{
    size_t at = ring->end % ring->capacity, before_wrap = MIN_OF(count, ring->capacity - at);
    store(ring, at, samples, before_wrap);
    store(ring, 0, (const uint8_t *)samples + before_wrap * sample_bytes(ring->format),
          count - before_wrap);
    ring->end += count;
}

int64_t ring_oldest(const struct ring *ring)
{
    return MAX_OF(0, ring->end - (int64_t)ring->capacity);
}

float ring_full_scale(const struct ring *ring)
{
    return ring->format == SAMPLES_CF32 ? 1 : ring->format == SAMPLES_CS16 ? 32767 : 127.5f;
}

float ring_least_noise(const struct ring *ring)
{
    float step = sample_bytes(ring->format) == 2 ? 1 : ring_full_scale(ring) / 32767;
    return step * step / (ring->format == SAMPLES_CF32 ? 600 : 6);
}

static void load(const struct ring *ring, size_t at, size_t count, const float *restrict gains,
                 float *restrict out)
{
    const void *kept = ring->bytes + at * sample_bytes(ring->format);
    if (ring->format == SAMPLES_CF32) {
        for (size_t n = 0; n < 2 * count; n++)
            out[n] = ((const float *)kept)[n] * gains[n];
    } else if (ring->format == SAMPLES_CS16) {
        for (size_t n = 0; n < 2 * count; n++)
            out[n] = ((const int16_t *)kept)[n] * gains[n];
    } else {
        ring->kernels->scale_cu8(kept, gains, out, 2 * count);
    }
}

void ring_read(const struct ring *ring, int64_t first, size_t count, const float *gains,
               struct iq *out)
{
    int64_t from = MAX_OF(first, ring_oldest(ring)), to = MIN_OF(first + (int64_t)count, ring->end);
    if (to - from < (int64_t)count)
        memset(out, 0, count * sizeof *out);
    while (from < to) {
        size_t at = from % ring->capacity, run = MIN_OF((size_t)(to - from), ring->capacity - at);
        load(ring, at, run, gains + 2 * (from - first), (float *)(out + (from - first)));
        from += run;
    }
}

void ring_copy_cu8(const struct ring *ring, int64_t first, size_t count, uint8_t *cu8)
{
    float gains[2 * COPY_RUN_SAMPLES], values[2 * COPY_RUN_SAMPLES];
    for (size_t n = 0; n < COUNT_OF(gains); n++)
        gains[n] = 127.5f / ring_full_scale(ring);
    for (size_t done = 0, run; done < count; done += run) {
        run = MIN_OF(COPY_RUN_SAMPLES, count - done);
        ring_read(ring, first + done, run, gains, (struct iq *)values);
        for (size_t n = 0; n < 2 * run; n++)
            cu8[2 * done + n] = (uint8_t)CLAMP(values[n] + 128, 0, 255);
    }
}
