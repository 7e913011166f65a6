/* A bounded queue of items of one size, between threads. It allocates only when made. */
#ifndef BASE_QUEUE_H
#define BASE_QUEUE_H

#include "base/common.h"

#define WAIT_FOREVER (-1)

struct queue;

struct queue *queue_new(size_t item_bytes, size_t capacity);
void queue_free(struct queue *queue); /* accepts NULL */

/* Copies the item in. False if the queue is closed, or still full after `wait_ms`, which counts as
 * a drop. */
bool queue_push(struct queue *queue, const void *item, int64_t wait_ms);
/* False if nothing came in `wait_ms`, or the queue is closed and empty. */
bool queue_pop(struct queue *queue, void *item, int64_t wait_ms);

/* Wakes all who wait. What is queued can still be taken. */
void queue_close(struct queue *queue);
bool queue_is_closed(struct queue *queue);
size_t queue_length(struct queue *queue);
uint64_t queue_drops(struct queue *queue);

#endif
