/* Decides a frame from its bits' confidences, and whether to believe the result. */
#ifndef DECODE_DECISION_H
#define DECODE_DECISION_H

#include "decode/protocol.h"

/* A frame whose checks have at least so many bits may have its least sure bits turned to fit. */
#define STRONG_CHECK_BITS 16

struct question {
    const struct protocol *protocol;
    const char *const *preferred_models;
    size_t preferred_model_count;
    const float *llr;               /* of its bits on the air; 0 where a bit was lost */
    unsigned frame_bits, most_bits; /* only messages with these are tried */
    bool may_mend;                  /* some message of this length has a strong check */
};

struct decision {
    struct bits air, frame;
    const struct message *message;
    unsigned check_bits;
    struct reading reading;
};

/* The likeliest frame, if the protocol accepts it. */
enum verdict decide(const struct question *question, struct decision *decision);

/* Whether every frame that the protocol would read differently is far less likely. */
bool decision_is_safe(const struct question *question, const struct decision *decision,
                      unsigned copies);

/* Whether the protocol would give another reading, were the bits one place later (1) or earlier
 * (-1) in the frame. */
bool decision_holds_moved(const struct question *question, const struct decision *decision,
                          int places);

#endif
