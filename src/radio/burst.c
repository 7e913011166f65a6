#include "burst.h"

#include <math.h>

/* A position is trusted when it rests on this much power over the noise. */
#define DRIFT_EVIDENCE 25.0f
#define DRIFT_REACH_BLOCKS 3
#define STEADY_BINS 1.0f

static void follow_drift(struct burst *burst, const struct track *track, int64_t first, int64_t end,
                         float mean_bin)
{
    float bin_hz = burst->band->rate_hz / burst->band->bins;
    float bin = NAN;
    ptrdiff_t count = end - track->first, skipped = first - track->first, unknown = 0;
    burst->drifts = false;
    for (ptrdiff_t block = skipped; block < count; block++) {
        float sum = 0, weight = 0;
        ptrdiff_t last = MIN_OF(block + DRIFT_REACH_BLOCKS, count - 1);
        for (ptrdiff_t near = MAX_OF(block - DRIFT_REACH_BLOCKS, skipped); near <= last; near++) {
            if (track->path_excess[near] > 0) {
                sum += track->path_excess[near] * track->path_bin[near];
                weight += track->path_excess[near];
            }
        }
        if (weight > fmaxf(DRIFT_EVIDENCE, burst->peak_ratio / 8))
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

/* Narrows the core to the blocks that stand out, and returns their mean position. */
static float find_core(struct burst *burst, const struct track *track, int64_t first, int64_t end)
{
    int64_t core_first = end, core_end = first;
    float sum = 0, weight = 0;
    for (int64_t block = first; block < end; block++) {
        float excess = track->path_excess[block - track->first];
        if (excess > burst->peak_ratio / TRACK_CORE_RANGE) {
            core_first = MIN_OF(core_first, block);
            core_end = block + 1;
            sum += excess * track->path_bin[block - track->first];
            weight += excess;
        }
    }
    if (burst->is_plain && weight > 0) {
        burst->core_first = MAX_OF(core_first - 1, first) * burst->band->block_samples;
        burst->core_end = MIN_OF(core_end + 1, end) * burst->band->block_samples;
    }
    bool has_own = weight > 0 && (burst->is_plain || track->peak_ratio > TRACK_PLAIN_RATIO);
    return has_own ? sum / weight : track_mean_bin(track);
}

void burst_locate(struct burst *burst, const struct band *band, const struct track *track,
                  int64_t first, int64_t end)
{
    burst->band = band;
    find_peak(burst, track, first, end);
    burst->first = burst->core_first = first * band->block_samples;
    burst->end = burst->core_end = end * band->block_samples;
    burst->is_plain = burst->peak_ratio > TRACK_PLAIN_RATIO;
    float bin = find_core(burst, track, first, end);
    burst->noise = track->noise;
    burst->carrier_hz = remainder(bin * band->rate_hz / band->bins, band->rate_hz);
    burst->has_stronger_neighbour = burst->is_in_shadow = false;
    follow_drift(burst, track, first, end, bin);
}

void burst_excerpt(const struct burst *burst, int64_t middle, bool is_brief, int64_t *first,
                   int64_t *end)
{
    int64_t blocks = is_brief ? 3 : SPAN_LONG_BLOCKS;
    int64_t half = blocks * burst->band->block_samples / 2;
    *first = MAX_OF(middle - half, burst->first);
    *end = MIN_OF(middle + half, burst->end);
}
