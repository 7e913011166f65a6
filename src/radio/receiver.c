#include "radio/receiver.h"

#include "dispatch.h"
#include "series.h"
#include "spectrum.h"

#include <math.h>
#include <stdlib.h>

/* The longest transmissions take 2 s. At high rates memory allows less, and they come in pieces. */
#define BURST_MOST_S 2.3
#define BURST_LEAST_S 0.6
#define RING_BYTES_MOST 3.1e6
#define RING_MARGIN_BLOCKS 2
/* No track begins earlier than this before the block that opens it. */
#define LEAD_BLOCKS_MOST 32

struct receiver {
    struct ring ring;
    struct spectrum spectrum;
    struct floor floor;
    struct band band;
    struct dispatch dispatch;
    uint64_t samples;
    struct tracks tracks;
};

static int64_t longest_blocks(const struct sample_stream *stream, size_t block_samples)
{
    double fits_s = RING_BYTES_MOST / sample_bytes(stream->format) / stream->rate_hz;
    double blocks = CLAMP(fits_s, BURST_LEAST_S, BURST_MOST_S) * stream->rate_hz / block_samples;
    return (int64_t)fmin(blocks, TRACK_BLOCKS_MOST - 1);
}

struct receiver *receiver_new(const struct receiver_config *config,
                              const struct receiver_sink *sink, struct error *err)
{
    const struct sample_stream *stream = &config->stream;
    if (!(stream->rate_hz >= RECEIVER_LEAST_RATE_HZ && stream->rate_hz <= RECEIVER_MOST_RATE_HZ)) {
        error_set(err, "a rate of %g samples a second is outside the range from %gk to %gM",
                  stream->rate_hz, RECEIVER_LEAST_RATE_HZ / 1e3, RECEIVER_MOST_RATE_HZ / 1e6);
        return NULL;
    }
    size_t bins = spectrum_bins_for(stream->rate_hz), block_samples = bins * BLOCK_FRAMES;
    int64_t longest = longest_blocks(stream, block_samples);
    struct receiver *receiver = calloc(1, sizeof *receiver);
    if (receiver) {
        receiver->band = (struct band){&receiver->ring, stream->rate_hz, bins, block_samples,
                                       .frequency_hz = stream->frequency_hz};
        receiver->dispatch =
            (struct dispatch){&receiver->band,   &receiver->floor,
                              &receiver->tracks, workshop_new(&receiver->band, sink),
                              config->is_prompt, longest};
    }
    if (!receiver || !receiver->dispatch.shop ||
        !ring_init(&receiver->ring, stream->format,
                   (longest + RING_MARGIN_BLOCKS) * block_samples) ||
        !spectrum_init(&receiver->spectrum, bins) ||
        !floor_init(&receiver->floor, bins, ring_least_noise(&receiver->ring))) {
        receiver_free(receiver);
        error_set(err, "out of memory for the radio receiver");
        return NULL;
    }
    tracks_init(&receiver->tracks);
    dispatch_start(&receiver->dispatch);
    return receiver;
}

void receiver_free(struct receiver *receiver)
{
    if (!receiver)
        return;
    workshop_free(receiver->dispatch.shop);
    floor_release(&receiver->floor);
    spectrum_release(&receiver->spectrum);
    ring_release(&receiver->ring);
    free(receiver);
}

static void take_block(struct receiver *receiver)
{
    spectrum_measure(&receiver->spectrum, &receiver->ring,
                     receiver->floor.blocks * receiver->band.block_samples);
    receiver->band.dc = receiver->spectrum.dc;
    floor_update(&receiver->floor, receiver->spectrum.power);
    tracks_update(&receiver->tracks, &receiver->floor);
    dispatch_run(&receiver->dispatch);
}

void receiver_feed(struct receiver *receiver, const void *samples, size_t count)
{
    const uint8_t *bytes = samples;
    receiver->samples += count;
    while (count > 0) {
        int64_t block_end = (receiver->floor.blocks + 1) * receiver->band.block_samples;
        size_t run = MIN_OF(count, (size_t)(block_end - receiver->ring.end));
        ring_write(&receiver->ring, bytes, run);
        bytes += run * sample_bytes(receiver->ring.format);
        count -= run;
        if (receiver->ring.end == block_end)
            take_block(receiver);
    }
}

void receiver_flush(struct receiver *receiver)
{
    /* A last, short block is too little to measure, but an open track may end in it. */
    bool has_rest = receiver->ring.end % receiver->band.block_samples != 0;
    tracks_extend(&receiver->tracks, receiver->floor.blocks + has_rest);
    dispatch_finish(&receiver->dispatch);
}

void receiver_restart(struct receiver *receiver, int64_t now_us, double frequency_hz)
{
    receiver_flush(receiver);
    receiver->ring.end = 0;
    receiver->band.origin_us = now_us;
    receiver->band.frequency_hz = frequency_hz;
    floor_forget(&receiver->floor);
    tracks_init(&receiver->tracks);
}

int64_t receiver_settled_us(const struct receiver *receiver)
{
    int64_t block = MAX_OF(receiver->floor.blocks - LEAD_BLOCKS_MOST, 0);
    for (size_t n = 0; n < receiver->tracks.count; n++) {
        const struct track *track = &receiver->tracks.all[n];
        if (track->state == TRACK_OPEN || track->state == TRACK_ENDED)
            block = MIN_OF(block, track->first);
    }
    return (int64_t)band_time_us(&receiver->band, block * receiver->band.block_samples);
}

static float dbfs(const struct receiver *receiver, double power)
{
    float full_scale = ring_full_scale(&receiver->ring);
    return 10 * log10(fmax(power / (full_scale * full_scale), 1e-15));
}

struct receiver_stats receiver_stats(const struct receiver *receiver)
{
    return (struct receiver_stats){
        .samples = receiver->samples,
        .clipped_samples = receiver->spectrum.clipped_samples,
        .bursts = receiver->dispatch.bursts,
        .bursts_read = receiver->dispatch.bursts_read,
        .bursts_shed = receiver->dispatch.bursts_shed + receiver->tracks.crowded_out,
        .noise_dbfs = receiver->floor.blocks > 0 ? dbfs(receiver, receiver->floor.level) : NAN,
    };
}

void receiver_spectrum(const struct receiver *receiver, float levels_dbfs[SPECTRUM_BINS])
{
    const struct floor *floor = &receiver->floor;
    size_t bins = floor->bins;
    for (size_t n = 0; n < SPECTRUM_BINS; n++) {
        size_t first = n * bins / SPECTRUM_BINS;
        size_t end = MAX_OF((n + 1) * bins / SPECTRUM_BINS, first + 1);
        float most = 0;
        /* The long span, so that a page that looks a few times a second misses no burst. */
        for (size_t shown = first; shown < end && floor->blocks > 0; shown++) {
            size_t bin = (shown + bins / 2) & (bins - 1);
            most = fmaxf(most, floor->ratio[SPAN_LONG][bin] * floor_noise(floor, bin));
        }
        levels_dbfs[n] = dbfs(receiver, most);
    }
}

size_t receiver_copy_samples(const struct receiver *receiver, int64_t start_us, int64_t end_us,
                             uint8_t *cu8, size_t capacity)
{
    const struct ring *ring = &receiver->ring;
    double samples_per_us = receiver->band.rate_hz / 1e6;
    int64_t first = llround((start_us - receiver->band.origin_us) * samples_per_us);
    int64_t end = llround((end_us - receiver->band.origin_us) * samples_per_us);
    first = MAX_OF(first, ring_oldest(ring));
    size_t count = MIN_OF((size_t)MAX_OF(MIN_OF(end, ring->end) - first, 0), capacity);
    ring_copy_cu8(ring, first, count, cu8);
    return count;
}
