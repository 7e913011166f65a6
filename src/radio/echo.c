#include "echo.h"

#include "series.h"

#include <math.h>

/* The image of a fully clipped carrier is 9.5 dB below it. */
#define SOURCE_RATIO 3.0f
#define SLACK_BLOCKS 4
#define PROBE_US 200.0
/* A transmitter of its own is as strong in the source's gaps as in its marks. */
#define GAP_SHARE 0.3f

static bool lies_within(const struct track *track, const struct track *source)
{
    bool has_core = track->core_end > track->core_first;
    int64_t first = has_core ? track->core_first : track->peak_block;
    return first + SLACK_BLOCKS >= source->first &&
           (source->state == TRACK_OPEN || track->end <= source->end + SLACK_BLOCKS);
}

static bool is_part_of_fsk(const struct band *band, const struct track *track,
                           const struct track *source)
{
    if (source->fsk_deviation_hz == 0 || !lies_within(track, source))
        return false;
    double hz = track_mean_bin(track) * band->rate_hz / band->bins;
    return track->peak_ratio < source->peak_ratio / 10 ||
           fabs(remainder(hz - source->fsk_centre_hz, band->rate_hz)) <
               1.5 * source->fsk_deviation_hz + 20e3;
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

static bool is_silent_in_gaps(struct workshop *shop, const struct burst *burst,
                              const struct track *source)
{
    const struct band *band = burst->band;
    int64_t first, end;
    burst_excerpt(burst, &first, &end);
    struct cut cut = channel_cut(burst, first, end, NARROW_RATE_HZ, WORKSHOP_POINTS);
    struct envelope own = {shop->level}, theirs = {shop->nats};
    take_envelope(shop, burst, &cut, PROBE_US / 2, &own);
    int64_t block = burst->peak / band->block_samples - source->first;
    bool has_path = block >= 0 && block < source->end - source->first &&
                    source->path_excess[block] > 0;
    cut.carrier_hz =
        (has_path ? source->path_bin[block] : track_mean_bin(source)) * band->rate_hz / band->bins;
    take_envelope(shop, burst, &cut, 1, &theirs);

    /* Smoothed, so that the edges of the source's marks, where it splatters, count as marks. */
    series_smooth(theirs.level, cut.count, (size_t)ceil(PROBE_US / theirs.step_us), shop->scratch);
    float top = series_most(shop->scratch, cut.count), quiet = fmaxf(top / 10, 1.5f);
    float all = 0, in_gaps = 0, gap_points = 0;
    for (size_t n = 0; n < cut.count; n++) {
        float excess = own.level[n] * own.level[n] - 1;
        all += excess;
        if (shop->scratch[n] < quiet) {
            in_gaps += excess;
            gap_points++;
        }
    }
    return top > 3 * quiet && gap_points > cut.count / 20.0f &&
           in_gaps / gap_points < GAP_SHARE * all / cut.count;
}

bool echo_explains(struct workshop *shop, const struct tracks *tracks, const struct track *track,
                   const struct burst *burst)
{
    const struct track *strongest = NULL;
    for (size_t n = 0; n < tracks->count; n++) {
        const struct track *source = &tracks->all[n];
        if (source->state == TRACK_UNUSED || source == track)
            continue;
        if (is_part_of_fsk(burst->band, track, source))
            return true;
        if (source->peak_ratio > SOURCE_RATIO * track->peak_ratio && lies_within(track, source) &&
            (!strongest || source->peak_ratio > strongest->peak_ratio))
            strongest = source;
    }
    return strongest && is_silent_in_gaps(shop, burst, strongest);
}
