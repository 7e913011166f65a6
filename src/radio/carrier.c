#include "carrier.h"

#include "channel.h"

#include <math.h>

#define TURN_RUN 32
#define WINDOW_POINTS 256 /* 8 ms */
#define WINDOWS_MOST 512
/* A sum that stands this far above its noise gives the carrier to within 100 Hz. */
#define LOCK_SIGMAS 14.0f

double carrier_turn_back(struct iq *points, size_t count, double phase, double step)
{
    struct iq turns[TURN_RUN] = {{1, 0}}, stride = {cos(step), -sin(step)};
    for (size_t filled = 1; filled < TURN_RUN; filled *= 2) {
        for (size_t n = 0; n < filled; n++)
            turns[filled + n] = iq_times(turns[n], stride);
        stride = iq_times(stride, stride);
    }
    struct iq base = {1, 0};
    for (size_t done = 0; done < count; done += TURN_RUN) {
        /* Rounding would build up over a long run of products. */
        if (done % (64 * TURN_RUN) == 0)
            base = (struct iq){cos(phase + done * step), -sin(phase + done * step)};
        struct iq *restrict run = points + done;
        size_t length = MIN_OF(TURN_RUN, count - done);
        for (size_t n = 0; n < length; n++)
            run[n] = iq_times(run[n], iq_times(turns[n], base));
        base = iq_times(base, stride);
    }
    return remainder(phase + count * step, 2 * M_PI);
}

struct iq carrier_lag_sum(const struct iq *points, size_t count, size_t lag)
{
    float i = 0, q = 0;
#pragma omp simd reduction(+ : i, q)
    for (size_t n = lag; n < count; n++) {
        i += points[n].i * points[n - lag].i + points[n].q * points[n - lag].q;
        q += points[n].q * points[n - lag].i - points[n].i * points[n - lag].q;
    }
    return (struct iq){i, q};
}

/* Widens the span about a window until its sum is sure, or is that of the whole burst. */
static struct iq sure_sum_about(const struct iq *sums, size_t windows, size_t window,
                                size_t window_points)
{
    struct iq sum = sums[window];
    size_t low = window, high = window + 1;
    for (size_t reach = 1; low > 0 || high < windows; reach *= 2) {
        for (; low > 0 && window - low < reach; low--)
            sum = (struct iq){sum.i + sums[low - 1].i, sum.q + sums[low - 1].q};
        for (; high < windows && high - window <= reach; high++)
            sum = (struct iq){sum.i + sums[high].i, sum.q + sums[high].q};
        /* The noise's products with itself, and with the signal. */
        float size = sqrtf(iq_power(sum)), variance = (high - low) * window_points + 2 * size;
        if (size * size > LOCK_SIGMAS * LOCK_SIGMAS * variance)
            break;
    }
    return sum;
}

float carrier_lock(struct iq *points, size_t count)
{
    const size_t lag = CHANNEL_TAP_POINTS;
    size_t length = MAX_OF(WINDOW_POINTS, count / WINDOWS_MOST + 1);
    size_t windows = (count + length - 1) / length;
    struct iq sums[WINDOWS_MOST], total = {0, 0};
    for (size_t window = 0; window < windows; window++) {
        size_t first = window * length;
        sums[window] = carrier_lag_sum(points + first, MIN_OF(length + lag, count - first), lag);
        total = (struct iq){total.i + sums[window].i, total.q + sums[window].q};
    }
    double phase = 0;
    for (size_t window = 0; window < windows; window++) {
        struct iq sum = sure_sum_about(sums, windows, window, length);
        size_t first = window * length;
        phase = carrier_turn_back(points + first, MIN_OF(length, count - first), phase,
                                  atan2f(sum.q, sum.i) / lag);
    }
    return atan2f(total.q, total.i) / lag;
}
