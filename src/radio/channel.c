#include "channel.h"

#include "carrier.h"

#include <math.h>
#include <stdlib.h>

#define STAGED_SAMPLES_LEAST 2048

static size_t step_for(double band_rate_hz, double rate_hz)
{
    return (size_t)fmax(1, round(band_rate_hz / rate_hz));
}

bool channel_init(struct channel *channel, double rate_hz)
{
    size_t most_taps = CHANNEL_TAP_POINTS * step_for(rate_hz, NARROW_RATE_HZ);
    size_t staged = MAX_OF(STAGED_SAMPLES_LEAST, 8 * most_taps);
    *channel =
        (struct channel){staged, malloc(staged * sizeof(struct iq)),
                         malloc(most_taps * sizeof(struct iq)), malloc(2 * staged * sizeof(float))};
    for (size_t n = 0; channel->ones && n < 2 * staged; n++)
        channel->ones[n] = 1;
    return channel->staged && channel->taps && channel->ones;
}

void channel_release(struct channel *channel)
{
    free(channel->staged);
    free(channel->taps);
    free(channel->ones);
}

struct cut channel_cut(const struct burst *burst, int64_t first, int64_t end, double rate_hz,
                       size_t most_points)
{
    size_t step = step_for(burst->band->rate_hz, rate_hz), count = MAX_OF(end - first, 0) / step;
    return (struct cut){first, step, MIN_OF(count, most_points), NAN};
}

/* Returns what the taps make of the converter's offset. */
static struct iq design_taps(struct channel *channel, const struct burst *burst, size_t count,
                             double radians_per_sample)
{
    double scale = 1 / sqrt(3.0 / 8 * count * burst->noise), phase = radians_per_sample * count / 2;
    for (size_t n = 0; n < count; n++) {
        float rise = sinf((float)M_PI * (n + 0.5f) / count);
        channel->taps[n] = (struct iq){scale * rise * rise, 0};
    }
    carrier_turn_back(channel->taps, count, -phase, radians_per_sample);
    struct iq sum = {0, 0};
    for (size_t n = 0; n < count; n++) {
        sum.i += channel->taps[n].i;
        sum.q += channel->taps[n].q;
    }
    return iq_times(sum, burst->band->dc);
}

static float carrier_at(const struct burst *burst, const struct cut *cut, int64_t sample)
{
    if (!isnan(cut->carrier_hz))
        return cut->carrier_hz;
    if (!burst->drifts)
        return burst->carrier_hz;
    int64_t inside = CLAMP(sample, burst->first, burst->end - 1) - burst->first;
    return burst->drift_hz[inside / burst->band->block_samples];
}

void channel_take(struct channel *channel, const struct burst *burst, const struct cut *cut,
                  struct iq *out)
{
    const struct ring *ring = burst->band->ring;
    size_t tap_count = CHANNEL_TAP_POINTS * cut->step;
    size_t most = ((channel->staged_samples - tap_count) / cut->step) & ~(size_t)3;
    double phase = 0, radians_per_sample = NAN;
    struct iq offset = {0, 0};
    for (size_t done = 0, count; done < cut->count; done += count) {
        count = MIN_OF(most, cut->count - done);
        int64_t first = cut->first + done * cut->step;
        double wanted =
            carrier_at(burst, cut, first + count * cut->step / 2) * 2 * M_PI / burst->band->rate_hz;
        if (wanted != radians_per_sample)
            offset = design_taps(channel, burst, tap_count, radians_per_sample = wanted);
        ring_read(ring, first - tap_count / 2, (count - 1) * cut->step + tap_count, channel->ones,
                  channel->staged);
        ring->kernels->decimate(channel->staged, cut->step, channel->taps, tap_count, out + done,
                                count);
        for (size_t n = done; n < done + count; n++) {
            out[n].i -= offset.i;
            out[n].q -= offset.q;
        }
        phase = carrier_turn_back(out + done, count, phase, radians_per_sample * cut->step);
    }
}

float channel_sum_noise(size_t width)
{
    /* The Hann window's correlation with itself, moved by quarters of its length. */
    static const float correlation[CHANNEL_TAP_POINTS] = {1, 0.6592f, 0.1667f, 0.0075f};
    float noise = width;
    for (size_t lag = 1; lag < MIN_OF(width, CHANNEL_TAP_POINTS); lag++)
        noise += 2 * (width - lag) * correlation[lag];
    return noise;
}
