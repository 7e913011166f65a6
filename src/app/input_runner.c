/* The input runner's life cycle, and the changes that it takes while it runs. */
#include "base/clock.h"
#include "input_runner_parts.h"

#include <math.h>
#include <stdlib.h>

/* 8 MB at worst: 16 s of samples at 250 kS/s, or 1.7 s at 2.4 MS/s. */
#define LIVE_PARCELS 512
#define RECORDED_PARCELS 16

struct input_runner *input_runner_start(const struct input_runner_settings *settings,
                                        const struct input_runner_sink *sink, struct error *err)
{
    struct input_runner *runner = calloc(1, sizeof *runner);
    if (!runner) {
        error_set(err, "out of memory");
        return NULL;
    }
    const struct input_settings *input = settings->input;
    runner->settings = *settings;
    runner->sink = *sink;
    runner->start_ms = input->start_ms ? input->start_ms : clock_wall_ms();
    pthread_mutex_init(&runner->lock, NULL);
    pthread_mutex_init(&runner->stop_lock, NULL);
    runner->board.wanted = runner->board.tuning = input->tuning;
    runner->board.is_hopping = input->hop_count > 1;
    runner->board.capture_mode = input->capture.folder ? input->capture.mode : CAPTURE_OFF;
    runner->board.stats.noise_dbfs = NAN;

    error_set(err, "input \"%s\": out of memory or threads", input->name);
    size_t capacity = input_is_replay(input) ? RECORDED_PARCELS : LIVE_PARCELS;
    bool is_built = (runner->parcels = queue_new(sizeof(struct parcel), capacity)) &&
                    (runner->stop = queue_new(1, 1)) &&
                    (runner->reader = runner_reader_new(runner)) &&
                    (runner->worker = runner_worker_new(runner, err));
    runner->has_worker_thread = is_built && pthread_create(&runner->worker_thread, NULL,
                                                           runner_worker_run, runner->worker) == 0;
    runner->has_reader_thread =
        runner->has_worker_thread &&
        pthread_create(&runner->reader_thread, NULL, runner_reader_run, runner->reader) == 0;
    if (runner->has_reader_thread)
        return runner;
    input_runner_free(runner);
    return NULL;
}

void input_runner_stop(struct input_runner *runner)
{
    pthread_mutex_lock(&runner->stop_lock);
    if (runner->has_worker_thread) {
        queue_close(runner->stop);
        queue_close(runner->parcels);
        pthread_join(runner->worker_thread, NULL);
    }
    if (runner->has_reader_thread)
        pthread_join(runner->reader_thread, NULL);
    runner->has_reader_thread = runner->has_worker_thread = false;
    pthread_mutex_unlock(&runner->stop_lock);
}

void input_runner_free(struct input_runner *runner)
{
    if (!runner)
        return;
    input_runner_stop(runner);
    runner_worker_free(runner->worker);
    free(runner->reader);
    queue_free(runner->stop);
    queue_free(runner->parcels);
    pthread_mutex_destroy(&runner->stop_lock);
    pthread_mutex_destroy(&runner->lock);
    free(runner);
}

static bool can_set(const struct input_runner *runner, const char *what, double value, double least,
                    double most, const char *unit, struct error *err)
{
    const struct input_settings *input = runner->settings.input;
    if (!input_type_can_tune(input->type))
        return error_set(err, "input \"%s\" has no tuner", input->name);
    return (value >= least && value <= most) ||
           error_set(err, "the %s must be from %g to %g %s", what, least, most, unit);
}

bool input_runner_set_frequency(struct input_runner *runner, double frequency_hz, struct error *err)
{
    if (!can_set(runner, "frequency", frequency_hz / 1e6, INPUT_LEAST_FREQUENCY_HZ / 1e6,
                 INPUT_MOST_FREQUENCY_HZ / 1e6, "MHz", err))
        return false;
    pthread_mutex_lock(&runner->lock);
    runner->board.wanted.frequency_hz = frequency_hz;
    runner->board.has_new_frequency = true;
    pthread_mutex_unlock(&runner->lock);
    return true;
}

bool input_runner_set_gain(struct input_runner *runner, enum gain_mode mode, double gain_db,
                           struct error *err)
{
    if (!can_set(runner, "gain", mode == GAIN_FIXED ? gain_db : 0, INPUT_LEAST_GAIN_DB,
                 INPUT_MOST_GAIN_DB, "dB", err))
        return false;
    pthread_mutex_lock(&runner->lock);
    runner->board.wanted.gain_mode = mode;
    runner->board.wanted.gain_db = gain_db;
    runner->board.has_new_gain = true;
    pthread_mutex_unlock(&runner->lock);
    return true;
}

bool input_runner_set_ppm(struct input_runner *runner, int ppm, struct error *err)
{
    if (!can_set(runner, "correction", ppm, -INPUT_MOST_PPM, INPUT_MOST_PPM, "ppm", err))
        return false;
    pthread_mutex_lock(&runner->lock);
    runner->board.wanted.ppm = ppm;
    runner->board.has_new_ppm = true;
    pthread_mutex_unlock(&runner->lock);
    return true;
}

bool input_runner_set_capture(struct input_runner *runner, enum capture_mode mode,
                              struct error *err)
{
    const struct input_settings *input = runner->settings.input;
    if (mode != CAPTURE_OFF && !input->capture.folder)
        return error_set(err, "input \"%s\" has no bursts to save, or no folder for them",
                         input->name);
    pthread_mutex_lock(&runner->lock);
    runner->board.capture_mode = mode;
    pthread_mutex_unlock(&runner->lock);
    return true;
}
