#include "base/queue.h"

#include "base/clock.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct queue {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t item_bytes, capacity, head, length;
    uint64_t drops;
    bool is_closed;
    unsigned char items[];
};

struct queue *queue_new(size_t item_bytes, size_t capacity)
{
    struct queue *queue = calloc(1, sizeof *queue + item_bytes * capacity);
    if (!queue)
        return NULL;
    queue->item_bytes = item_bytes;
    queue->capacity = capacity;
    pthread_mutex_init(&queue->lock, NULL);
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&queue->changed, &steady);
    pthread_condattr_destroy(&steady);
    return queue;
}

void queue_free(struct queue *queue)
{
    if (!queue)
        return;
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->lock);
    free(queue);
}

static void wait_while_length_is(struct queue *queue, size_t length, int64_t wait_ms)
{
    if (wait_ms == 0 || queue->length != length)
        return;
    int64_t until_ms = clock_steady_ms() + wait_ms + 1;
    struct timespec until = {(time_t)(until_ms / 1000), (long)(until_ms % 1000) * 1000000};
    while (queue->length == length && !queue->is_closed) {
        if (wait_ms < 0)
            pthread_cond_wait(&queue->changed, &queue->lock);
        else if (pthread_cond_timedwait(&queue->changed, &queue->lock, &until) != 0)
            return;
    }
}

bool queue_push(struct queue *queue, const void *item, int64_t wait_ms)
{
    pthread_mutex_lock(&queue->lock);
    wait_while_length_is(queue, queue->capacity, wait_ms);
    bool fits = !queue->is_closed && queue->length < queue->capacity;
    if (fits) {
        size_t tail = (queue->head + queue->length++) % queue->capacity;
        memcpy(queue->items + tail * queue->item_bytes, item, queue->item_bytes);
        pthread_cond_broadcast(&queue->changed);
    } else if (!queue->is_closed) {
        queue->drops++;
    }
    pthread_mutex_unlock(&queue->lock);
    return fits;
}

bool queue_pop(struct queue *queue, void *item, int64_t wait_ms)
{
    pthread_mutex_lock(&queue->lock);
    wait_while_length_is(queue, 0, wait_ms);
    bool has_item = queue->length > 0;
    if (has_item) {
        memcpy(item, queue->items + queue->head * queue->item_bytes, queue->item_bytes);
        /* Starting over when empty keeps the unused part of a roomy queue out of memory. */
        queue->head = --queue->length ? (queue->head + 1) % queue->capacity : 0;
        pthread_cond_broadcast(&queue->changed);
    }
    pthread_mutex_unlock(&queue->lock);
    return has_item;
}

void queue_close(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->is_closed = true;
    pthread_cond_broadcast(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

bool queue_is_closed(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    bool is_closed = queue->is_closed;
    pthread_mutex_unlock(&queue->lock);
    return is_closed;
}

size_t queue_length(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    size_t length = queue->length;
    pthread_mutex_unlock(&queue->lock);
    return length;
}

uint64_t queue_drops(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    uint64_t drops = queue->drops;
    pthread_mutex_unlock(&queue->lock);
    return drops;
}
