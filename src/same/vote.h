/* Adds up the bursts of one message and decides whether they prove a header. */
#ifndef SAME_VOTE_H
#define SAME_VOTE_H

#include "burst.h"

#define VOTE_BURSTS 3

/* Starts zeroed. */
struct vote {
    struct soft_burst bursts[VOTE_BURSTS]; /* oldest first */
    size_t count;
    char settled[ALERT_HEADER_SIZE]; /* the latest header, while a copy of it is still due */
    double settled_end_s;
};

struct vote_result {
    char header[ALERT_HEADER_SIZE];
    double start_s, end_s;
    int bursts;
    double snr_db;
};

/* Makes room for a burst that has begun, and forgets those too old to belong with it. The caller
 * fills it in, and may do so again as more of it arrives. */
struct soft_burst *vote_open_burst(struct vote *vote, double start_s);

/* Takes the latest burst out if it is the last copy of a header that has been given already. */
bool vote_drop_copy(struct vote *vote);

/* True if the bursts prove a header; they are then used up. `is_last_chance` says that no more is
 * expected, so that there is nothing to gain by waiting. */
bool vote_decide(struct vote *vote, bool is_last_chance, struct vote_result *result);

/* Forgets the bursts, as at an end of message. */
void vote_clear(struct vote *vote);

#endif
