/* Whether a frame that a protocol accepts is that protocol's, and no piece of something else. */
#ifndef DECODE_EVIDENCE_H
#define DECODE_EVIDENCE_H

#include "decode/copies.h"
#include "decode/decision.h"

/* A decided frame, and what it was decided from. */
struct claim {
    const struct question *question;
    const struct decision *decision;
    const struct tally *tally;
    const struct rows *rows;
    const struct passages *passages; /* all of its timing in the train */
    const struct patterns *patterns;
    const struct pulse_train *train;
    bool is_users;
};

/* Evidence counts in bits: each halves the odds that chance made the frame. */
struct evidence {
    unsigned strength; /* of the frame's checks, fixed bits and sync */
    unsigned edges;    /* quiet ones, of its best copy */
    unsigned echoes;   /* from the other copies */
    unsigned copies;
    unsigned stray_bits;
    bool has_sure_edges;
    /* In nats: that noise did not move the frame's start, its end, or its sync. */
    float start_nats, end_nats, sync_nats;
};

struct evidence evidence_of(const struct claim *claim);
bool evidence_suffices(const struct evidence *evidence, const struct claim *claim);

#endif
