/* Follows each peak above the noise from block to block: a track is where a burst may be. */
#ifndef RADIO_TRACKS_H
#define RADIO_TRACKS_H

#include "floor.h"

#define TRACKS_MOST 64
#define TRACK_BLOCKS_MOST 384
/* A burst whose peak is this far above the noise stands out in each of its blocks. */
#define TRACK_PLAIN_RATIO 12.0f
/* A burst may land on a faint steady carrier, which is then no part of its core. */
#define TRACK_CORE_RANGE 60.0f

enum track_state {
    TRACK_UNUSED,
    TRACK_OPEN,
    TRACK_ENDED, /* waits to be read */
    TRACK_DONE,  /* kept for a while, to tell its echoes by */
};

/* Where a track's FSK packets were found: times count samples. All 0 if it has none. */
struct fsk_span {
    int64_t first, end;
    float centre_hz, deviation_hz;
    bool was_read;
};

/* Times count blocks, and an end is the block after the last. */
struct track {
    enum track_state state;
    int64_t first, end;           /* with room for a weak start and end */
    int64_t core_first, core_end; /* from the first block that stood out alone to the last */
    int64_t peak_block;
    int64_t fed_block; /* the latest that kept it open */
    int64_t prompted_block;
    int bin;
    float peak_ratio;
    float noise;                /* per sample, where it lies */
    double bin_sum, bin_weight; /* for its mean position */
    bool was_unread;            /* its last piece was cut off, and gave nothing */
    struct fsk_span fsk;
    /* For each block from `first`: its position in bins, and its power over the noise less 1, or 0
     * where it did not stand out. */
    float path_bin[TRACK_BLOCKS_MOST], path_excess[TRACK_BLOCKS_MOST];
};

struct tracks {
    float open_ratio[SPAN_COUNT], hold_ratio;
    uint64_t crowded_out;
    size_t count; /* those beyond it are unused */
    struct track all[TRACKS_MOST];
};

void tracks_init(struct tracks *tracks);
/* Takes in the floor's latest block. The caller cuts a track before it outgrows its path. */
void tracks_update(struct tracks *tracks, struct floor *floor);
/* Lets the open tracks reach to the block `end`. */
void tracks_extend(struct tracks *tracks, int64_t end);

/* Forgets all of an open track before the block `first`. */
void track_cut(struct track *track, int64_t first);
/* Whether any block from `first` to `end` stands out alone. */
bool track_stands_out(const struct track *track, int64_t first, int64_t end);
/* Positions may lie outside 0 to `bins`, since the band's edges meet. */
float track_mean_bin(const struct track *track);

#endif
