/* Hands states to a thread of their own, so that a slow disk costs no reading. */
#include "output/files.h"

#include "base/json.h"
#include "base/queue.h"
#include "file_writers.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define QUEUED_MOST 256

struct file_output {
    struct output output;
    const struct output_settings *settings;
    bool is_replay;
    struct log *log;
    struct queue *queue;
    pthread_t thread;
    pthread_mutex_t lock; /* for the rest */
    int64_t written, dropped;
    struct error problem;
};

static void write_batch(struct file_output *self, const struct dated_state *states, size_t count)
{
    struct error err = {""};
    bool is_written = self->settings->type == OUTPUT_CSV
                          ? csv_file_append(self->settings, states, count, &err)
                          : latest_file_write(self->settings, states[count - 1].state, &err);
    pthread_mutex_lock(&self->lock);
    bool is_news = strcmp(err.text, self->problem.text) != 0;
    *(is_written ? &self->written : &self->dropped) += (int64_t)count;
    self->problem = err;
    pthread_mutex_unlock(&self->lock);
    if (is_news && is_written)
        log_info(self->log, "%s can be written again", self->settings->path);
    else if (is_news)
        log_error(self->log, "%s", err.text);
}

static void *work(void *context)
{
    struct file_output *self = context;
    struct dated_state states[QUEUED_MOST];
    while (queue_pop(self->queue, &states[0], WAIT_FOREVER)) {
        size_t count = 1;
        while (count < QUEUED_MOST && queue_pop(self->queue, &states[count], 0))
            count++;
        write_batch(self, states, count);
        for (size_t i = 0; i < count; i++)
            json_decref(states[i].state);
    }
    return NULL;
}

static bool is_wanted(const struct output_settings *settings, const struct update *update)
{
    if (update->device.is_station != settings->is_station ||
        strcasecmp(update->device.key, settings->key) != 0)
        return false;
    if (settings->type == OUTPUT_CSV || settings->is_station)
        return update->ends_interval;
    return update->kind == UPDATE_READING && !update->ends_interval;
}

static void take(struct output *output, const struct update *update)
{
    struct file_output *self = (struct file_output *)output;
    if (!is_wanted(self->settings, update))
        return;
    struct dated_state dated = {update->time_ms, json_deep_copy(update->payload)};
    if (!queue_push(self->queue, &dated, self->is_replay ? WAIT_FOREVER : 0))
        json_decref(dated.state);
}

static json_t *status(struct output *output)
{
    struct file_output *self = (struct file_output *)output;
    json_int_t unqueued = (json_int_t)queue_drops(self->queue);
    pthread_mutex_lock(&self->lock);
    json_t *result = json_pack(
        "{ss ss so sI sI so}", "type", self->settings->type == OUTPUT_CSV ? "csv" : "file", "name",
        self->settings->key, "path", json_of_text(self->settings->path), "written",
        (json_int_t)self->written, "dropped", (json_int_t)self->dropped + unqueued, "error",
        json_of_text(self->problem.text[0] ? self->problem.text : NULL));
    pthread_mutex_unlock(&self->lock);
    return result;
}

static void close_output(struct output *output)
{
    struct file_output *self = (struct file_output *)output;
    queue_close(self->queue);
    pthread_join(self->thread, NULL);
    queue_free(self->queue);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

struct output *file_output_new(const struct output_settings *settings, bool is_replay,
                               struct log *log, struct error *err)
{
    struct file_output *self = malloc(sizeof *self);
    struct queue *queue = queue_new(sizeof(struct dated_state), QUEUED_MOST);
    if (self && queue) {
        *self = (struct file_output){
            {take, status, close_output, .wants_readings = !settings->is_station},
            settings,
            is_replay,
            log,
            queue,
            .lock = PTHREAD_MUTEX_INITIALIZER,
        };
        if (pthread_create(&self->thread, NULL, work, self) == 0)
            return &self->output;
    }
    queue_free(queue);
    free(self);
    error_set(err, "cannot start the output to %s: out of memory", settings->path);
    return NULL;
}
