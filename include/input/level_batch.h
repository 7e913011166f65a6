/* Gathers marks and gaps into a block. */
#ifndef INPUT_LEVEL_BATCH_H
#define INPUT_LEVEL_BATCH_H

#include "input/input.h"

#define LONGEST_LEVEL_US 2000000000

/* Fill the first two members, and zero the rest. */
struct level_batch {
    int32_t *levels_us;
    size_t capacity;
    /* Set the modulation, frequency, break and time here. They hold for the next block to begin,
     * so take what is gathered before adding levels that they describe. */
    struct input_block upcoming;
    struct input_block block;
    int64_t elapsed_us; /* all levels and breaks so far */
};

/* A mark if positive, else a gap. The caller sees to it that there is room. */
void level_batch_add(struct level_batch *batch, int64_t level_us);
/* Edges were lost here, in a stretch of this length. It takes room for three levels. */
void level_batch_add_loss(struct level_batch *batch, int64_t duration_us);
/* The next block does not join what is gathered. */
void level_batch_break(struct level_batch *batch, int64_t break_us);
/* False if nothing is gathered. */
bool level_batch_take(struct level_batch *batch, struct input_block *block);

#endif
