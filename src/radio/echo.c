#include "echo.h"

#include "series.h"

#include <math.h>

/* The image of a clipped carrier is 9.5 dB below it, but a carrier that sweeps leaves more. */
#define SOURCE_RATIO 1.3f
#define NEIGHBOUR_RATIO 3.0f
/* Short of this the source may be a transmitter like the track's own, whose pulses coincide with
 * them by chance for a while. */
#define PLAIN_SOURCE_RATIO 20.0f
#define SHADOW_RATIO 50.0f
#define SOURCES_TRIED 3
/* A weak track's span is padded by so much more than its source's. */
#define PADDING_BLOCKS (SPAN_LONG_BLOCKS + 10)
#define NEIGHBOUR_HZ 60e3
#define PROBE_US 200.0
/* A transmitter of its own is as strong in the source's gaps as in its marks. */
#define GAP_SHARE_LEAST 0.4f
#define MARK_SHARE_LEAST 0.3f
/* The level of a steady carrier in noise of power 1 has a variance of a half. */
#define STEADY_VARIANCE 0.8f

static double track_hz(const struct band *band, const struct track *track, int64_t sample)
{
    int64_t block = sample / (int64_t)band->block_samples - track->first;
    bool has_path = block >= 0 && block < track->end - track->first &&
                    track->path_excess[block] > track->peak_ratio / 8;
    return (has_path ? track->path_bin[block] : track_mean_bin(track)) * band->rate_hz / band->bins;
}

static double distance_hz(const struct burst *burst, double hz)
{
    return fabs(remainder(burst->carrier_hz - hz, burst->band->rate_hz));
}

static bool overlaps(const struct burst *burst, const struct track *source)
{
    int64_t block = burst->band->block_samples;
    return source->state != TRACK_UNUSED && source->core_first * block < burst->core_end &&
           source->core_end * block > burst->core_first;
}

static void take_envelope(struct workshop *shop, const struct burst *burst, const struct cut *cut,
                          double width_us, struct envelope *envelope)
{
    envelope->count = cut->count;
    envelope->step_us = cut_step_us(burst, cut);
    workshop_take(shop, burst, cut, shop->points[0]);
    envelope_integrate(shop->points[0], cut->count);
    envelope_coherent(envelope, shop->points[0], (size_t)ceil(width_us / envelope->step_us));
}

static bool follows_keying(struct workshop *shop, const struct burst *burst,
                           const struct track *source)
{
    int64_t block = burst->band->block_samples, first, end;
    int64_t least = MAX_OF(source->core_first * block, burst->first);
    int64_t most = MIN_OF(source->core_end * block, burst->end);
    bool peaks_within = burst->peak >= least && burst->peak < most;
    int64_t middle = peaks_within ? burst->peak : CLAMP(source->peak_block * block, least, most);
    bool is_plain = burst->is_plain && source->peak_ratio > PLAIN_SOURCE_RATIO * burst->peak_ratio;
    burst_excerpt(burst, middle, is_plain, &first, &end);
    struct cut cut = channel_cut(burst, MAX_OF(first, least), MIN_OF(end, most), NARROW_RATE_HZ,
                                 WORKSHOP_POINTS);
    struct envelope own = {shop->level}, theirs = {shop->nats};
    take_envelope(shop, burst, &cut, PROBE_US / 2, &own);
    cut.carrier_hz = track_hz(burst->band, source, middle);
    take_envelope(shop, burst, &cut, 1, &theirs);

    /* Smoothed, so that the edges of the source's marks, where it splatters, are in no gap. */
    series_smooth(theirs.level, cut.count, (size_t)ceil(PROBE_US / theirs.step_us), shop->scratch);
    float top = series_most(shop->scratch, cut.count), quiet = fmaxf(top / 10, 1.5f);
    float sums[3] = {0}, counts[3] = {0}; /* in its gaps, on its edges, in its marks */
    float gap_levels = 0;
    for (size_t n = 0; n < cut.count; n++) {
        int part = (shop->scratch[n] > quiet) + (shop->scratch[n] > 0.8f * top);
        sums[part] += own.level[n] * own.level[n] - 1;
        counts[part]++;
        gap_levels += part == 0 ? own.level[n] : 0;
    }
    if (top < 3 * quiet || counts[0] < cut.count / 30.0f)
        return false;
    float in_gaps = sums[0] / counts[0], in_marks = sums[2] / fmaxf(counts[2], 1);
    float elsewhere = (sums[1] + sums[2]) / (counts[1] + counts[2]);
    float variance = in_gaps + 1 - (gap_levels / counts[0]) * (gap_levels / counts[0]);
    bool is_steady = in_gaps > 1 && variance < STEADY_VARIANCE + in_gaps / 25;
    bool is_pressed = is_steady && in_marks < MARK_SHARE_LEAST * in_gaps;
    return in_gaps < GAP_SHARE_LEAST * elsewhere || is_pressed;
}

static bool is_part_of_fsk(const struct burst *burst, const struct track *source)
{
    const struct fsk_span *span = &source->fsk;
    return source->state != TRACK_UNUSED && span->first < burst->core_end &&
           span->end > burst->core_first &&
           (span->was_read || burst->peak_ratio < source->peak_ratio) &&
           (burst->peak_ratio < source->peak_ratio / 10 ||
            distance_hz(burst, span->centre_hz) < 1.5 * span->deviation_hz + 20e3);
}

/* Keeps the longer of the parts before the block `first` and after `end`. */
static bool cut_out(struct burst *burst, const struct track *track, int64_t first, int64_t end)
{
    int64_t block = burst->band->block_samples;
    int64_t before = first - 1 - burst->first / block, after = burst->end / block - end - 1;
    if (before < PADDING_BLOCKS && !track_stands_out(track, burst->first / block, first - 2))
        before = 0;
    if (after < PADDING_BLOCKS && !track_stands_out(track, end + 2, burst->end / block))
        after = 0;
    if (before > after)
        burst_locate(burst, burst->band, track, burst->first / block, first - 1);
    else if (after > 0)
        burst_locate(burst, burst->band, track, end + 1, burst->end / block);
    return before > 0 || after > 0;
}

static const struct track *strongest_below(const struct tracks *tracks, const struct burst *burst,
                                           float ratio)
{
    const struct track *strongest = NULL;
    for (const struct track *source = tracks->all; source < tracks->all + tracks->count; source++)
        if (overlaps(burst, source) && source->peak_ratio < ratio &&
            source->peak_ratio > SOURCE_RATIO * burst->peak_ratio &&
            (!strongest || source->peak_ratio > strongest->peak_ratio))
            strongest = source;
    return strongest;
}

/* A transmitter of its own would seldom begin and end just as the source does. */
static bool lies_in_shadow(const struct burst *burst, const struct track *source)
{
    int64_t block = burst->band->block_samples;
    return source->peak_ratio > SHADOW_RATIO * burst->peak_ratio &&
           burst->core_first >= (source->core_first - PADDING_BLOCKS) * block &&
           burst->core_end <= (source->core_end + PADDING_BLOCKS) * block;
}

bool echo_remove(struct workshop *shop, const struct tracks *tracks, const struct track *track,
                 struct burst *burst)
{
    const struct track *end = tracks->all + tracks->count, *source;
    int64_t block = burst->band->block_samples;
    for (source = tracks->all; source < end; source++)
        if (source != track && is_part_of_fsk(burst, source) &&
            !cut_out(burst, track, source->fsk.first / block, source->fsk.end / block + 1))
            return false;
    float below = INFINITY;
    for (int tries = 0; tries < SOURCES_TRIED && (source = strongest_below(tracks, burst, below));
         tries++, below = source->peak_ratio)
        if (source != track && follows_keying(shop, burst, source) &&
            !cut_out(burst, track, source->core_first, source->core_end))
            return false;
    for (source = tracks->all; source < end; source++) {
        if (source == track || !overlaps(burst, source))
            continue;
        burst->has_stronger_neighbour |=
            source->peak_ratio > NEIGHBOUR_RATIO * burst->peak_ratio &&
            distance_hz(burst, track_hz(burst->band, source, burst->peak)) < NEIGHBOUR_HZ;
        burst->is_in_shadow |= lies_in_shadow(burst, source);
    }
    return true;
}
