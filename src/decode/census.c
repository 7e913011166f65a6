#include "decode/census.h"

#include "decode/timing.h"

#include <string.h>

/* A float's exponent and the top three bits of its fraction are a logarithm in eighths. */
static unsigned bin_of(float duration_us)
{
    uint32_t pattern;
    duration_us = duration_us > 8 ? duration_us : 8;
    memcpy(&pattern, &duration_us, sizeof pattern);
    return MIN_OF((pattern >> 20) - (127 + 3) * 8, CENSUS_BINS - 1);
}

void census_take(struct census *census, const struct pulse_train *train)
{
    *census = (struct census){.blur_us = train->blur_us};
    for (size_t i = 0; i < train->count; i++) {
        const struct pulse *pulse = &train->pulses[i];
        census->marks_below[bin_of(pulse->mark_us) + 1]++;
        census->periods_below[bin_of(pulse->mark_us + pulse->gap_us) + 1]++;
    }
    for (unsigned i = 0; i < CENSUS_BINS; i++) {
        census->marks_below[i + 1] += census->marks_below[i];
        census->periods_below[i + 1] += census->periods_below[i];
    }
}

static unsigned count_between(const uint32_t *below, float least_us, float most_us)
{
    return below[bin_of(most_us) + 1] - below[bin_of(least_us)];
}

bool census_admits(const struct census *census, const struct timing *timing, unsigned frame_bits)
{
    struct clock_range clocks = timing_clocks(timing);
    if (timing->coding == CODING_PCM) {
        float cell_us = timing->short_us;
        return count_between(census->periods_below, 1.7f * cell_us * clocks.least,
                             6 * cell_us * clocks.most) >= MIN_OF(frame_bits / 6, 8);
    }
    if (timing->short_rest_us <= 0)
        return true;
    struct shape a = timing_shape(timing, false), b = timing_shape(timing, true);
    float slack_us = MARK_BIAS_MOST_US + census->blur_us / 2;
    unsigned needed = frame_bits / 2;
    return count_between(census->periods_below,
                         MIN_OF(a.period_us, b.period_us) * clocks.least * 0.95f,
                         MAX_OF(a.period_us, b.period_us) * clocks.most * 1.05f) >= needed &&
           count_between(census->marks_below,
                         MIN_OF(a.mark_us, b.mark_us) * clocks.least - slack_us,
                         MAX_OF(a.mark_us, b.mark_us) * clocks.most + slack_us) >= needed;
}
