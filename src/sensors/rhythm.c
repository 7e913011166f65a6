#include "rhythm.h"

#include <math.h>
#include <string.h>

/* Cheap clocks wander, and some sensors dither their period to avoid collisions. */
#define JITTER_SHARE 0.2

unsigned rhythm_missed(int64_t period_ms, int64_t gap_ms)
{
    if (period_ms <= 0 || gap_ms < period_ms)
        return 0;
    return (unsigned)MIN_OF((gap_ms + period_ms / 2) / period_ms - 1, INT32_MAX);
}

/* The period that most gaps are multiples of, near `guess_ms`, or 0. */
static int64_t fit_period_ms(const int32_t *gaps_ms, size_t count, double guess_ms)
{
    double sum_ms = 0;
    double periods = 0;
    size_t fitting = 0;
    size_t single = 0;
    for (size_t i = 0; i < count; i++) {
        double ratio = gaps_ms[i] / guess_ms;
        double whole = (double)(int64_t)(ratio + 0.5);
        if (whole >= 1 && fabs(ratio - whole) <= JITTER_SHARE + 0.02 * (whole - 1)) {
            sum_ms += gaps_ms[i];
            periods += whole;
            fitting++;
            single += whole == 1;
        }
    }
    return 4 * fitting >= 3 * count && 8 * single >= count ? (int64_t)(sum_ms / periods + 0.5) : 0;
}

static void estimate(struct rhythm *rhythm)
{
    int32_t sorted_ms[RHYTHM_GAPS] = {0};
    for (size_t i = 0; i < rhythm->count; i++) {
        size_t at = i;
        for (; at > 0 && sorted_ms[at - 1] > rhythm->gaps_ms[i]; at--)
            sorted_ms[at] = sorted_ms[at - 1];
        sorted_ms[at] = rhythm->gaps_ms[i];
    }
    size_t middle = (rhythm->count - 1) / 2;
    rhythm->period_ms = 0;
    for (size_t i = 0; i <= middle && rhythm->period_ms == 0; i++)
        rhythm->period_ms = fit_period_ms(sorted_ms, rhythm->count, sorted_ms[i]);
    if (rhythm->period_ms == 0)
        rhythm->period_ms = sorted_ms[middle];
    /* Two long gaps running mean that the sensor has slowed down; one is an outage. */
    int64_t lately_ms = MIN_OF(rhythm->gaps_ms[0], rhythm->gaps_ms[rhythm->count > 1]);
    rhythm->usual_gap_ms = MAX_OF(sorted_ms[3 * (rhythm->count - 1) / 4], lately_ms);
}

unsigned rhythm_learn(struct rhythm *rhythm, int64_t gap_ms)
{
    rhythm->count = MIN_OF(rhythm->count + 1, RHYTHM_GAPS);
    memmove(&rhythm->gaps_ms[1], &rhythm->gaps_ms[0], (rhythm->count - 1) * sizeof(int32_t));
    rhythm->gaps_ms[0] = (int32_t)CLAMP(gap_ms, 1, INT32_MAX);
    estimate(rhythm);
    return rhythm_missed(rhythm->period_ms, gap_ms);
}

double rhythm_reception_pct(const struct rhythm *rhythm, int64_t period_ms, int64_t silence_ms)
{
    if (period_ms <= 0)
        return NAN;
    double heard = (double)rhythm->count + 1;
    double missed = rhythm_missed(period_ms, silence_ms);
    for (size_t i = 0; i < rhythm->count; i++)
        missed += rhythm_missed(period_ms, rhythm->gaps_ms[i]);
    return 100 * heard / (heard + missed);
}
