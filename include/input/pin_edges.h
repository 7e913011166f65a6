/* Turns a pin's edges, as the kernel reports them, into levels. Where edges may be missing it marks
 * a loss, since a level that merely looks right could turn one value into another. */
#ifndef INPUT_PIN_EDGES_H
#define INPUT_PIN_EDGES_H

#include "input/level_batch.h"

#define PIN_MOST_LEVELS_PER_EDGE 6

struct pin_edge {
    int64_t time_ns;
    uint32_t sequence; /* 0 where the kernel does not count */
    bool is_rising;
    bool may_follow_loss;
};

/* Begins zeroed. */
struct pin_edges {
    bool has_begun, is_high;
    int64_t level_start_us, told_us;
    uint32_t sequence;
    bool has_suspect; /* an edge in the direction of the one before */
    int64_t suspect_us;
    uint64_t lost, doubled;
};

void pin_edges_add(struct pin_edges *edges, const struct pin_edge *edge, struct level_batch *batch);
/* Tells that the present level has lasted another so long. */
void pin_edges_add_silence(struct pin_edges *edges, int64_t duration_us, struct level_batch *batch);

#endif
