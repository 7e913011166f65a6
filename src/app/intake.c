#include "app/intake.h"

#include "base/queue.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define LANE_ARRIVALS 128
/* A live input waits this long for room, while its own queue of samples fills. */
#define LIVE_WAIT_MS 2000

struct lane {
    struct intake *intake;
    const struct input_settings *input;
    struct input_runner *runner;
    struct queue *queue;
    struct arrival next;
    bool has_next, is_over;
};

struct intake {
    struct intake_options options;
    bool is_replay, is_stopping, has_stopper;
    pthread_t stopper;
    size_t turn, count;
    struct lane lanes[];
};

static void wake(const struct intake *intake)
{
    intake->options.wake(intake->options.context);
}

static void send(struct lane *lane, struct arrival *arrival)
{
    arrival->input = lane->input;
    if (!queue_push(lane->queue, arrival, lane->intake->is_replay ? WAIT_FOREVER : LIVE_WAIT_MS))
        free(arrival->signal);
    wake(lane->intake);
}

static void on_reading(void *context, const char *input_name, const struct reading *reading)
{
    (void)input_name;
    send(context,
         &(struct arrival){ARRIVAL_READING, .time_ms = reading->time_ms, .reading = *reading});
}

/* One block of memory that holds the audio and the header too. */
static struct alert_signal *copy_signal(const struct alert_signal *signal)
{
    size_t audio_bytes = signal->audio ? signal->audio_count * sizeof *signal->audio : 0;
    size_t header_bytes = signal->header ? strlen(signal->header) + 1 : 0;
    struct alert_signal *copy = malloc(sizeof *copy + audio_bytes + header_bytes);
    if (!copy)
        return NULL;
    *copy = *signal;
    if (signal->audio)
        copy->audio = memcpy(copy + 1, signal->audio, audio_bytes);
    if (signal->header)
        copy->header = memcpy((char *)(copy + 1) + audio_bytes, signal->header, header_bytes);
    return copy;
}

static void on_signal(void *context, const char *input_name, const struct alert_signal *signal,
                      int64_t time_ms)
{
    struct lane *lane = context;
    struct alert_service *alerts = lane->intake->options.alerts;
    if (alerts) {
        if (alert_service_offer(alerts, input_name, signal))
            wake(lane->intake);
        return;
    }
    /* Live audio is for callers, whom neither a replay nor a receiver has. */
    struct alert_signal *copy = signal->kind == ALERT_SIGNAL_AUDIO ? NULL : copy_signal(signal);
    if (copy)
        send(lane, &(struct arrival){ARRIVAL_SIGNAL, .time_ms = time_ms, .signal = copy});
}

static void on_finished(void *context, const char *input_name, int64_t end_ms, const char *error)
{
    struct lane *lane = context;
    if (error && lane->intake->is_replay) /* a live runner says so itself */
        log_error(lane->intake->options.log, "input \"%s\": %s", input_name, error);
    send(lane, &(struct arrival){ARRIVAL_END, .time_ms = end_ms, .has_failed = error != NULL});
    queue_close(lane->queue);
    wake(lane->intake);
}

static bool start_lane(struct intake *intake, struct lane *lane, struct error *err)
{
    const struct settings *settings = intake->options.settings;
    struct input_runner_settings runner = {
        .input = lane->input,
        .decoder = &settings->decoder,
        .log = intake->options.log,
        .is_replay = intake->is_replay,
        .wants_audio = settings->role == ROLE_GATEWAY,
    };
    struct input_runner_sink sink = {lane, on_reading, on_signal, on_finished};
    lane->queue = queue_new(sizeof(struct arrival), LANE_ARRIVALS);
    if (!lane->queue)
        return error_set(err, "out of memory");
    lane->runner = input_runner_start(&runner, &sink, err);
    return lane->runner || error_prefix(err, "input \"%s\"", lane->input->name);
}

struct intake *intake_start(const struct intake_options *options, struct error *err)
{
    const struct input_list *inputs = &options->settings->inputs;
    struct intake *intake = calloc(1, sizeof *intake + inputs->count * sizeof(struct lane));
    if (!intake) {
        error_set(err, "out of memory");
        return NULL;
    }
    intake->options = *options;
    intake->is_replay = settings_is_replay(options->settings);
    while (intake->count < inputs->count) {
        struct lane *lane = &intake->lanes[intake->count];
        lane->intake = intake;
        lane->input = &inputs->items[intake->count++];
        if (!start_lane(intake, lane, err)) {
            intake_free(intake);
            return NULL;
        }
    }
    return intake;
}

static void close_lanes(struct intake *intake)
{
    for (size_t i = 0; i < intake->count; i++)
        if (intake->lanes[i].queue)
            queue_close(intake->lanes[i].queue);
    wake(intake);
}

static void *stop_runners(void *context)
{
    struct intake *intake = context;
    for (size_t i = 0; i < intake->count; i++)
        input_runner_stop(intake->lanes[i].runner);
    close_lanes(intake);
    return NULL;
}

void intake_stop(struct intake *intake)
{
    if (intake->is_stopping)
        return;
    intake->is_stopping = true;
    /* A stopping runner hands over what it holds, so the taker must stay free to take it. */
    intake->has_stopper =
        !intake->is_replay && pthread_create(&intake->stopper, NULL, stop_runners, intake) == 0;
    if (!intake->has_stopper)
        close_lanes(intake);
}

/* Whether the lane has its next arrival at hand. */
static bool look_ahead(struct lane *lane)
{
    if (!lane->has_next && !lane->is_over) {
        bool was_closed = queue_is_closed(lane->queue);
        lane->has_next = queue_pop(lane->queue, &lane->next, 0);
        lane->is_over = was_closed && !lane->has_next;
    }
    return lane->has_next;
}

void intake_free(struct intake *intake)
{
    if (!intake)
        return;
    close_lanes(intake);
    if (intake->has_stopper)
        pthread_join(intake->stopper, NULL);
    for (struct lane *lane = intake->lanes; lane < intake->lanes + intake->count; lane++) {
        input_runner_free(lane->runner);
        for (; lane->queue && look_ahead(lane); lane->has_next = false)
            free(lane->next.signal);
        queue_free(lane->queue);
    }
    free(intake);
}

/* NULL while any recording has yet to tell when its next arrival is. */
static struct lane *earliest_lane(struct intake *intake)
{
    struct lane *earliest = NULL;
    for (struct lane *lane = intake->lanes; lane < intake->lanes + intake->count; lane++) {
        if (!look_ahead(lane) && !lane->is_over)
            return NULL;
        if (lane->has_next && (!earliest || lane->next.time_ms < earliest->next.time_ms))
            earliest = lane;
    }
    return earliest;
}

/* In turn, so that a flood on one input delays no other. */
static struct lane *next_busy_lane(struct intake *intake)
{
    for (size_t i = 0; i < intake->count; i++) {
        struct lane *lane = &intake->lanes[intake->turn++ % intake->count];
        if (look_ahead(lane))
            return lane;
    }
    return NULL;
}

bool intake_next(struct intake *intake, struct arrival *arrival)
{
    struct lane *lane = intake->is_replay ? earliest_lane(intake) : next_busy_lane(intake);
    if (!lane)
        return false;
    *arrival = lane->next;
    lane->has_next = false;
    return true;
}

bool intake_is_over(struct intake *intake)
{
    for (struct lane *lane = intake->lanes; lane < intake->lanes + intake->count; lane++)
        if (look_ahead(lane) || !lane->is_over)
            return false;
    return true;
}

struct input_runner *intake_runner(const struct intake *intake, size_t index)
{
    return intake->lanes[index].runner;
}

uint64_t intake_dropped(const struct intake *intake)
{
    uint64_t dropped = 0;
    for (size_t i = 0; i < intake->count; i++)
        dropped += queue_drops(intake->lanes[i].queue);
    return dropped;
}
