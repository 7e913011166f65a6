#include "envelope.h"

#include "channel.h"
#include "series.h"

#include <math.h>

/* Of the amplitude of noise with a power of 1. */
#define RAYLEIGH_MEAN 0.886f
#define RAYLEIGH_SPREAD 0.463f
/* The channel's own filter is as long as a boxcar of so many points. */
#define CHANNEL_BLUR_POINTS 2.2f

#define WINDOW_US 2000.0
#define STANDS_OUT_SPREADS 3.8f
/* A level is that of the 4th highest window within 32 ms, so a spark or two do not set it. */
#define LOCAL_REACH_WINDOWS 16
#define LOCAL_RANK 4
/* Above this, a level can be told from a few pulses. */
#define PLAIN_SPREADS 13.0f
#define QUIET_PROBES 512

void envelope_integrate(struct iq *points, size_t count)
{
    struct iq sum = {0, 0};
    for (size_t n = 0; n < count; n++)
        points[n] = sum = (struct iq){sum.i + points[n].i, sum.q + points[n].q};
}

void envelope_coherent(struct envelope *envelope, const struct iq *restrict sums, size_t width)
{
    float *restrict level = envelope->level;
    size_t count = envelope->count, before = MIN_OF(width / 2 + 1, count);
    size_t inside = count > width ? count - width : 0;
    float scale = 1 / channel_sum_noise(width);
    for (size_t n = 0; n < before; n++)
        level[n] = RAYLEIGH_MEAN;
    for (size_t n = 0; n < inside; n++) {
        float i = sums[n + width].i - sums[n].i, q = sums[n + width].q - sums[n].q;
        level[n + before] = sqrtf((i * i + q * q) * scale);
    }
    for (size_t n = before + inside; n < count; n++)
        level[n] = RAYLEIGH_MEAN;
    envelope->blur_us = hypotf(width, CHANNEL_BLUR_POINTS) * envelope->step_us;
    envelope->off = RAYLEIGH_MEAN;
    envelope->spread = RAYLEIGH_SPREAD;
}

void envelope_of_powers(struct envelope *envelope, const float *powers, size_t width, float looks)
{
    float *level = envelope->level;
    series_smooth(powers, envelope->count, width, level);
    for (size_t n = 0; n < envelope->count; n++)
        level[n] = sqrtf(level[n] > 0 ? level[n] : 0);
    envelope->blur_us = width * envelope->step_us;
    envelope->off = 1 - (1 - RAYLEIGH_MEAN) / looks;
    envelope->spread = sqrtf(1 - envelope->off * envelope->off);
}

static size_t window_points(const struct envelope *envelope)
{
    return (size_t)ceil(fmax(WINDOW_US, 2 * envelope->blur_us) / envelope->step_us);
}

static size_t window_peaks(const struct envelope *envelope, float *peaks)
{
    size_t length = window_points(envelope), count = 0;
    for (size_t first = 0; first < envelope->count; first += length)
        peaks[count++] =
            series_most(envelope->level + first, MIN_OF(length, envelope->count - first));
    return count;
}

static float ranked_peak(const float *peaks, size_t count)
{
    float top[LOCAL_RANK] = {0};
    for (size_t n = 0; n < count; n++) {
        if (peaks[n] <= top[LOCAL_RANK - 1])
            continue;
        size_t place = LOCAL_RANK - 1;
        for (; place > 0 && top[place - 1] < peaks[n]; place--)
            top[place] = top[place - 1];
        top[place] = peaks[n];
    }
    return top[LOCAL_RANK - 1];
}

/* A carrier beside the burst, or a receiver that turns its gain up in the gaps, fills them. */
static void measure_gaps(struct envelope *envelope, float *scratch)
{
    size_t stride = envelope->count / QUIET_PROBES + 1, count = 0;
    float middle = (envelope->on + envelope->off) / 2, sum = 0, squares = 0;
    for (size_t n = 0; n < envelope->count; n += stride)
        if (envelope->level[n] < middle)
            scratch[count++] = envelope->level[n];
    if (count < 16 || series_quantile(scratch, count, 0.3f) < envelope->off + envelope->spread / 2)
        return;
    float most = series_quantile(scratch, count, 0.8f);
    size_t kept = 0;
    for (size_t n = 0; n < count; n++) {
        if (scratch[n] <= most) {
            sum += scratch[n];
            squares += scratch[n] * scratch[n];
            kept++;
        }
    }
    /* Leaving out the top fifth, which holds the slopes of the marks, lowers both figures. */
    float mean = sum / kept, spread = 1.45f * sqrtf(fmaxf(squares / kept - mean * mean, 0));
    envelope->spread = fmaxf(spread, envelope->spread);
    envelope->off = mean + 0.35f * envelope->spread;
}

void envelope_measure(struct envelope *envelope, float *scratch)
{
    size_t windows = window_peaks(envelope, scratch), count = 0;
    float least = fmaxf(envelope->off + STANDS_OUT_SPREADS * envelope->spread,
                        ranked_peak(scratch, windows) / 2.5f);
    for (size_t n = 0; n < windows; n++)
        if (scratch[n] > least)
            scratch[count++] = scratch[n];
    envelope->on = 0;
    if (count < LOCAL_RANK)
        return;
    /* The noise adds to a peak. */
    envelope->on = series_quantile(scratch, count, 0.5f) - envelope->spread;
    measure_gaps(envelope, scratch);
}

float envelope_clarity(const struct envelope *envelope)
{
    if (envelope->on <= envelope->off)
        return 0;
    return RAYLEIGH_MEAN + RAYLEIGH_SPREAD * (envelope->on - envelope->off) / envelope->spread;
}

void envelope_odds(const struct envelope *envelope, float *scratch, struct odds *odds)
{
    *odds = (struct odds){odds->nats, envelope->count, envelope->first_us, envelope->step_us,
                          envelope->blur_us};
    size_t length = window_points(envelope), windows = window_peaks(envelope, scratch);
    float off = envelope->off, spread = envelope->spread, plain = off + PLAIN_SPREADS * spread;
    /* A strong burst may fade, or share its channel with a weaker one, so its level is followed. */
    float least = fminf(envelope->on, fmaxf(plain, envelope->on / 4));
    for (size_t window = 0; window < windows; window++) {
        float on = least;
        if (envelope->on > plain) {
            size_t low = window - MIN_OF(window, LOCAL_REACH_WINDOWS);
            size_t high = MIN_OF(window + LOCAL_REACH_WINDOWS + 1, windows);
            on = fmaxf(least, ranked_peak(scratch + low, high - low) - 3 * spread);
        }
        /* The slope of the ratio of Rice's density to Rayleigh's, where the two meet. */
        float middle = (on + off) / 2, slope = (on - off) / (1.9f * spread * spread);
        size_t end = MIN_OF((window + 1) * length, envelope->count);
        for (size_t n = window * length; n < end; n++)
            odds->nats[n] = slope * (envelope->level[n] - middle);
    }
}
