/* The last seconds of samples, kept as they came, for bursts to be taken from. */
#ifndef RADIO_RING_H
#define RADIO_RING_H

#include "base/common.h"
#include "model/samples.h"
#include "radio/kernels.h"

struct ring {
    const struct kernels *kernels;
    enum sample_format format;
    uint8_t *bytes;
    size_t capacity; /* in samples */
    int64_t end;     /* the count of samples written; setting it to 0 empties the ring */
};

bool ring_init(struct ring *ring, enum sample_format format, size_t capacity);
void ring_release(struct ring *ring);

/* `count` is `capacity` at most. */
void ring_write(struct ring *ring, const void *samples, size_t count);
int64_t ring_oldest(const struct ring *ring);

/* The value of a sample at full scale, and the power of the noise that its rounding makes. */
float ring_full_scale(const struct ring *ring);
float ring_least_noise(const struct ring *ring);

/* Gives samples times `gains`, which has a factor for each I and Q. What is not held reads as 0. */
void ring_read(const struct ring *ring, int64_t first, size_t count, const float *gains,
               struct iq *out);
void ring_copy_cu8(const struct ring *ring, int64_t first, size_t count, uint8_t *cu8);

#endif
