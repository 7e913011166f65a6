/* Two transmitters on nearly one frequency, one soon after the other, make a single track. This
 * tells them apart by their strength and their carriers. */
#ifndef RADIO_PARTS_H
#define RADIO_PARTS_H

#include "tracks.h"

#define TRACK_PARTS_MOST 4

/* In blocks. */
struct part {
    int64_t first, end;
};

/* The strongest comes first. Returns their count, which is 1 at least. */
size_t track_parts(const struct track *track, struct part parts[TRACK_PARTS_MOST]);

#endif
