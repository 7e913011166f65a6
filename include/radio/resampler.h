/* Changes the rate of mono audio by any ratio. It passes 80 % of the narrower band. */
#ifndef RADIO_RESAMPLER_H
#define RADIO_RESAMPLER_H

#include <stddef.h>

struct resampler;

typedef void resampler_sink(void *context, const float *samples, size_t count);

struct resampler *resampler_new(double from_hz, double to_hz, resampler_sink *sink, void *context);

/* The output does not depend on how the input is cut into blocks, and is not shifted in time.
 * A sample that is not a sane number counts as 0. */
void resampler_feed(struct resampler *resampler, const float *samples, size_t count);

void resampler_free(struct resampler *resampler); /* accepts NULL */

#endif
