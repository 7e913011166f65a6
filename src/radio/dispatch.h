/* Decides which track is read when, and with how much effort. */
#ifndef RADIO_DISPATCH_H
#define RADIO_DISPATCH_H

#include "workshop.h"

struct dispatch {
    const struct band *band;
    struct floor *floor;
    struct tracks *tracks;
    struct workshop *shop;
    bool is_prompt;
    int64_t longest_blocks; /* what the ring holds, less a margin */
    double credit_points;
    uint64_t bursts, bursts_read, bursts_shed;
    struct burst burst;
};

/* The caller has set the members up to `longest_blocks`. */
void dispatch_start(struct dispatch *dispatch);
/* After each block. */
void dispatch_run(struct dispatch *dispatch);
/* Ends and reads every track. */
void dispatch_finish(struct dispatch *dispatch);

#endif
