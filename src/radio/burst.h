/* Where a track lies in the samples: all that a demodulator needs to take it out. */
#ifndef RADIO_BURST_H
#define RADIO_BURST_H

#include "ring.h"
#include "tracks.h"

/* The samples and what is known of them. */
struct band {
    const struct ring *ring;
    double rate_hz;
    size_t bins, block_samples;
    struct iq dc;
    int64_t origin_us; /* the time of sample 0 */
    double frequency_hz;
};

/* Times count samples. */
struct burst {
    const struct band *band;
    int64_t first, end;
    int64_t core_first, core_end; /* surely all of it, if it is strong; else `first` and `end` */
    int64_t peak;                 /* the middle of its strongest block */
    float peak_ratio;
    bool is_plain; /* so strong that each of its blocks stands out */
    float noise;   /* per sample */
    float carrier_hz;
    bool has_stronger_neighbour; /* which a wide filter would hear instead */
    bool is_in_shadow;           /* of a far stronger one, which brings noise and spurs with it */
    bool drifts;
    float drift_hz[TRACK_BLOCKS_MOST]; /* then, the carrier in each block from `first` */
};

/* Of the track's blocks from `first` to `end`. */
void burst_locate(struct burst *burst, const struct band *band, const struct track *track,
                  int64_t first, int64_t end);

/* Some blocks about a sample: 3 if it is brief, else 16. */
void burst_excerpt(const struct burst *burst, int64_t middle, bool is_brief, int64_t *first,
                   int64_t *end);

static inline double band_time_us(const struct band *band, int64_t sample)
{
    return band->origin_us + sample * 1e6 / band->rate_hz;
}

#endif
