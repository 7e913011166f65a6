/* Small statistics on runs of floats. */
#ifndef RADIO_SERIES_H
#define RADIO_SERIES_H

#include "base/common.h"

float series_sum(const float *values, size_t count);
float series_most(const float *values, size_t count); /* -INFINITY of none */
float series_least(const float *values, size_t count);
float series_dot(const float *a, const float *b, size_t count);

/* The value that a `share` of them lie below. It reorders them; `count` is at least 1. */
float series_quantile(float *values, size_t count, float share);

/* The mean of `width` values centred on each; the ends are held. `out` is another array. */
void series_smooth(const float *values, size_t count, size_t width, float *out);

#endif
