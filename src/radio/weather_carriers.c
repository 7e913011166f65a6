#include "weather_carriers.h"

#include <math.h>
#include <stdlib.h>

/* Under a parabola that spans a whole FM signal, the power peaks at the signal's centre of gravity,
 * and that is the carrier however it is modulated. */
#define WINDOW_REACH_HZ 9000
#define GRID_BINS 4
#define LEAST_PEAK_RATIO 1.25f /* over the floor; a station worth hearing has 2 */
#define SAME_CARRIER_HZ 6000
#define RETUNE_HZ 500 /* retuning clicks faintly, and a smaller error costs nothing */
#define MOST_POINTS (CARRIERS_MOST_BINS / GRID_BINS)

struct peak {
    long bin;
    float height;
};

static float weighted_power(const struct carrier_search *search, long center)
{
    long reach = lround(WINDOW_REACH_HZ / search->bin_hz);
    long from = MAX_OF(center - reach, 0), to = MIN_OF(center + reach, (long)search->bin_count - 1);
    float sum = 0, weights = 0;
    for (long bin = from; bin <= to; bin += 1) {
        float weight = (float)(reach * reach - (bin - center) * (bin - center));
        sum += weight * search->power[bin];
        weights += weight;
    }
    return sum / weights;
}

static int highest_first(const void *a, const void *b)
{
    float first = ((const struct peak *)a)->height, second = ((const struct peak *)b)->height;
    return (first < second) - (first > second);
}

static size_t find_peaks(const struct carrier_search *search, struct peak peaks[WEATHER_CHANNELS])
{
    struct peak points[MOST_POINTS];
    bool is_summit[MOST_POINTS];
    size_t count = search->bin_count / GRID_BINS, found = 0;
    for (size_t i = 0; i < count; i++)
        points[i] = (struct peak){(long)i * GRID_BINS, weighted_power(search, (long)i * GRID_BINS)};
    for (size_t i = 0; i < count; i++)
        is_summit[i] = i > 0 && i + 1 < count && points[i].height > points[i - 1].height &&
                       points[i].height >= points[i + 1].height;
    qsort(points, count, sizeof *points, highest_first);
    float least = LEAST_PEAK_RATIO * points[count * 7 / 8].height;
    for (size_t i = 0; i < count && points[i].height > least && found < search->tuner_count; i++) {
        bool is_new = is_summit[points[i].bin / GRID_BINS];
        for (size_t j = 0; j < found; j++)
            is_new &= (double)labs(points[i].bin - peaks[j].bin) * search->bin_hz > WINDOW_REACH_HZ;
        if (is_new)
            peaks[found++] = points[i];
    }
    return found;
}

/* The free tuner nearest to a bin, if it is within reach; else tuner_count. */
static size_t nearest_free(const struct carrier_search *search, const long tuned_bins[],
                           const bool is_taken[], long bin, double reach_hz)
{
    size_t nearest = search->tuner_count;
    for (size_t tuner = 0; tuner < search->tuner_count; tuner++) {
        double distance_hz = (double)labs(tuned_bins[tuner] - bin) * search->bin_hz;
        if (!is_taken[tuner] && distance_hz < reach_hz) {
            reach_hz = distance_hz;
            nearest = tuner;
        }
    }
    return nearest;
}

static void tune(const struct carrier_search *search, long *tuned_bin, long bin)
{
    if ((double)labs(*tuned_bin - bin) * search->bin_hz > RETUNE_HZ)
        *tuned_bin = bin;
}

void weather_carriers_assign(const struct carrier_search *search, long tuned_bins[])
{
    struct peak peaks[WEATHER_CHANNELS];
    size_t count = find_peaks(search, peaks);
    bool is_taken[WEATHER_CHANNELS] = {0}, is_served[WEATHER_CHANNELS] = {0};
    static const double reaches_hz[] = {SAME_CARRIER_HZ, INFINITY};
    for (size_t round = 0; round < COUNT_OF(reaches_hz); round++) {
        for (size_t i = 0; i < count; i++) {
            size_t tuner =
                nearest_free(search, tuned_bins, is_taken, peaks[i].bin, reaches_hz[round]);
            if (is_served[i] || tuner == search->tuner_count)
                continue;
            is_served[i] = is_taken[tuner] = true;
            tune(search, &tuned_bins[tuner], peaks[i].bin);
        }
    }
    for (size_t tuner = 0; tuner < search->tuner_count; tuner++)
        if (!is_taken[tuner])
            tuned_bins[tuner] = lround(search->first_channel_bin +
                                       (double)tuner * WEATHER_CHANNEL_SPACING_HZ / search->bin_hz);
}
