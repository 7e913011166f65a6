/* The input runner's reader: keeps the input open and tuned, and queues what it gives. */
#include "base/clock.h"
#include "input/tuner_plan.h"
#include "input_runner_parts.h"

#include <stdlib.h>
#include <string.h>

#define WAIT_MS 100
#define FIRST_RETRY_MS 20
#define LONGEST_RETRY_MS 4000
/* An input that has been quiet for so long has no more copies to bring. */
#define QUIET_MS 3000
#define REPEAT_COMPLAINT_MS 600000
/* An input that works for a moment each time would be opened, and logged, without end. */
#define QUICK_RETRIES_IN_A_RUN 400
#define QUICK_RETRY_COST_MS 1000
#define COMPLAINTS_IN_A_RUN 20

struct runner_reader {
    struct input_runner *runner;
    const struct input_settings *settings;
    struct input_settings opened_with; /* with the present tuning */
    struct input *input;
    struct tuner_plan plan;
    struct parcel parcel;
    bool has_worked; /* since it was last opened */
    int64_t data_ms; /* steady time of the latest block, or of opening */
    bool needs_flush, follows_break;
    int64_t break_us;
    uint64_t dropped, malformed; /* without the open input's own counts */
    bool has_begun;
    int64_t first_block_ms, played_us;
    struct error complaint;
    int64_t complaint_ms;
    int64_t complaints_paid_until_ms, retries_paid_until_ms;
    bool should_announce;
};

struct runner_reader *runner_reader_new(struct input_runner *runner)
{
    struct runner_reader *reader = calloc(1, sizeof *reader);
    if (reader) {
        reader->runner = runner;
        reader->settings = runner->settings.input;
        reader->plan = tuner_plan_of(reader->settings);
        reader->should_announce = !runner->settings.is_replay;
    }
    return reader;
}

/* These end, are never opened again, and can wait for the worker. */
static bool is_finite(const struct runner_reader *reader)
{
    return reader->settings->type == INPUT_FILE || reader->settings->type == INPUT_STDIN;
}

/* False once the runner is stopping, or its worker has given up. */
static bool rest(struct runner_reader *reader, int64_t duration_ms)
{
    char nothing;
    if (duration_ms > 0)
        queue_pop(reader->runner->stop, &nothing, duration_ms);
    return !queue_is_closed(reader->runner->parcels);
}

/* Allows a run of so many, and after that one in each `cost_ms`. */
static bool can_afford(int64_t *paid_until_ms, int64_t cost_ms, int64_t run)
{
    int64_t now_ms = clock_steady_ms();
    if (*paid_until_ms - now_ms > (run - 1) * cost_ms)
        return false;
    *paid_until_ms = MAX_OF(*paid_until_ms, now_ms) + cost_ms;
    return true;
}

/* An input that keeps failing must not fill the log. */
static void log_change(struct runner_reader *reader, const struct input_error *problem)
{
    struct log *log = reader->runner->settings.log;
    const char *name = reader->settings->name;
    if (!problem && reader->should_announce) {
        log_info(log, "input \"%s\": listening to %s", name, reader->input->description);
        reader->should_announce = false;
    }
    if (!problem || is_finite(reader) ||
        (strcmp(problem->error.text, reader->complaint.text) == 0 &&
         clock_steady_ms() - reader->complaint_ms < REPEAT_COMPLAINT_MS) ||
        !can_afford(&reader->complaints_paid_until_ms, REPEAT_COMPLAINT_MS, COMPLAINTS_IN_A_RUN))
        return;
    log_error(log, "input \"%s\": %s", name, problem->error.text);
    reader->complaint = problem->error;
    reader->complaint_ms = clock_steady_ms();
    reader->should_announce = true;
}

/* `problem` is NULL if it works, or is not yet known to. */
static void post(struct runner_reader *reader, const struct input_error *problem)
{
    struct runner_board *board = &reader->runner->board;
    const struct input *input = reader->input;
    pthread_mutex_lock(&reader->runner->lock);
    if (!board->is_over && (problem || reader->has_worked)) {
        board->state = problem ? RUNNER_FAILED : RUNNER_OK;
        board->problem.cause = CAUSE_NONE;
        if (problem)
            board->problem = *problem;
    }
    board->tuning = tuner_plan_tuning(&reader->plan);
    board->is_hopping = reader->plan.stop_count > 1;
    board->dropped = reader->dropped + (input ? input->lost : 0);
    board->malformed = reader->malformed + (input ? input->malformed : 0);
    if (input) {
        memcpy(board->device, input->description, sizeof board->device);
        board->tuning.gain_db = input->gain_db;
    }
    pthread_mutex_unlock(&reader->runner->lock);
    if (problem || reader->has_worked)
        log_change(reader, problem);
}

static bool take_wishes(struct runner_reader *reader)
{
    struct runner_board *board = &reader->runner->board;
    pthread_mutex_lock(&reader->runner->lock);
    if (board->has_new_frequency)
        tuner_plan_set_frequency(&reader->plan, board->wanted.frequency_hz);
    if (board->has_new_gain)
        tuner_plan_set_gain(&reader->plan, board->wanted.gain_mode, board->wanted.gain_db);
    if (board->has_new_ppm)
        reader->plan.ppm = board->wanted.ppm;
    bool has_any = board->has_new_frequency || board->has_new_gain || board->has_new_ppm;
    board->has_new_frequency = board->has_new_gain = board->has_new_ppm = false;
    pthread_mutex_unlock(&reader->runner->lock);
    return has_any;
}

/* A wish that the tuner refuses must not cost the reception that there was. */
static bool grant_wishes(struct runner_reader *reader, struct input_error *err)
{
    struct tuner_plan before = reader->plan;
    if (!take_wishes(reader))
        return true;
    struct tuning tuning = tuner_plan_tuning(&reader->plan);
    if (input_tune(reader->input, &tuning, err))
        return true;
    if (err->cause != CAUSE_SETTINGS)
        return false;
    log_warning(reader->runner->settings.log, "input \"%s\": %s", reader->settings->name,
                err->error.text);
    reader->plan = before;
    tuning = tuner_plan_tuning(&reader->plan);
    return input_tune(reader->input, &tuning, err);
}

static bool follow_plan(struct runner_reader *reader, const struct input_block *block,
                        struct input_error *err)
{
    if (!tuner_plan_observe(&reader->plan, block, reader->input->gain_db))
        return true;
    struct tuning tuning = tuner_plan_tuning(&reader->plan);
    log_debug(reader->runner->settings.log, "input \"%s\": tuning to %g MHz, gain %.1f dB",
              reader->settings->name, tuning.frequency_hz / 1e6, tuning.gain_db);
    return input_tune(reader->input, &tuning, err);
}

static bool push(struct runner_reader *reader)
{
    bool can_wait = is_finite(reader) || reader->parcel.kind != PARCEL_BLOCK;
    return queue_push(reader->runner->parcels, &reader->parcel, can_wait ? WAIT_FOREVER : 0);
}

static void flush(struct runner_reader *reader)
{
    reader->parcel.kind = PARCEL_FLUSH;
    if (reader->needs_flush)
        push(reader);
    reader->needs_flush = false;
}

/* Recordings and the simulator have no pace of their own. */
static void keep_pace(struct runner_reader *reader, const struct input_block *block)
{
    enum input_type type = reader->settings->type;
    if (reader->runner->settings.is_replay || (type != INPUT_FILE && type != INPUT_SIMULATOR))
        return;
    if (!reader->first_block_ms)
        reader->first_block_ms = clock_steady_ms();
    const struct reading *reading = block->kind == BLOCK_READINGS ? block->data : NULL;
    if (reading && !reading->time_ms)
        reader->played_us = MAX_OF(reader->played_us, reading->offset_us);
    reader->played_us += block->break_us + input_block_duration_us(block);
    rest(reader, reader->first_block_ms + reader->played_us / 1000 - clock_steady_ms());
}

static void send_parcel(struct runner_reader *reader)
{
    struct input_block *block = &reader->parcel.block;
    keep_pace(reader, block);
    bool is_stream = input_block_is_stream(block);
    if (is_stream) {
        block->follows_break |= reader->follows_break;
        block->break_us += reader->break_us;
    }
    bool is_sent = push(reader);
    reader->dropped += is_sent ? 0 : block->kind == BLOCK_ALERT ? 1 : block->count;
    if (is_stream) {
        reader->follows_break = !is_sent;
        reader->break_us = is_sent ? 0 : block->break_us + input_block_duration_us(block);
    }
}

/* What is live has just ended. A recording keeps its own times, if it has any. */
static int64_t time_of(struct runner_reader *reader, const struct input_block *block)
{
    if (!input_is_replay(reader->settings))
        return clock_wall_ms() - input_block_duration_us(block) / 1000;
    bool is_stream = input_block_is_stream(block);
    bool is_first = is_stream && !reader->has_begun;
    reader->has_begun |= is_stream;
    return block->time_ms || !is_first ? block->time_ms
                                       : reader->runner->start_ms + block->break_us / 1000;
}

static void send_block(struct runner_reader *reader, const struct input_block *block)
{
    struct parcel *parcel = &reader->parcel;
    size_t item_bytes = input_block_item_bytes(block);
    parcel->kind = PARCEL_BLOCK;
    parcel->block = *block;
    parcel->block.data = parcel->bytes;
    parcel->block.time_ms = time_of(reader, block);
    for (size_t sent = 0; sent < block->count && rest(reader, 0); sent += parcel->block.count) {
        parcel->block.count = MIN_OF(block->count - sent, PARCEL_BYTES / item_bytes);
        memcpy(parcel->bytes, (const uint8_t *)block->data + sent * item_bytes,
               parcel->block.count * item_bytes);
        send_parcel(reader);
        parcel->block.follows_break = false;
        parcel->block.break_us = parcel->block.time_ms = 0;
    }
    reader->needs_flush |= !block->is_silence;
}

static int64_t stall_ms_of(const struct runner_reader *reader)
{
    return reader->settings->stall_ms ? reader->settings->stall_ms : reader->input->stall_ms;
}

static bool bear_silence(struct runner_reader *reader, struct input_error *err)
{
    const struct input *input = reader->input;
    int64_t silence_ms = clock_steady_ms() - reader->data_ms;
    int64_t stall_ms = stall_ms_of(reader);
    if (silence_ms > QUIET_MS && !reader->runner->settings.is_replay)
        flush(reader);
    if (!stall_ms || silence_ms < stall_ms)
        return true;
    if (input->trouble.cause != CAUSE_NONE) {
        *err = input->trouble;
        return false;
    }
    return input_fail(err, CAUSE_STALLED, "nothing has come from %s for %g s%s%s",
                      input->description, (double)stall_ms / 1000, input->stall_advice ? "; " : "",
                      input->stall_advice ? input->stall_advice : "");
}

/* Returns INPUT_IDLE if the runner is stopping. */
static enum input_result read_on(struct runner_reader *reader, struct input_error *err)
{
    struct input *input = reader->input;
    bool can_tune = input_type_can_tune(reader->settings->type);
    while (rest(reader, 0)) {
        int64_t stall_ms = stall_ms_of(reader);
        struct input_block block;
        enum input_result result =
            input_read(input, &block, stall_ms ? (int)MIN_OF(stall_ms, WAIT_MS) : WAIT_MS, err);
        if (result == INPUT_END || result == INPUT_FAILED)
            return result;
        if (result == INPUT_DATA)
            send_block(reader, &block);
        bool is_alive = result == INPUT_DATA && !block.is_silence;
        if (is_alive)
            reader->data_ms = clock_steady_ms();
        bool is_well =
            is_alive ? !can_tune || follow_plan(reader, &block, err) : bear_silence(reader, err);
        if (!is_well || (can_tune && !grant_wishes(reader, err)))
            return INPUT_FAILED;
        reader->has_worked |= !input->is_starting && (is_alive || !stall_ms);
        post(reader, input->trouble.cause == CAUSE_NONE ? NULL : &input->trouble);
    }
    return INPUT_IDLE;
}

static enum input_result open_and_read(struct runner_reader *reader, struct input_error *err)
{
    take_wishes(reader);
    reader->opened_with = *reader->settings;
    reader->opened_with.tuning = tuner_plan_tuning(&reader->plan);
    reader->has_worked = false;
    reader->input = input_open(&reader->opened_with, reader->runner->settings.log, err);
    if (!reader->input)
        return INPUT_FAILED;
    int64_t now_ms = clock_steady_ms();
    if (reader->data_ms) {
        reader->follows_break = true;
        reader->break_us += (now_ms - reader->data_ms) * 1000;
        pthread_mutex_lock(&reader->runner->lock);
        reader->runner->board.reopens++;
        pthread_mutex_unlock(&reader->runner->lock);
    } else if (reader->input->awaited) {
        log_info(reader->runner->settings.log, "input \"%s\": opened %s; waiting for %s",
                 reader->settings->name, reader->input->description, reader->input->awaited);
    }
    reader->data_ms = now_ms;
    enum input_result result = read_on(reader, err);
    if (result == INPUT_END && !is_finite(reader)) {
        input_fail(err, CAUSE_LOST, "%s has ended", reader->input->description);
        result = INPUT_FAILED;
    }
    post(reader, result == INPUT_FAILED ? err : NULL); /* closing may take a second */
    reader->dropped += reader->input->lost;
    reader->malformed += reader->input->malformed;
    input_close(reader->input);
    reader->input = NULL;
    return result;
}

void *runner_reader_run(void *context)
{
    struct runner_reader *reader = context;
    int64_t retry_ms = FIRST_RETRY_MS;
    do {
        struct input_error err = {0};
        if (open_and_read(reader, &err) == INPUT_FAILED)
            post(reader, &err);
        if (is_finite(reader)) {
            reader->parcel.kind = PARCEL_END;
            push(reader);
            break;
        }
        flush(reader);
        bool is_quick =
            reader->has_worked &&
            can_afford(&reader->retries_paid_until_ms, QUICK_RETRY_COST_MS, QUICK_RETRIES_IN_A_RUN);
        retry_ms = is_quick ? FIRST_RETRY_MS : MIN_OF(2 * retry_ms, LONGEST_RETRY_MS);
    } while (rest(reader, retry_ms));
    return NULL;
}
