#include "burst.h"

#include <math.h>

/* A position is trusted when it rests on this much power over the noise. */
#define DRIFT_EVIDENCE 25.0f
#define DRIFT_REACH_BLOCKS 3
#define STEADY_BINS 1.0f

static void follow_drift(struct burst *burst, const struct track *track, int64_t first)
{
    float bin_hz = burst->band->rate_hz / burst->band->bins, mean_bin = track_mean_bin(track);
    float bin = NAN;
    ptrdiff_t count = track->end - track->first, skipped = first - track->first, unknown = 0;
    burst->drifts = false;
    for (ptrdiff_t block = skipped; block < count; block++) {
        float sum = 0, weight = 0;
        ptrdiff_t last = MIN_OF(block + DRIFT_REACH_BLOCKS, count - 1);
        for (ptrdiff_t near = MAX_OF(block - DRIFT_REACH_BLOCKS, 0); near <= last; near++) {
            if (track->path_excess[near] > 0) {
                sum += track->path_excess[near] * track->path_bin[near];
                weight += track->path_excess[near];
            }
        }
        if (weight > fmaxf(DRIFT_EVIDENCE, track->peak_ratio / 8))
            bin = sum / weight;
        unknown += isnan(bin);
        burst->drifts |= fabsf(bin - mean_bin) > STEADY_BINS;
        burst->drift_hz[block - skipped] = bin * bin_hz;
    }
    for (ptrdiff_t block = 0; burst->drifts && block < unknown; block++)
        burst->drift_hz[block] = burst->drift_hz[unknown];
}

/* A weak track has no block that stands out, and keeps the peak that its longer spans gave. */
static void find_peak(struct burst *burst, const struct track *track, int64_t first, int64_t end)
{
    int64_t peak = track->peak_block;
    burst->peak_ratio = track->peak_ratio;
    if (peak < first || peak >= end) {
        peak = (first + end) / 2;
        burst->peak_ratio = 1;
        for (int64_t block = first; block < end; block++) {
            if (track->path_excess[block - track->first] + 1 > burst->peak_ratio) {
                burst->peak_ratio = track->path_excess[block - track->first] + 1;
                peak = block;
            }
        }
    }
    burst->peak = peak * burst->band->block_samples + burst->band->block_samples / 2;
}

void burst_locate(struct burst *burst, const struct band *band, const struct track *track,
                  int64_t first, int64_t end)
{
    int64_t block = band->block_samples;
    burst->band = band;
    find_peak(burst, track, first, end);
    burst->first = burst->core_first = first * block;
    burst->end = burst->core_end = end * block;
    burst->is_plain = burst->peak_ratio > TRACK_PLAIN_RATIO;
    if (burst->is_plain) {
        burst->core_first = MAX_OF(track->core_first - 1, first) * block;
        burst->core_end = MIN_OF(track->core_end + 1, end) * block;
    }
    burst->noise = track->noise;
    burst->carrier_hz =
        remainder(track_mean_bin(track) * band->rate_hz / band->bins, band->rate_hz);
    burst->has_stronger_neighbour = false;
    follow_drift(burst, track, first);
}

void burst_excerpt(const struct burst *burst, int64_t middle, int64_t *first, int64_t *end)
{
    int64_t blocks = burst->is_plain ? 3 : SPAN_LONG_BLOCKS;
    int64_t half = blocks * burst->band->block_samples / 2;
    *first = MAX_OF(middle - half, burst->first);
    *end = MIN_OF(middle + half, burst->end);
}
