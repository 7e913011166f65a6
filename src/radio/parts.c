#include "parts.h"

#include <math.h>

/* The share of marks in a block varies, and so does a fading signal, but by less than this. */
#define LEVEL_RANGE 16.0f
#define JUMP_BINS 1.0f
#define PAUSE_BLOCKS_MOST SPAN_LONG_BLOCKS
/* A weak transmitter shows only by keeping the track open for longer than it is padded. */
#define PADDING_BLOCKS (SPAN_LONG_BLOCKS + 12)
#define MARGIN_BLOCKS 2

/* The furthest block, going from the peak towards `limit`, that is of the peak's transmitter. */
static int64_t reach(const struct track *track, int64_t peak, int64_t limit)
{
    const float *excess = track->path_excess, *bin = track->path_bin;
    peak -= track->first;
    limit -= track->first;
    int64_t step = limit > peak ? 1 : -1, last = peak;
    float level = excess[peak];
    for (int64_t block = peak + step; (limit - block) * step >= 0; block += step) {
        int64_t pause = (block - last) * step;
        if (pause > PAUSE_BLOCKS_MOST)
            break;
        if (excess[block] < fmaxf(level / LEVEL_RANGE, 1))
            continue;
        if (pause > 2 && excess[block] > TRACK_PLAIN_RATIO &&
            fabsf(bin[block] - bin[last]) > JUMP_BINS + 0.1f * pause)
            break;
        level += (fminf(excess[block], excess[peak]) - level) / 8;
        last = block;
    }
    return track->first + last;
}

static int64_t strongest_block(const struct track *track, struct part part)
{
    int64_t peak = part.first;
    for (int64_t block = part.first; block < part.end; block++)
        if (track->path_excess[block - track->first] > track->path_excess[peak - track->first])
            peak = block;
    return peak;
}

static bool holds_a_signal(const struct track *track, struct part part)
{
    return part.end - part.first > PADDING_BLOCKS ||
           (part.end > part.first &&
            track->path_excess[strongest_block(track, part) - track->first] > TRACK_PLAIN_RATIO);
}

size_t track_parts(const struct track *track, struct part parts[TRACK_PARTS_MOST])
{
    size_t count = 1;
    parts[0] = (struct part){track->first, track->end};
    for (size_t n = 0; n < count; n++) {
        struct part *part = &parts[n];
        int64_t peak = strongest_block(track, *part);
        /* A weak burst has blocks that do not stand out, so it would fall to pieces. */
        if (track->path_excess[peak - track->first] < 3 * LEVEL_RANGE)
            continue;
        int64_t first = reach(track, peak, part->first),
                end = reach(track, peak, part->end - 1) + 1;
        struct part before = {part->first, first - 1}, after = {end + 1, part->end};
        if (count < TRACK_PARTS_MOST && holds_a_signal(track, before)) {
            parts[count++] = before;
            part->first = MAX_OF(first - MARGIN_BLOCKS, part->first);
        }
        if (count < TRACK_PARTS_MOST && holds_a_signal(track, after)) {
            parts[count++] = after;
            part->end = MIN_OF(end + MARGIN_BLOCKS, part->end);
        }
    }
    return count;
}
