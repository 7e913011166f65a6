/* What the input runner tells of itself. */
#include "base/clock.h"
#include "base/json.h"
#include "input_runner_parts.h"

#include <math.h>

#define SPECTRUM_WANTED_MS 5000

static bool is_healthy(const struct runner_board *board)
{
    return board->state == RUNNER_OK || board->state == RUNNER_ENDED;
}

bool input_runner_is_healthy(struct input_runner *runner)
{
    pthread_mutex_lock(&runner->lock);
    bool result = is_healthy(&runner->board);
    pthread_mutex_unlock(&runner->lock);
    return result;
}

static void set_count(json_t *object, const char *key, uint64_t count)
{
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

static void add_counts(json_t *status, const struct runner_board *board)
{
    const struct listener_stats *stats = &board->stats;
    set_count(status, "reopens", board->reopens);
    set_count(status, "samples", stats->samples);
    set_count(status, "edges", stats->edges);
    set_count(status, "dropped", board->dropped);
    set_count(status, "malformed", board->malformed);
    set_count(status, "bursts", stats->bursts);
    set_count(status, "unknown_bursts", stats->bursts - stats->bursts_read);
    set_count(status, "shed_bursts", stats->bursts_shed);
    set_count(status, "transmissions", stats->transmissions);
    set_count(status, "alerts", stats->alerts);
    json_t *rejections = json_object();
    for (int verdict = VERDICT_ACCEPTED + 1; verdict < VERDICT_COUNT; verdict++)
        set_count(rejections, verdict_name((enum verdict)verdict), stats->verdicts[verdict]);
    json_object_set_new(status, "rejections", rejections);
}

static void add_stream(json_t *object, const struct runner_board *board, bool can_tune)
{
    double frequency_hz = can_tune ? board->tuning.frequency_hz : board->stream.frequency_hz;
    if (frequency_hz)
        json_object_set_new(object, "frequency_hz", json_of_number(frequency_hz));
    if (board->stream.rate_hz)
        json_object_set_new(object, "sample_rate_hz", json_of_number(board->stream.rate_hz));
}

static void add_tuner(json_t *status, const struct input_settings *input,
                      const struct runner_board *board)
{
    const struct tuning *tuning = &board->tuning;
    json_object_set_new(status, "gain",
                        tuning->gain_mode == GAIN_FIXED
                            ? json_of_rounded(tuning->gain_db, 1)
                            : json_string(tuning->gain_mode == GAIN_AUTO ? "auto" : "tuner"));
    if (tuning->gain_mode != GAIN_TUNER)
        json_object_set_new(status, "gain_db", json_of_rounded(tuning->gain_db, 1));
    json_object_set_new(status, "ppm", json_integer(tuning->ppm));
    if (!board->is_hopping)
        return;
    json_t *hops = json_array();
    for (size_t i = 0; i < input->hop_count; i++)
        json_array_append_new(hops, json_of_number(input->hops_hz[i]));
    json_object_set_new(status, "hops_hz", hops);
}

static json_t *capture_status(const struct capture_settings *capture,
                              const struct runner_board *board)
{
    const char *error = board->capture_error.text;
    return json_pack("{ss ss so sI so}", "mode", capture_mode_names[board->capture_mode], "format",
                     capture_format_names[capture->format], "folder", json_of_text(capture->folder),
                     "saved", (json_int_t)board->captures, "error",
                     json_of_text(error[0] ? error : NULL));
}

json_t *input_runner_status(struct input_runner *runner)
{
    static const char *const state_names[] = {"opening", "ok", "failed", "ended"};
    const struct input_settings *input = runner->settings.input;
    const struct runner_board *board = &runner->board;
    bool can_tune = input_type_can_tune(input->type);
    pthread_mutex_lock(&runner->lock);
    json_t *status = json_pack("{so ss ss sb sb}", "name", json_of_text(input->name), "type",
                               input_type_names[input->type], "state", state_names[board->state],
                               "healthy", is_healthy(board), "can_tune", can_tune);
    if (board->device[0])
        json_object_set_new(status, "device", json_of_text(board->device));
    if (board->state == RUNNER_FAILED) {
        json_object_set_new(status, "error", json_of_text(board->problem.error.text));
        json_object_set_new(status, "cause", json_string(input_cause_name(board->problem.cause)));
    }
    add_stream(status, board, can_tune);
    if (can_tune)
        add_tuner(status, input, board);
    if (isfinite(board->stats.noise_dbfs))
        json_object_set_new(status, "noise_dbfs", json_of_rounded(board->stats.noise_dbfs, 1));
    if (board->stats.samples)
        json_object_set_new(status, "clipping", json_of_rounded(board->clipping, 4));
    add_counts(status, board);
    json_object_set_new(status, "capture", capture_status(&input->capture, board));
    pthread_mutex_unlock(&runner->lock);
    return status;
}

json_t *input_runner_spectrum(struct input_runner *runner, uint64_t sequence)
{
    pthread_mutex_lock(&runner->lock);
    runner->board.spectrum_until_ms = clock_steady_ms() + SPECTRUM_WANTED_MS;
    json_t *spectrum = spectrum_log_since(&runner->board.spectrum, sequence);
    add_stream(spectrum, &runner->board, false);
    pthread_mutex_unlock(&runner->lock);
    return spectrum;
}
