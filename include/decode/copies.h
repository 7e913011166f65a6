/* Cuts copies of a frame from passages, and adds up those that agree. */
#ifndef DECODE_COPIES_H
#define DECODE_COPIES_H

#include "decode/passages.h"

#define COPIES_MOST 192

struct copy {
    const float *llr;       /* of the frame's bit `first` */
    unsigned first, end;    /* the frame's bits that it holds */
    float start_us, end_us; /* from the start of the train */
    bool is_whole;          /* else it is a fragment, which only lends its sureness */
    unsigned stray_bits;    /* around it in its passage */
    const struct passage *passage;
    float quiet_before, quiet_after;

    bool is_taken;
};

struct copies {
    struct copy copies[COPIES_MOST];
    unsigned count;
    unsigned air_bits;
};

/* Copies that agree, and their sum. */
struct tally {
    float llr[BITS_MOST];
    unsigned air_bits;
    const struct copy *members[COPIES_MOST];
    unsigned member_count, whole_count;
};

/* `most_bits`, like `air_bits`, counts bits on the air; see struct message. */
void copies_cut(const struct passages *passages, const struct framing *framing, unsigned air_bits,
                unsigned most_bits, struct copies *copies);

/* Takes the surest whole copy that is left, and all that agree with it. False if none is left. */
bool copies_next_tally(struct copies *copies, struct tally *tally);
void tally_of_one(const struct copy *copy, unsigned air_bits, struct tally *tally);

/* Whether nothing in the copy speaks against the tally. */
bool tally_is_echoed(const struct tally *tally, const struct copy *copy);
/* How many passages begin or end with the tally's frame, but are too long to be it. */
unsigned tally_count_longer(const struct tally *tally, const struct passages *passages,
                            const struct framing *framing);

#endif
