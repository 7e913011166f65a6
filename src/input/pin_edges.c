#include "input/pin_edges.h"

/* The kernel stamps an edge at once, but reads its direction later. So both edges of a glitch come
 * with the direction of the level around it. No sensor's mark or gap is as short as this. */
#define GLITCH_US 60

static void start_level(struct pin_edges *edges, int64_t time_us, bool is_high)
{
    edges->level_start_us = time_us;
    edges->is_high = is_high;
    edges->told_us = 0;
    edges->has_suspect = false;
}

static int64_t untold_us(const struct pin_edges *edges, int64_t time_us)
{
    return MAX_OF(time_us - edges->level_start_us - edges->told_us, 0);
}

static void lose_until(struct pin_edges *edges, int64_t time_us, bool is_high, uint64_t count,
                       struct level_batch *batch)
{
    level_batch_add_loss(batch, untold_us(edges, time_us));
    start_level(edges, time_us, is_high);
    edges->lost += count;
}

void pin_edges_add(struct pin_edges *edges, const struct pin_edge *edge, struct level_batch *batch)
{
    int64_t time_us = edge->time_ns / 1000;
    uint32_t step = edge->sequence - edges->sequence;
    uint32_t missing = edge->sequence && step < INT32_MAX && step > 1 ? step - 1 : 0;
    edges->sequence = edge->sequence;
    if (!edges->has_begun) {
        edges->has_begun = true;
        start_level(edges, time_us, edge->is_rising);
        return;
    }
    if (missing || edge->may_follow_loss || time_us < edges->level_start_us) {
        lose_until(edges, time_us, edge->is_rising, MAX_OF(missing, 1), batch);
        return;
    }
    bool is_alike = edge->is_rising == edges->is_high;
    if (edges->has_suspect && is_alike && time_us - edges->suspect_us < GLITCH_US) {
        edges->has_suspect = false;
        edges->doubled += 2;
        return;
    }
    if (edges->has_suspect)
        lose_until(edges, edges->suspect_us, edges->is_high, 1, batch);
    if (!is_alike) {
        int64_t duration_us = untold_us(edges, time_us);
        level_batch_add(batch, edges->is_high ? duration_us : -duration_us);
        start_level(edges, time_us, edge->is_rising);
    } else if (time_us - edges->level_start_us < GLITCH_US) {
        edges->doubled++;
    } else {
        edges->has_suspect = true;
        edges->suspect_us = time_us;
    }
}

void pin_edges_add_silence(struct pin_edges *edges, int64_t duration_us, struct level_batch *batch)
{
    if (edges->has_suspect)
        lose_until(edges, edges->suspect_us, edges->is_high, 1, batch);
    level_batch_add(batch, edges->is_high ? duration_us : -duration_us);
    edges->told_us += duration_us;
}
