#include "dispatch.h"

#include "echo.h"
#include "fsk.h"
#include "ook.h"
#include "parts.h"

#include <math.h>

/* A point of work takes about a nanosecond on a server, and ten on a Raspberry Pi 3. */
#define CREDIT_POINTS_PER_S 50e6
#define CREDIT_POINTS_MOST 200e6
/* With no credit left only a burst this far above the noise is still read. */
#define STRONGEST_RATIO_DB 30.0

/* Pieces of an endless burst overlap by more than a frame. */
#define OVERLAP_S 0.3
/* A track waits so long for a stronger one that may be its source or its other tone. */
#define WAIT_BLOCKS 3
#define PROMPT_EVERY_S 0.09
#define PROMPT_SPAN_S 0.5
#define LED_FSK_MOST_S 0.4
#define ABSORB_REACH_BINS 3

static int64_t blocks_in(const struct dispatch *dispatch, double seconds)
{
    return llround(seconds * dispatch->band->rate_hz / dispatch->band->block_samples);
}

void dispatch_start(struct dispatch *dispatch)
{
    dispatch->credit_points = CREDIT_POINTS_MOST;
}

/* As the credit runs out the deep tries go first, and then the weakest bursts. */
static bool can_afford(const struct dispatch *dispatch, float peak_ratio, enum effort *effort)
{
    double share = dispatch->credit_points / CREDIT_POINTS_MOST;
    double strength = fmin(10 * log10(fmax(peak_ratio, 1)) / STRONGEST_RATIO_DB, 1);
    *effort = share > 0.7 ? EFFORT_DEEP : share > 0.5 ? EFFORT_USUAL : EFFORT_GLANCE;
    return share > 0.4 * (1 - strength);
}

static bool try_fsk(struct workshop *shop, const struct burst *burst, int64_t first, int64_t end,
                    struct fsk_span *span)
{
    struct tones tones;
    shop->has_two_tones = tones_find(shop, burst, first, end, &tones);
    return shop->has_two_tones && fsk_demodulate(shop, burst, &tones, span);
}

static bool demodulate(struct workshop *shop, const struct burst *burst, struct track *track)
{
    int64_t first, end;
    struct fsk_span span = {0};
    burst_excerpt(burst, burst->peak, burst->is_plain, &first, &end);
    bool was_read = try_fsk(shop, burst, first, end, &span);
    if (!was_read && ook_demodulate(shop, burst))
        return true;
    /* Some transmitters hold one tone for a long while beside the data, and it is the peak. */
    if (!span.end && burst->is_plain && shop->effort > EFFORT_GLANCE &&
        (burst->core_first < first || burst->core_end > end) &&
        burst->core_end - burst->core_first < LED_FSK_MOST_S * burst->band->rate_hz)
        was_read = try_fsk(shop, burst, burst->core_first, burst->core_end, &span);
    if (span.end)
        track->fsk = span;
    return was_read;
}

static void report(struct dispatch *dispatch, bool was_read)
{
    const struct workshop *shop = dispatch->shop;
    const struct burst *burst = &dispatch->burst;
    const struct pulse_train *shape = shop->clearest.count > 0 ? &shop->clearest : NULL;
    const struct pulse_train *train = was_read ? &shop->train : shape;
    dispatch->bursts += train != NULL;
    dispatch->bursts_read += was_read;
    if (!shop->sink.on_burst)
        return;
    struct burst_report burst_report = {
        .start_us = llround(band_time_us(burst->band, burst->core_first)),
        .end_us = llround(band_time_us(burst->band, burst->core_end)),
        .offset_hz = train ? train->offset_hz : burst->carrier_hz,
        .snr_db = train ? train->snr_db : NAN,
        .was_read = was_read,
        .train = shape ? shape : train,
    };
    shop->sink.on_burst(shop->sink.context, &burst_report);
}

static bool read_part(struct dispatch *dispatch, struct track *track, struct part part,
                      bool is_partial)
{
    struct workshop *shop = dispatch->shop;
    enum effort effort;
    burst_locate(&dispatch->burst, dispatch->band, track, part.first, part.end);
    if (!can_afford(dispatch, dispatch->burst.peak_ratio, &effort)) {
        dispatch->bursts_shed += !is_partial;
        return false;
    }
    shop->work_points = 0;
    bool was_read = false;
    if (echo_remove(shop, dispatch->tracks, track, &dispatch->burst)) {
        workshop_begin(shop, &dispatch->burst, is_partial ? EFFORT_GLANCE : effort);
        shop->train.is_partial = is_partial;
        was_read = demodulate(shop, &dispatch->burst, track);
        if (!is_partial)
            report(dispatch, was_read);
    }
    dispatch->credit_points -= shop->work_points;
    return was_read;
}

/* The whole is read as its strongest part would be. Returns true if the sink read any of it. */
static bool read_track(struct dispatch *dispatch, struct track *track)
{
    struct part parts[TRACK_PARTS_MOST];
    size_t count = track_parts(track, parts);
    bool was_read = read_part(dispatch, track, (struct part){track->first, track->end}, false);
    for (size_t n = 1; n < count; n++)
        was_read |= read_part(dispatch, track, parts[n], false);
    return was_read;
}

static bool is_full(const struct dispatch *dispatch, const struct track *track)
{
    return dispatch->floor->blocks - track->first >= dispatch->longest_blocks;
}

static bool should_wait(const struct dispatch *dispatch, const struct track *track)
{
    const struct tracks *tracks = dispatch->tracks;
    if (dispatch->floor->blocks - track->end >= WAIT_BLOCKS || is_full(dispatch, track))
        return false;
    for (size_t n = 0; n < tracks->count; n++)
        if (tracks->all[n].state == TRACK_OPEN && tracks->all[n].peak_ratio > track->peak_ratio)
            return true;
    return false;
}

static struct track *strongest_due(const struct dispatch *dispatch)
{
    struct track *strongest = NULL;
    for (size_t n = 0; n < dispatch->tracks->count; n++) {
        struct track *track = &dispatch->tracks->all[n];
        bool is_due = track->state == TRACK_OPEN
                          ? is_full(dispatch, track)
                          : track->state == TRACK_ENDED && !should_wait(dispatch, track);
        if (is_due && (!strongest || track->peak_ratio > strongest->peak_ratio))
            strongest = track;
    }
    return strongest;
}

/* What goes on and on unread is a carrier or a jammer, and costs nothing once it is the floor. */
static void read_piece(struct dispatch *dispatch, struct track *track)
{
    struct floor *floor = dispatch->floor;
    bool was_read = read_track(dispatch, track);
    if (was_read || !track->was_unread) {
        int64_t overlap = MIN_OF(blocks_in(dispatch, OVERLAP_S), dispatch->longest_blocks / 3);
        track->was_unread = !was_read;
        track_cut(track, track->end - overlap);
        return;
    }
    for (int near = -ABSORB_REACH_BINS; near <= ABSORB_REACH_BINS; near++)
        floor_absorb(floor, (size_t)(track->bin + near) & (floor->bins - 1));
    track->state = TRACK_DONE;
}

static void read_due(struct dispatch *dispatch)
{
    for (struct track *track; (track = strongest_due(dispatch));) {
        if (track->state == TRACK_OPEN) {
            read_piece(dispatch, track);
        } else {
            read_track(dispatch, track);
            track->state = TRACK_DONE;
        }
    }
}

static void prompt(struct dispatch *dispatch)
{
    int64_t now = dispatch->floor->blocks;
    for (size_t n = 0; n < dispatch->tracks->count; n++) {
        struct track *track = &dispatch->tracks->all[n];
        if (track->state != TRACK_OPEN || track->was_unread ||
            now - track->prompted_block < blocks_in(dispatch, PROMPT_EVERY_S))
            continue;
        track->prompted_block = now;
        int64_t first = MAX_OF(track->first, now - blocks_in(dispatch, PROMPT_SPAN_S));
        if (dispatch->credit_points > 0.7 * CREDIT_POINTS_MOST)
            read_part(dispatch, track, (struct part){first, track->end}, true);
    }
}

void dispatch_run(struct dispatch *dispatch)
{
    double block_s = dispatch->band->block_samples / dispatch->band->rate_hz;
    dispatch->credit_points =
        fmin(dispatch->credit_points + block_s * CREDIT_POINTS_PER_S, CREDIT_POINTS_MOST);
    read_due(dispatch);
    if (dispatch->is_prompt)
        prompt(dispatch);
}

void dispatch_finish(struct dispatch *dispatch)
{
    for (size_t n = 0; n < dispatch->tracks->count; n++)
        if (dispatch->tracks->all[n].state == TRACK_OPEN)
            dispatch->tracks->all[n].state = TRACK_ENDED;
    read_due(dispatch);
}
