#include "input/level_batch.h"

#include <assert.h>
#include <stdlib.h>

static void append(struct level_batch *batch, int64_t level_us)
{
    if (!batch->block.count) {
        batch->block = batch->upcoming;
        batch->upcoming.follows_break = false;
        batch->upcoming.break_us = batch->upcoming.time_ms = 0;
    }
    assert(batch->block.count < batch->capacity);
    int32_t bounded_us = (int32_t)CLAMP(level_us, -LONGEST_LEVEL_US, LONGEST_LEVEL_US);
    batch->levels_us[batch->block.count++] = bounded_us;
    batch->elapsed_us += abs(bounded_us);
}

void level_batch_add(struct level_batch *batch, int64_t level_us)
{
    if (level_us)
        append(batch, level_us);
}

void level_batch_add_loss(struct level_batch *batch, int64_t duration_us)
{
    append(batch, 0);
    if (duration_us > 0) {
        append(batch, -duration_us);
        append(batch, 0);
    }
}

void level_batch_break(struct level_batch *batch, int64_t break_us)
{
    batch->upcoming.follows_break = true;
    batch->upcoming.break_us += break_us;
    batch->elapsed_us += break_us;
}

bool level_batch_take(struct level_batch *batch, struct input_block *block)
{
    if (!batch->block.count)
        return false;
    *block = batch->block;
    block->kind = BLOCK_LEVELS;
    block->data = batch->levels_us;
    batch->block.count = 0;
    return true;
}
