#include "edges.h"

#include "series.h"

#include <math.h>

#define HYSTERESIS_NATS 1.0f
/* Deeper into a long silence, a mark would be no part of the frames on either side. */
#define REACH_US 6000.0

/* Where the odds last passed through 0 before point n. */
static float crossing_before(const float *nats, size_t n, float sign)
{
    while (n > 0 && sign * nats[n - 1] > 0)
        n--;
    return n == 0 ? 0 : n - nats[n] / (nats[n] - nats[n - 1]);
}

static void add_edge(struct edges *edges, float at, float least_points)
{
    if (edges->count > 0 && at - edges->at[edges->count - 1] < least_points)
        edges->count--;
    else
        edges->at[edges->count++] = at;
}

void edges_find(const struct odds *odds, float least_us, struct edges *edges)
{
    const float *nats = odds->nats;
    float least_points = least_us / odds->step_us;
    size_t n = 0;
    edges->count = 0;
    while (edges->count + 2 <= COUNT_OF(edges->at)) {
        while (n < odds->count && nats[n] <= HYSTERESIS_NATS)
            n++;
        if (n == odds->count)
            break;
        add_edge(edges, crossing_before(nats, n, 1), least_points);
        while (n < odds->count && nats[n] >= -HYSTERESIS_NATS)
            n++;
        add_edge(edges, n == odds->count ? n : crossing_before(nats, n, -1), least_points);
    }
}

static float least_between(const struct odds *odds, size_t first, size_t last, bool is_mark)
{
    return is_mark ? series_least(odds->nats + first, last - first + 1)
                   : -series_most(odds->nats + first, last - first + 1);
}

static float sureness(const struct odds *odds, float from, float to, bool is_mark)
{
    float margin = fminf(0.6f * odds->blur_us / odds->step_us, (to - from) / 2);
    size_t first = MIN_OF((size_t)(from + margin + 0.5f), odds->count - 1);
    size_t last = CLAMP((size_t)(to - margin + 0.5f), first, odds->count - 1);
    size_t reach = (size_t)(REACH_US / odds->step_us);
    float least = last - first <= 2 * reach
                      ? least_between(odds, first, last, is_mark)
                      : fminf(least_between(odds, first, first + reach, is_mark),
                              least_between(odds, last - reach, last, is_mark));
    return CLAMP(least, 0, PULSE_SURE);
}

float edges_opening_sureness(const struct edges *edges, const struct odds *odds)
{
    float rise = edges->at[0];
    return fmaxf(sureness(odds, fmaxf(rise - REACH_US / odds->step_us, 0), rise, false), 0.1f);
}

size_t edges_to_pulses(const struct edges *edges, const struct odds *odds, struct pulse *pulses)
{
    for (size_t n = 0; n < edges->count; n += 2) {
        float rise = edges->at[n], fall = edges->at[n + 1];
        float next = n + 2 < edges->count ? edges->at[n + 2] : odds->count;
        pulses[n / 2] =
            (struct pulse){(fall - rise) * odds->step_us, (next - fall) * odds->step_us,
                           sureness(odds, rise, fall, true), sureness(odds, fall, next, false)};
    }
    return edges->count / 2;
}
