/* Keeps one input running: a thread that reads, a bounded queue, and a worker that decodes. It
 * reopens an input that fails or stalls, hops, and chooses the gain. It needs no gateway.
 * Any thread may call these functions. */
#ifndef APP_INPUT_RUNNER_H
#define APP_INPUT_RUNNER_H

#include "app/listener.h"

#include <jansson.h>

struct input_runner;

/* Called on the runner's worker. In a replay they may block, and nothing is dropped. Only
 * on_reading is required. */
struct input_runner_sink {
    void *context;
    /* `time_ms` is always set. So is `input`: the input's name, or "RECEIVER/INPUT" for what
     * another machine heard. */
    void (*on_reading)(void *context, const char *input_name, const struct reading *reading);
    void (*on_signal)(void *context, const char *input_name, const struct alert_signal *signal,
                      int64_t time_ms);
    /* A recording or standard input is over, and all that it held was given. `error` is NULL
     * unless it failed. It is not called after input_runner_stop(). */
    void (*on_finished)(void *context, const char *input_name, int64_t end_ms, const char *error);
};

/* What the pointers point at outlasts the runner. */
struct input_runner_settings {
    const struct input_settings *input;
    const struct decoder_settings *decoder;
    struct log *log;
    bool is_replay;   /* play a recording as fast as it goes; otherwise it takes its own time */
    bool wants_audio; /* as in struct same_sink */
};

/* Returns at once: an input that cannot be opened shows in the status, and is tried again. */
struct input_runner *input_runner_start(const struct input_runner_settings *settings,
                                        const struct input_runner_sink *sink, struct error *err);
/* Gives what is pending to the sink, which must not block for ever, and ends the threads. */
void input_runner_stop(struct input_runner *runner);
void input_runner_free(struct input_runner *runner); /* stops it first; accepts NULL */

/* Whether it is open and delivering, or is a recording that ended well. */
bool input_runner_is_healthy(struct input_runner *runner);

/* A new object. Always: name, type, state (opening, ok, failed, ended), healthy, can_tune, reopens,
 * samples, edges, dropped, malformed, bursts, unknown_bursts, shed_bursts, transmissions, alerts,
 * rejections {reason: count}, capture {mode, format, folder, saved, error}.
 * Where they apply: device, error, cause (see input_cause_name), frequency_hz, hops_hz,
 * sample_rate_hz, gain ("auto", "tuner" or dB), gain_db (in use), ppm, noise_dbfs, and clipping
 * (the share of samples in the last seconds). */
json_t *input_runner_status(struct input_runner *runner);

/* Live changes, which last until the program ends. A new frequency ends hopping. False if the input
 * has no tuner or the value is out of range; a tuner's own refusal comes later, in the log. */
bool input_runner_set_frequency(struct input_runner *runner, double frequency_hz,
                                struct error *err);
bool input_runner_set_gain(struct input_runner *runner, enum gain_mode mode, double gain_db,
                           struct error *err);
bool input_runner_set_ppm(struct input_runner *runner, int ppm, struct error *err);
bool input_runner_set_capture(struct input_runner *runner, enum capture_mode mode,
                              struct error *err);

/* What came after `sequence` (0 at first), as a new object:
 *   {sequence, frequency_hz, sample_rate_hz, row_ms,
 *    rows: [{sequence, time_ms, levels_dbfs: [SPECTRUM_BINS whole numbers, lowest first]}],
 *    bursts: [{sequence, time_ms, duration_ms, offset_hz, snr_db, read, model}]}
 * Rows are made only for a few seconds after each call. An input without a spectrum has none. */
json_t *input_runner_spectrum(struct input_runner *runner, uint64_t sequence);

#endif
