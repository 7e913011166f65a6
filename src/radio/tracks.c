#include "tracks.h"

#include "series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Noise alone opens a track about once in a minute of a 250 kHz band. */
#define OPEN_SIGMAS 5.2f
#define HOLD_SIGMAS 2.5f
#define QUIET_BLOCKS 3
/* A carrier moves by this much in a block at most, and peaks this close are one. */
#define REACH_BINS 2
/* A plain block is the burst's first; a weaker one may follow others that went unseen. */
#define PLAIN_LEAD_BLOCKS 3
#define WEAK_LEAD_BLOCKS (SPAN_LONG_BLOCKS + 8)
#define DONE_BLOCKS 48

void tracks_init(struct tracks *tracks)
{
    tracks->count = 0;
    for (int span = 0; span < SPAN_COUNT; span++)
        tracks->open_ratio[span] = floor_threshold(span, OPEN_SIGMAS);
    tracks->hold_ratio = floor_threshold(SPAN_LONG, HOLD_SIGMAS);
}

static size_t wrap(const struct floor *floor, int bin)
{
    return (size_t)bin & (floor->bins - 1);
}

static int distance_bins(const struct floor *floor, int a, int b)
{
    size_t up = wrap(floor, a - b);
    return (int)MIN_OF(up, floor->bins - up);
}

static int highest_near(const struct floor *floor, const float *ratio, int bin, int reach)
{
    int best = bin;
    for (int near = bin - reach; near <= bin + reach; near++)
        if (ratio[wrap(floor, near)] > ratio[wrap(floor, best)])
            best = near;
    return best;
}

static float centre_near(const struct floor *floor, const float *ratio, int bin)
{
    float below = fmaxf(ratio[wrap(floor, bin - 1)] - 1, 0);
    float above = fmaxf(ratio[wrap(floor, bin + 1)] - 1, 0);
    return bin + (above - below) / (below + above + fmaxf(ratio[wrap(floor, bin)] - 1, 1e-3f));
}

static bool has_core(const struct track *track)
{
    return track->core_end > track->core_first;
}

static void note_strong_block(struct track *track, const struct floor *floor, int bin)
{
    int64_t now = floor->blocks - 1;
    float ratio = floor->ratio[SPAN_SHORT][wrap(floor, bin)] * floor->lift;
    float centre = centre_near(floor, floor->ratio[SPAN_SHORT], bin);
    track->path_bin[now - track->first] = centre;
    track->path_excess[now - track->first] = ratio - 1;
    track->bin_sum += (ratio - 1) * centre;
    track->bin_weight += ratio - 1;
    if (!has_core(track) || ratio > TRACK_CORE_RANGE * track->peak_ratio)
        track->core_first = now;
    if (TRACK_CORE_RANGE * ratio > track->peak_ratio)
        track->core_end = now + 1;
    if (ratio > track->peak_ratio / 8)
        track->bin = bin;
    if (ratio > track->peak_ratio) {
        track->peak_ratio = ratio;
        track->peak_block = now;
    }
    track->fed_block = now + 1;
}

static void note_weak_block(struct track *track, const struct floor *floor, int bin)
{
    const float *ratio = floor->ratio[SPAN_LONG];
    float level = ratio[wrap(floor, bin)];
    track->fed_block = floor->blocks;
    if (track->peak_ratio > TRACK_PLAIN_RATIO)
        return;
    track->bin = bin;
    track->bin_sum += (level - 1) * centre_near(floor, ratio, bin);
    track->bin_weight += level - 1;
    if (level > track->peak_ratio) {
        track->peak_ratio = level;
        track->peak_block = MAX_OF(floor->blocks - SPAN_LONG_BLOCKS / 2, track->first);
    }
}

static void follow(const struct tracks *tracks, struct track *track, struct floor *floor)
{
    int strong = highest_near(floor, floor->ratio[SPAN_SHORT], track->bin, REACH_BINS);
    int weak = highest_near(floor, floor->ratio[SPAN_LONG], track->bin, 1);
    track->path_excess[floor->blocks - 1 - track->first] = 0;
    track->end = floor->blocks;
    if (floor->ratio[SPAN_SHORT][wrap(floor, strong)] > tracks->open_ratio[SPAN_SHORT])
        note_strong_block(track, floor, strong);
    else if (floor->ratio[SPAN_LONG][wrap(floor, weak)] > tracks->hold_ratio)
        note_weak_block(track, floor, weak);
    else if (floor->blocks - track->fed_block >= QUIET_BLOCKS)
        track->state = TRACK_ENDED;
    for (int near = -REACH_BINS; near <= REACH_BINS; near++)
        floor->learning[wrap(floor, track->bin + near)] = 0;
}

static struct track *open_near(struct tracks *tracks, const struct floor *floor, int bin,
                               const struct track *other_than)
{
    for (size_t n = 0; n < tracks->count; n++) {
        struct track *track = &tracks->all[n];
        if (track->state == TRACK_OPEN && track != other_than &&
            distance_bins(floor, track->bin, bin) <= (other_than ? 1 : REACH_BINS))
            return track;
    }
    return NULL;
}

/* In a crowded band the weakest gives way. */
static struct track *vacancy(struct tracks *tracks, float ratio)
{
    struct track *weakest = NULL;
    for (size_t n = 0; n < tracks->count; n++) {
        struct track *track = &tracks->all[n];
        if (track->state == TRACK_UNUSED)
            return track;
        if (!weakest || track->peak_ratio < weakest->peak_ratio)
            weakest = track;
    }
    if (tracks->count < TRACKS_MOST)
        return &tracks->all[tracks->count++];
    if (!weakest || 2 * weakest->peak_ratio > ratio)
        return NULL;
    tracks->crowded_out += weakest->state != TRACK_DONE;
    return weakest;
}

static void open_track(struct tracks *tracks, struct floor *floor, enum floor_span span, int bin)
{
    float ratio = floor->ratio[span][bin];
    struct track *track = vacancy(tracks, ratio);
    if (!track)
        return;
    int64_t now = floor->blocks - 1;
    int64_t lead = ratio > TRACK_PLAIN_RATIO ? PLAIN_LEAD_BLOCKS : WEAK_LEAD_BLOCKS;
    memset(track, 0, offsetof(struct track, path_bin));
    memset(track->path_excess, 0, (lead + 1) * sizeof(float));
    track->state = TRACK_OPEN;
    track->first = MAX_OF(now - lead, 0);
    track->peak_block = track->fed_block = track->prompted_block = now;
    track->bin = bin;
    track->noise = floor_noise(floor, bin);
    if (span != SPAN_SHORT) {
        track->bin_weight = ratio - 1;
        track->bin_sum = track->bin_weight * centre_near(floor, floor->ratio[span], bin);
        track->peak_ratio = ratio;
    }
    follow(tracks, track, floor);
}

static void open_new_peaks(struct tracks *tracks, struct floor *floor, enum floor_span span)
{
    const float *ratio = floor->ratio[span];
    if (series_most(ratio, floor->bins) <= tracks->open_ratio[span])
        return;
    /* A longer span that stands this high only remembers what the short one has seen. */
    float most = span == SPAN_SHORT ? INFINITY : tracks->open_ratio[SPAN_SHORT];
    for (int bin = 0; bin < (int)floor->bins; bin++)
        if (ratio[bin] > tracks->open_ratio[span] && ratio[bin] < most &&
            highest_near(floor, ratio, bin, REACH_BINS) == bin &&
            !open_near(tracks, floor, bin, NULL) &&
            ratio[bin] > tracks->open_ratio[span] * floor_beside(floor, span, bin))
            open_track(tracks, floor, span, bin);
}

/* Two tracks have met: the earlier one takes in whatever the later saw better. */
static void merge(struct track *kept, struct track *later, size_t bins)
{
    float turns_bins = bins * roundf((float)(kept->bin - later->bin) / bins);
    for (int64_t block = later->first; block < MIN_OF(later->end, kept->end); block++) {
        size_t from = block - later->first, to = block - kept->first;
        if (later->path_excess[from] > kept->path_excess[to]) {
            kept->path_excess[to] = later->path_excess[from];
            kept->path_bin[to] = later->path_bin[from] + turns_bins;
        }
    }
    if (has_core(later) &&
        (!has_core(kept) || later->peak_ratio > TRACK_CORE_RANGE * kept->peak_ratio)) {
        kept->core_first = later->core_first;
        kept->core_end = later->core_end;
    } else if (has_core(later) && TRACK_CORE_RANGE * later->peak_ratio > kept->peak_ratio) {
        kept->core_first = MIN_OF(kept->core_first, later->core_first);
        kept->core_end = MAX_OF(kept->core_end, later->core_end);
    }
    if (later->peak_ratio > kept->peak_ratio) {
        kept->peak_ratio = later->peak_ratio;
        kept->peak_block = later->peak_block;
    }
    later->state = TRACK_UNUSED;
}

void tracks_update(struct tracks *tracks, struct floor *floor)
{
    for (size_t n = 0; n < tracks->count; n++) {
        struct track *track = &tracks->all[n];
        if (track->state == TRACK_DONE && floor->blocks - track->end > DONE_BLOCKS)
            track->state = TRACK_UNUSED;
        if (track->state != TRACK_OPEN)
            continue;
        follow(tracks, track, floor);
        struct track *twin = open_near(tracks, floor, track->bin, track);
        if (twin && twin->first <= track->first)
            merge(twin, track, floor->bins);
    }
    while (tracks->count > 0 && tracks->all[tracks->count - 1].state == TRACK_UNUSED)
        tracks->count--;
    for (int span = 0; span < SPAN_COUNT; span++)
        open_new_peaks(tracks, floor, span);
}

void track_cut(struct track *track, int64_t first)
{
    size_t dropped = first - track->first, kept = track->end - first;
    float mean_bin = track_mean_bin(track);
    memmove(track->path_bin, track->path_bin + dropped, kept * sizeof(float));
    memmove(track->path_excess, track->path_excess + dropped, kept * sizeof(float));
    track->first = first;
    track->core_first = MAX_OF(track->core_first, first);
    track->peak_block = first;
    track->peak_ratio = 1;
    track->bin_weight = 1;
    track->bin_sum = mean_bin;
    for (size_t n = 0; n < kept; n++) {
        if (track->path_excess[n] <= 0)
            continue;
        track->bin_sum += track->path_excess[n] * track->path_bin[n];
        track->bin_weight += track->path_excess[n];
        if (track->path_excess[n] + 1 > track->peak_ratio) {
            track->peak_ratio = track->path_excess[n] + 1;
            track->peak_block = first + n;
        }
    }
}

bool track_stands_out(const struct track *track, int64_t first, int64_t end)
{
    for (int64_t block = first; block < end; block++)
        if (track->path_excess[block - track->first] > 0)
            return true;
    return false;
}

float track_mean_bin(const struct track *track)
{
    return track->bin_weight > 0 ? track->bin_sum / track->bin_weight : track->bin;
}

void tracks_extend(struct tracks *tracks, int64_t end)
{
    for (size_t n = 0; n < tracks->count; n++) {
        struct track *track = &tracks->all[n];
        for (; track->state == TRACK_OPEN && track->end < end; track->end++)
            track->path_excess[track->end - track->first] = 0;
    }
}
