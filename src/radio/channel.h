/* Takes a narrow channel out of the band: filtered, moved to 0 Hz, and at a lower rate. */
#ifndef RADIO_CHANNEL_H
#define RADIO_CHANNEL_H

#include "burst.h"

/* The filter is a Hann window of so many output points, so the noise in points this far apart is
 * independent. It passes a sixth of the output rate either side. */
#define CHANNEL_TAP_POINTS 4

#define NARROW_RATE_HZ 31250.0
#define WIDE_RATE_HZ 125000.0

struct channel {
    size_t staged_samples;
    struct iq *staged, *taps;
    float *ones;
};

/* Point n of a cut is centred on the sample `first + n * step`. */
struct cut {
    int64_t first;
    size_t step, count;
    float carrier_hz; /* NAN follows the burst's own */
};

bool channel_init(struct channel *channel, double rate_hz);
void channel_release(struct channel *channel);

/* Covers the samples from `first` to `end`, or `most_points`, at about `rate_hz`. */
struct cut channel_cut(const struct burst *burst, int64_t first, int64_t end, double rate_hz,
                       size_t most_points);
/* The noise in the result has a power of 1. */
void channel_take(struct channel *channel, const struct burst *burst, const struct cut *cut,
                  struct iq *out);

/* The noise power in the sum of `width` neighbouring points. */
float channel_sum_noise(size_t width);

static inline double cut_step_us(const struct burst *burst, const struct cut *cut)
{
    return cut->step * 1e6 / burst->band->rate_hz;
}

#endif
