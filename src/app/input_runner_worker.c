/* The input runner's worker: decodes what the reader queued, and saves bursts. */
#include "base/clock.h"
#include "base/text.h"
#include "input/capture.h"
#include "input_runner_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CLIPPING_WINDOW_S 5

struct runner_worker {
    struct input_runner *runner;
    struct listener *listener;
    struct capture capture;
    struct parcel parcel;
    struct sample_stream stream;
    int64_t epoch_ms;  /* the time at the listener's offset 0 */
    int64_t latest_ms; /* of anything given to the sink */
    int64_t next_row_us;
    struct listener_stats window_starts[2];
    struct error problem; /* why blocks cannot be decoded; empty if they can */
};

static void on_reading(void *context, const struct reading *decoded)
{
    struct runner_worker *worker = context;
    const struct input_runner *runner = worker->runner;
    const struct input_settings *input = runner->settings.input;
    struct reading reading = *decoded;
    bool is_piped = input->path && strcmp(input->path, "-") == 0 && !input->start_ms;
    if (!reading.time_ms && (!input_is_replay(input) || (is_piped && !reading.offset_us)))
        reading.time_ms = clock_wall_ms();
    if (!reading.time_ms)
        reading.time_ms = runner->start_ms + reading.offset_us / 1000;
    if (!reading.input[0])
        text_copy(reading.input, sizeof reading.input, input->name);
    worker->latest_ms = MAX_OF(worker->latest_ms, reading.time_ms);
    runner->sink.on_reading(runner->sink.context, input->name, &reading);
}

static void on_signal(void *context, const struct alert_signal *signal, int64_t time_ms)
{
    struct runner_worker *worker = context;
    const struct input_runner *runner = worker->runner;
    if (!time_ms)
        time_ms = MAX_OF(worker->latest_ms, runner->start_ms);
    worker->latest_ms = MAX_OF(worker->latest_ms, time_ms);
    if (runner->sink.on_signal)
        runner->sink.on_signal(runner->sink.context, runner->settings.input->name, signal, time_ms);
}

static void save_burst(struct runner_worker *worker, const struct burst_report *burst)
{
    struct input_runner *runner = worker->runner;
    struct error err = {""};
    uint64_t saved = worker->capture.saved;
    if (capture_burst(&worker->capture, burst, listener_receiver(worker->listener), &worker->stream,
                      &err) &&
        worker->capture.saved == saved)
        return;
    pthread_mutex_lock(&runner->lock);
    bool is_news = err.text[0] && strcmp(err.text, runner->board.capture_error.text) != 0;
    runner->board.capture_error = err;
    runner->board.captures = worker->capture.saved;
    pthread_mutex_unlock(&runner->lock);
    if (is_news)
        log_warning(runner->settings.log, "input \"%s\": %s", runner->settings.input->name,
                    err.text);
}

static void on_burst(void *context, const struct burst_report *burst, const char *model)
{
    struct runner_worker *worker = context;
    struct input_runner *runner = worker->runner;
    pthread_mutex_lock(&runner->lock);
    spectrum_log_add_burst(&runner->board.spectrum, burst, model,
                           worker->epoch_ms + burst->start_us / 1000);
    enum capture_mode mode = runner->board.capture_mode;
    pthread_mutex_unlock(&runner->lock);
    if (mode == CAPTURE_ALL || (mode == CAPTURE_UNKNOWN && !burst->was_read))
        save_burst(worker, burst);
}

struct runner_worker *runner_worker_new(struct input_runner *runner, struct error *err)
{
    struct runner_worker *worker = calloc(1, sizeof *worker);
    if (!worker)
        return NULL;
    const struct input_runner_settings *settings = &runner->settings;
    worker->runner = runner;
    worker->capture.settings = &settings->input->capture;
    struct listener_settings listening = {settings->decoder, !settings->is_replay,
                                          settings->wants_audio};
    struct listener_sink sink = {worker, on_reading, on_signal, on_burst};
    worker->listener = listener_new(&listening, &sink, err);
    if (worker->listener)
        return worker;
    free(worker);
    return NULL;
}

void runner_worker_free(struct runner_worker *worker)
{
    if (worker)
        listener_free(worker->listener);
    free(worker);
}

/* Over the window under way and the one before it. */
static double clipping_share(struct runner_worker *worker, const struct listener_stats *stats)
{
    struct listener_stats *starts = worker->window_starts;
    if ((double)(stats->samples - starts[1].samples) > CLIPPING_WINDOW_S * worker->stream.rate_hz) {
        starts[0] = starts[1];
        starts[1] = *stats;
    }
    return (double)(stats->clipped_samples - starts[0].clipped_samples) /
           (double)MAX_OF(stats->samples - starts[0].samples, 1);
}

static void post_progress(struct runner_worker *worker)
{
    struct runner_board *board = &worker->runner->board;
    struct listener_stats stats = listener_stats(worker->listener);
    const struct receiver *receiver = listener_receiver(worker->listener);
    int64_t offset_us = listener_offset_us(worker->listener);
    pthread_mutex_lock(&worker->runner->lock);
    board->stats = stats;
    board->stream = worker->stream;
    board->clipping = clipping_share(worker, &stats);
    if (receiver && offset_us >= worker->next_row_us && board->spectrum_until_ms &&
        clock_steady_ms() < board->spectrum_until_ms) {
        float levels_dbfs[SPECTRUM_BINS];
        receiver_spectrum(receiver, levels_dbfs);
        spectrum_log_add_row(&board->spectrum, levels_dbfs, worker->epoch_ms + offset_us / 1000);
        int64_t row_us = SPECTRUM_ROW_MS * 1000;
        worker->next_row_us = (offset_us / row_us + 1) * row_us;
    }
    pthread_mutex_unlock(&worker->runner->lock);
}

static bool feed(struct runner_worker *worker)
{
    struct input_block *block = &worker->parcel.block;
    block->data = worker->parcel.bytes;
    if (input_block_is_stream(block)) {
        worker->stream = block->stream;
        if (block->time_ms)
            worker->epoch_ms =
                block->time_ms - (listener_offset_us(worker->listener) + block->break_us) / 1000;
    }
    return listener_feed(worker->listener, block, &worker->problem);
}

static void finish(struct runner_worker *worker)
{
    struct input_runner *runner = worker->runner;
    struct runner_board *board = &runner->board;
    const char *name = runner->settings.input->name;
    queue_close(runner->parcels);
    pthread_mutex_lock(&runner->lock);
    if (worker->problem.text[0])
        board->problem = (struct input_error){CAUSE_SETTINGS, worker->problem};
    struct input_error problem = board->problem;
    board->state = problem.cause == CAUSE_NONE ? RUNNER_ENDED : RUNNER_FAILED;
    board->is_over = true;
    pthread_mutex_unlock(&runner->lock);
    if (problem.cause != CAUSE_NONE && !runner->settings.is_replay)
        log_error(runner->settings.log, "input \"%s\": %s", name, problem.error.text);
    int64_t stream_end_ms =
        worker->epoch_ms ? worker->epoch_ms + listener_offset_us(worker->listener) / 1000 : 0;
    int64_t end_ms = MAX_OF(stream_end_ms, worker->latest_ms);
    if (runner->sink.on_finished && !queue_is_closed(runner->stop))
        runner->sink.on_finished(runner->sink.context, name, end_ms ? end_ms : runner->start_ms,
                                 problem.cause == CAUSE_NONE ? NULL : problem.error.text);
}

void *runner_worker_run(void *context)
{
    struct runner_worker *worker = context;
    bool is_over = false;
    while (!is_over && queue_pop(worker->runner->parcels, &worker->parcel, WAIT_FOREVER)) {
        if (worker->parcel.kind == PARCEL_BLOCK)
            is_over = !feed(worker);
        else if (!(is_over = worker->parcel.kind == PARCEL_END))
            listener_flush(worker->listener);
        post_progress(worker);
    }
    listener_flush(worker->listener);
    post_progress(worker);
    if (is_over)
        finish(worker);
    return NULL;
}
