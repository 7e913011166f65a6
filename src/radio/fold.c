#include "fold.h"

#include "series.h"

#include <math.h>
#include <string.h>

/* No frame is shorter. */
#define PERIOD_LEAST_US 12000.0
/* Structure slower than this, such as the burst's own beginning and end, says nothing of frames. */
#define SLOWEST_US 16000.0
#define PERIOD_SIGMAS 4.5f
#define RIVAL_SHARE 0.7f
/* A spark counts as no more than a clear mark. */
#define LEVEL_MOST 6.0f
#define COPIES_LEAST 1.55f

static float excess(const struct envelope *envelope, size_t n)
{
    return MIN_OF(envelope->level[n], LEVEL_MOST) - envelope->off;
}

/* Leaves the autocorrelation of every `step` points in the real parts of `fourier->out`. */
static void correlate(const struct envelope *envelope, const struct fourier *fourier, size_t step)
{
    size_t count = envelope->count / step, size = fourier->size;
    for (size_t n = 0; n < count; n++) {
        float sum = 0;
        for (size_t k = n * step; k < (n + 1) * step; k++) {
            float level = MIN_OF(envelope->level[k], LEVEL_MOST);
            sum += level * level;
        }
        fourier->in[n] = (struct iq){sum / step - 1, 0};
    }
    memset(fourier->in + count, 0, (size - count) * sizeof(struct iq));
    fourier_run(fourier);
    size_t slow = (size_t)(size * step * envelope->step_us / SLOWEST_US);
    for (size_t n = 0; n < size; n++)
        fourier->in[n] = (struct iq){MIN_OF(n, size - n) < slow ? 0 : iq_power(fourier->out[n]), 0};
    fourier_run(fourier);
}

static float peak_between(const struct iq *lags, size_t lag)
{
    float before = lags[lag - 1].i, at = lags[lag].i, after = lags[lag + 1].i;
    float curve = 2 * at - before - after;
    return lag + (curve > 0 ? CLAMP((after - before) / (2 * curve), -0.5f, 0.5f) : 0);
}

/* The peaks at multiples of a period tell it more exactly. */
static float refine(const struct iq *lags, size_t count, size_t lag)
{
    float period = peak_between(lags, lag);
    for (size_t times = 2; times * period + 3 < count; times *= 2) {
        size_t near = (size_t)(times * period + 0.5f), best = near;
        for (size_t other = near - 1; other <= near + 1; other++)
            if (lags[other].i > lags[best].i)
                best = other;
        if (lags[best].i < 0.35f * lags[lag].i)
            break;
        period = peak_between(lags, best) / times;
    }
    return period;
}

size_t fold_periods(const struct envelope *envelope, const struct fourier *fourier,
                    float periods[FOLD_PERIODS_MOST])
{
    /* The longest period is half of the burst, so a third of the points is padding enough. */
    size_t step = MAX_OF((size_t)(envelope->blur_us / envelope->step_us / 3),
                         envelope->count / (fourier->size * 3 / 5) + 1);
    size_t count = envelope->count / step, least = PERIOD_LEAST_US / envelope->step_us / step;
    size_t most = count * 3 / 5, found = 0, best[FOLD_PERIODS_MOST + 1];
    if (least + 2 >= most)
        return 0;
    correlate(envelope, fourier, step);
    const struct iq *lags = fourier->out;
    /* Noise alone gives lags whose spread is the variance over the root of the independent points.
     */
    float independent = count * step * envelope->step_us / envelope->blur_us;
    float threshold = PERIOD_SIGMAS * lags[0].i / sqrtf(1.5f * independent);
    float merits[FOLD_PERIODS_MOST + 1];
    for (size_t lag = least; lag < most; lag++) {
        if (lags[lag].i < threshold || lags[lag].i < lags[lag - 1].i ||
            lags[lag].i <= lags[lag + 1].i)
            continue;
        /* A short lag has more of the burst to agree with, and the bits' own rhythm to help it. */
        float merit = lags[lag].i / sqrtf(1 - (float)lag / count);
        size_t place = found;
        for (; place > 0 && merits[place - 1] < merit; place--) {
            merits[place] = merits[place - 1];
            best[place] = best[place - 1];
        }
        merits[place] = merit;
        best[place] = lag;
        found = MIN_OF(found + 1, FOLD_PERIODS_MOST);
    }
    while (found > 0 && merits[found - 1] < RIVAL_SHARE * merits[0])
        found--;
    for (size_t n = 0; n < found; n++)
        periods[n] = refine(lags, most, best[n]) * step;
    return found;
}

/* The part of stretch `n` that lies within the fold, as positions in the period. */
static void stretch_span(const struct fold *fold, size_t n, size_t *from, size_t *to)
{
    size_t start = fold->starts[n];
    *from = MIN_OF(fold->first - MIN_OF(fold->first, start), fold->period);
    *to = MAX_OF(MIN_OF(fold->end - MIN_OF(fold->end, start), fold->period), *from);
}

static void add_stretch(const struct fold *fold, const struct envelope *envelope, size_t n,
                        float sign, float *restrict sums)
{
    size_t from, to;
    stretch_span(fold, n, &from, &to);
    for (size_t at = from; at < to; at++)
        sums[at] += sign * excess(envelope, fold->starts[n] + at);
}

static void add_up(const struct fold *fold, const struct envelope *envelope, float *sums)
{
    memset(sums, 0, fold->period * sizeof(float));
    for (size_t n = 0; n < fold->count; n++)
        add_stretch(fold, envelope, n, 1, sums);
}

/* The run of points that agrees best with the sum of the other copies. */
static void find_extent(struct fold *fold, const struct envelope *envelope, const float *sums)
{
    float agreement = 0, size = 0;
    for (int pass = 0; pass < 2; pass++) {
        float run = 0, best = 0, expected = 0.5f * agreement / fmaxf(size, 1e-9f);
        size_t run_first = 0, first = 0, end = 0;
        for (size_t n = 0; n < fold->count; n++) {
            size_t start = fold->starts[n], to = MIN_OF(fold->period, envelope->count - start);
            for (size_t at = 0; at < to; at++) {
                bool is_in_sum = start + at >= fold->first && start + at < fold->end;
                float own = excess(envelope, start + at);
                float others = fmaxf(sums[at] - (is_in_sum ? own : 0), 0);
                float weight = others * others;
                agreement += pass == 0 && is_in_sum ? own * weight : 0;
                size += pass == 0 && is_in_sum ? others * weight : 0;
                run += weight * (own - expected * others);
                if (run <= 0)
                    run = 0, run_first = start + at + 1;
                else if (run > best)
                    best = run, first = run_first, end = start + at + 1;
            }
        }
        if (pass == 1)
            fold->first = first, fold->end = end;
    }
}

/* A cheap clock does not keep its period exactly. */
static void shift_stretches(struct fold *fold, const struct envelope *envelope, float *sums)
{
    ptrdiff_t reach = (ptrdiff_t)(envelope->blur_us / envelope->step_us);
    ptrdiff_t stride = MAX_OF(reach / 4, 1);
    for (size_t n = 0; n < fold->count; n++) {
        size_t from, to, start = fold->starts[n], best = start;
        stretch_span(fold, n, &from, &to);
        if (to - from < fold->period / 2 || start < (size_t)reach ||
            start + to + reach > envelope->count)
            continue;
        add_stretch(fold, envelope, n, -1, sums);
        const float *level = envelope->level + start + from;
        float most = series_dot(level, sums + from, to - from);
        for (ptrdiff_t shift = -reach; shift <= reach; shift += stride) {
            float agreement = series_dot(level + shift, sums + from, to - from);
            if (agreement > most)
                most = agreement, best = start + shift;
        }
        fold->starts[n] = best;
        add_stretch(fold, envelope, n, 1, sums);
    }
}

bool fold_align(const struct envelope *envelope, float period, float *scratch, struct fold *fold)
{
    *fold = (struct fold){.period = (size_t)(period + 0.5f), .end = envelope->count};
    for (; fold->count < FOLD_COPIES_MOST && fold->count * period + 1 < envelope->count;
         fold->count++)
        fold->starts[fold->count] = (size_t)(fold->count * period + 0.5f);
    for (int round = 0; round < 2; round++) {
        add_up(fold, envelope, scratch);
        if (round > 0 || fold->count > 4)
            shift_stretches(fold, envelope, scratch);
        find_extent(fold, envelope, scratch);
        if (fold->end - fold->first < COPIES_LEAST * period)
            return false;
    }
    /* The first and last marks are whole only with the slopes about them. */
    size_t slope = (size_t)(2 * envelope->blur_us / envelope->step_us);
    fold->first -= MIN_OF(fold->first, slope);
    fold->end = MIN_OF(fold->end + slope, envelope->count);
    fold->copies = (unsigned)((fold->end - fold->first) / period + 0.5f);
    return true;
}

void fold_apply(const struct fold *fold, struct envelope *envelope, size_t room, float *scratch)
{
    size_t period = fold->period, origin = 0;
    float *sums = scratch, *counts = scratch + period;
    add_up(fold, envelope, sums);
    memset(counts, 0, period * sizeof(float));
    for (size_t n = 0; n < fold->count; n++) {
        size_t from, to;
        stretch_span(fold, n, &from, &to);
        for (size_t at = from; at < to; at++)
            counts[at]++;
        if (fold->starts[n] <= fold->first)
            origin = fold->first - fold->starts[n];
    }
    float copies = fold->copies;
    for (size_t at = 0; at < period; at++)
        sums[at] = envelope->off + sums[at] / MAX_OF(counts[at], copies - 0.5f);
    size_t length = MIN_OF(period * 9 / 4, room);
    for (size_t n = 0, at = origin % period; n < length; n++, at = at + 1 == period ? 0 : at + 1)
        envelope->level[n] = sums[at];
    envelope->count = length;
    envelope->first_us += fold->first * envelope->step_us;
    envelope->spread /= sqrtf(copies);
}
