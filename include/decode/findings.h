/* The frames that protocols find in one burst, and the choice among them. */
#ifndef DECODE_FINDINGS_H
#define DECODE_FINDINGS_H

#include "decode/protocol.h"

#define FINDINGS_MOST 48
#define FINDING_COPIES 128

/* Times count from the start of the stream. */
struct sighting {
    int64_t start_us, end_us;
    bool is_exact; /* this copy alone gives the frame */
};

struct finding {
    const struct protocol *protocol;
    const struct message *message;
    struct bits frame;
    bool is_users;
    bool is_doubted; /* it is not given, but no lesser model is given in its place */
    unsigned check_bits;
    float score;                            /* about the bits of evidence for it */
    int64_t burst_start_us;                 /* of the first row that has its timing */
    struct sighting copies[FINDING_COPIES]; /* in order of time */
    unsigned copy_count;
};

struct findings {
    struct finding findings[FINDINGS_MOST];
    unsigned count;
};

/* When they are full, the worst is dropped. */
void findings_add(struct findings *findings, const struct finding *finding);

/* Keeps the winners, the best first: one protocol for each stretch of time, and of its frames those
 * that are not damaged copies of another. Returns whether another model lost. */
bool findings_choose(struct findings *findings);

#endif
