/* Joins the copies of a transmission, and the different frames of one burst, into one reading. */
#ifndef DECODE_MERGER_H
#define DECODE_MERGER_H

#include "decode/decoder.h"

#define MERGER_TRANSMISSIONS 48

/* One or more copies of a frame; they begin at the reading's offset. */
struct transmission {
    struct reading reading;
    int64_t end_us;
    int64_t repeat_gap_us;
    bool is_urgent; /* a prompt merger gives it at once */
    bool was_given;
};

/* Begins zeroed, but for the first two members. */
struct merger {
    struct decoder_sink sink;
    bool is_prompt;
    struct transmission pending[MERGER_TRANSMISSIONS]; /* in the order in which they began */
    size_t count;
};

void merger_add(struct merger *merger, const struct transmission *heard);
/* Gives what no copy that starts at `settled_us` or later could join. */
void merger_advance(struct merger *merger, int64_t settled_us);

#endif
