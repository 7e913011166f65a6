/* An RTL-SDR dongle. librtlsdr's read blocks for good when a dongle stalls, so it has a thread. */
#include "backends.h"
#include "base/clock.h"
#include "base/queue.h"
#include "base/text.h"
#include "dongle_choice.h"
#include "dongle_trouble.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define PIECE_BYTES 16384 /* transfers must be a multiple of this */
#define QUEUED_PIECES 128
/* Short transfers keep a door contact prompt, and many of them ride out a busy moment. */
#define TRANSFER_S 0.035
#define TRANSFERS 24
#define STALL_MS 3000
#define UNCHANGED (-2)
#define MOST_GAIN_STEPS 64
/* Nothing reports samples lost on the bus. They show as a shortfall against the clock. */
#define COUNTING_WINDOW_MS 30000
#define TOLERATED_SHORTFALL 0.03

struct piece {
    uint64_t first_sample;
    size_t count;
    uint8_t cu8[PIECE_BYTES];
};

struct dongle {
    struct input input;
    const struct input_settings *settings;
    struct log *log;
    rtlsdr_dev_t *device;
    struct tuning tuning; /* as set */
    bool is_tuned;
    int gain_tenths_db;
    double rate_hz;
    uint32_t transfer_bytes;

    pthread_t thread;
    struct queue *pieces; /* closed when the library's read returns */
    _Atomic uint64_t samples_streamed;
    struct piece incoming; /* the thread's */

    struct piece piece;
    uint64_t next_sample;  /* that would continue the stream */
    uint64_t fresh_sample; /* the first that is surely of the present tuning */
    int64_t window_start_ms;
    uint64_t window_first_sample;
};

static void on_transfer(unsigned char *bytes, uint32_t size, void *context)
{
    struct dongle *dongle = context;
    struct piece *piece = &dongle->incoming;
    for (size_t at = 0; at + 1 < size; at += PIECE_BYTES) {
        piece->count = MIN_OF(size - at, PIECE_BYTES) / 2;
        piece->first_sample = atomic_fetch_add(&dongle->samples_streamed, piece->count);
        memcpy(piece->cu8, bytes + at, 2 * piece->count);
        queue_push(dongle->pieces, piece, 0);
    }
}

static void *stream(void *context)
{
    struct dongle *dongle = context;
    rtlsdr_read_async(dongle->device, on_transfer, dongle, TRANSFERS, dongle->transfer_bytes);
    queue_close(dongle->pieces);
    return NULL;
}

static int nearest_gain_tenths_db(rtlsdr_dev_t *device, double gain_db)
{
    int steps[MOST_GAIN_STEPS] = {0};
    int count = rtlsdr_get_tuner_gains(device, NULL);
    if (count <= 0 || count > MOST_GAIN_STEPS)
        return 0;
    rtlsdr_get_tuner_gains(device, steps);
    int nearest = steps[0];
    for (int i = 1; i < count; i++)
        if (fabs(steps[i] - 10 * gain_db) < fabs(nearest - 10 * gain_db))
            nearest = steps[i];
    return nearest;
}

static bool dongle_tune(struct input *input, const struct tuning *tuning, struct input_error *err)
{
    struct dongle *dongle = (struct dongle *)input;
    rtlsdr_dev_t *device = dongle->device;
    bool is_manual = tuning->gain_mode != GAIN_TUNER;
    int gain_tenths_db = nearest_gain_tenths_db(device, tuning->gain_db);
    bool keeps_gain = dongle->is_tuned && gain_tenths_db == dongle->gain_tenths_db &&
                      is_manual == (dongle->tuning.gain_mode != GAIN_TUNER);
    bool keeps_frequency = dongle->is_tuned && tuning->ppm == dongle->tuning.ppm &&
                           tuning->frequency_hz == dongle->tuning.frequency_hz;
    if (keeps_gain && keeps_frequency)
        return true;
    dongle->is_tuned = false;
    int code = keeps_frequency ? 0 : rtlsdr_set_freq_correction(device, tuning->ppm);
    if (code < 0 && code != UNCHANGED)
        return input_fail(err, CAUSE_SETTINGS, "the dongle refuses %d ppm", tuning->ppm);
    if (!keeps_frequency && rtlsdr_set_center_freq(device, (uint32_t)tuning->frequency_hz) < 0)
        return input_fail(err, CAUSE_SETTINGS,
                          "the dongle cannot tune to %g MHz; most reach from 24 to 1766 MHz",
                          tuning->frequency_hz / 1e6);
    if (!keeps_gain && (rtlsdr_set_tuner_gain_mode(device, is_manual) < 0 ||
                        (is_manual && rtlsdr_set_tuner_gain(device, gain_tenths_db) < 0)))
        return input_fail(err, CAUSE_SETTINGS, "the dongle refuses a gain of %g dB",
                          gain_tenths_db / 10.0);
    dongle->is_tuned = true;
    dongle->tuning = *tuning;
    dongle->gain_tenths_db = gain_tenths_db;
    input->gain_db = gain_tenths_db / 10.0;
    if (dongle->pieces) /* the transfer under way began before the change */
        dongle->fresh_sample = atomic_load(&dongle->samples_streamed) + dongle->transfer_bytes / 2;
    return true;
}

static bool set_up(struct dongle *dongle, const struct dongle_names *names, struct input_error *err)
{
    const struct input_settings *settings = dongle->settings;
    if (strcmp(names->maker, "RTLSDRBlog") == 0 && strcmp(names->product, "Blog V4") == 0 &&
        !dongle_library_knows_v4())
        return input_fail(err, CAUSE_V4_LIBRARY,
                          "this is an RTL-SDR Blog V4, and the installed librtlsdr would tune it "
                          "wrongly; it needs librtlsdr 2.0 or later, as in Debian 13 and in the "
                          "radio2mqtt container");
    double rate_hz = settings->rate_hz ? settings->rate_hz
                                       : input_default_rate_hz(settings->tuning.frequency_hz);
    if (rtlsdr_set_sample_rate(dongle->device, (uint32_t)rate_hz) < 0)
        return input_fail(err, CAUSE_SETTINGS, "the dongle refuses %.0f samples/s", rate_hz);
    dongle->rate_hz = rtlsdr_get_sample_rate(dongle->device);
    double pieces = round(dongle->rate_hz * 2 * TRANSFER_S / PIECE_BYTES);
    dongle->transfer_bytes = PIECE_BYTES * (uint32_t)MAX_OF(pieces, 1);
    if (!dongle_tune(&dongle->input, &settings->tuning, err))
        return false;
    /* Set either way: it outlives the program that switched it on. */
    if (rtlsdr_set_bias_tee(dongle->device, settings->has_bias_tee) < 0 && settings->has_bias_tee)
        return input_fail(err, CAUSE_SETTINGS, "the dongle refuses to switch its bias tee on");
    int code = rtlsdr_reset_buffer(dongle->device);
    return code >= 0 || dongle_explain(code, err);
}

static bool start_stream(struct dongle *dongle, struct input_error *err)
{
    dongle->pieces = queue_new(sizeof(struct piece), QUEUED_PIECES);
    if (dongle->pieces && pthread_create(&dongle->thread, NULL, stream, dongle) == 0)
        return true;
    queue_free(dongle->pieces);
    dongle->pieces = NULL;
    return input_fail(err, CAUSE_SYSTEM, "cannot start a thread");
}

static void dongle_close(struct input *input)
{
    struct dongle *dongle = (struct dongle *)input;
    if (dongle->pieces) {
        /* A cancel does nothing before the read has begun, so it is repeated. */
        while (!queue_is_closed(dongle->pieces)) {
            rtlsdr_cancel_async(dongle->device);
            clock_sleep_ms(5);
        }
        pthread_join(dongle->thread, NULL);
        queue_free(dongle->pieces);
    }
    if (dongle->settings->has_bias_tee)
        rtlsdr_set_bias_tee(dongle->device, 0);
    rtlsdr_close(dongle->device);
    free(dongle);
}

static struct input *dongle_open(const struct input_settings *settings, struct log *log,
                                 struct input_error *err)
{
    struct dongle *dongle = input_allocate(sizeof *dongle, err);
    struct dongle_names names;
    if (!dongle || !(dongle->device = dongle_open_chosen(settings, &names, err))) {
        free(dongle);
        return NULL;
    }
    struct input *input = &dongle->input;
    input->backend = &rtlsdr_backend;
    input->stall_ms = STALL_MS;
    input->stall_advice = "if this recurs, check the power supply and the cable";
    text_append(input->description, sizeof input->description, "%s %s, serial %s", names.maker,
                names.product, names.serial);
    dongle->settings = settings;
    dongle->log = log;
    if (set_up(dongle, &names, err) && start_stream(dongle, err))
        return input;
    dongle_close(input);
    return NULL;
}

static void count_shortfall(struct dongle *dongle)
{
    int64_t now_ms = clock_steady_ms();
    if (dongle->window_start_ms && now_ms - dongle->window_start_ms < COUNTING_WINDOW_MS)
        return;
    uint64_t streamed = atomic_load(&dongle->samples_streamed);
    double expected = dongle->rate_hz * (double)(now_ms - dongle->window_start_ms) / 1000;
    double shortfall = expected - (double)(streamed - dongle->window_first_sample);
    if (dongle->window_start_ms && shortfall > TOLERATED_SHORTFALL * expected) {
        if (!dongle->input.lost)
            log_warning(dongle->log,
                        "input \"%s\": %.0f %% of the samples are lost on the USB bus; try another "
                        "port, no hub, or a lower sample_rate",
                        dongle->settings->name, 100 * shortfall / expected);
        dongle->input.lost += (uint64_t)shortfall;
    }
    dongle->window_start_ms = now_ms;
    dongle->window_first_sample = streamed;
}

static enum input_result dongle_read(struct input *input, struct input_block *block, int wait_ms,
                                     struct input_error *err)
{
    struct dongle *dongle = (struct dongle *)input;
    struct piece *piece = &dongle->piece;
    do {
        if (queue_pop(dongle->pieces, piece, wait_ms))
            continue;
        if (!queue_is_closed(dongle->pieces))
            return INPUT_IDLE;
        input_fail(err, CAUSE_LOST,
                   "the dongle went away; if it was not unplugged, check the power supply and the "
                   "cable");
        return INPUT_FAILED;
    } while (piece->first_sample < dongle->fresh_sample);
    count_shortfall(dongle);
    input->lost += piece->first_sample - MAX_OF(dongle->next_sample, dongle->fresh_sample);
    uint64_t skipped = piece->first_sample - dongle->next_sample;
    dongle->next_sample = piece->first_sample + piece->count;
    *block = (struct input_block){
        .kind = BLOCK_SAMPLES,
        .data = piece->cu8,
        .count = piece->count,
        .stream = {SAMPLES_CU8, dongle->rate_hz, dongle->tuning.frequency_hz},
        .follows_break = skipped > 0,
        .break_us = llround((double)skipped * 1e6 / dongle->rate_hz),
    };
    return INPUT_DATA;
}

const struct input_backend rtlsdr_backend = {dongle_open, dongle_read, dongle_tune, dongle_close};
