#include "app/listener.h"

#include "decode/level_stream.h"
#include "same/receiver.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A live input's times waver by less than this. More means that a recording has jumped. */
#define TIME_JUMP_MS 2000
/* Tunings this close share one band and one set of protocols. */
#define SAME_BAND_HZ 1e6
#define CLIPPED_LEVEL 0.99f
#define CLIPPING_STRIDE 7
#define WEATHER_PIECE_SAMPLES 2048

/* At most one of `receiver`, `levels` and `weather` exists. Its clock starts at `stage_start_us`,
 * except that sensors' stages are told the listener's own time. */
struct listener {
    struct listener_settings settings;
    struct listener_sink sink;
    struct decoder *decoder;
    struct receiver *receiver;
    struct level_stream *levels;
    struct same_receiver *weather;
    struct input_block shape; /* of the blocks that the stage was built for */
    int64_t stage_start_us, run_start_us;
    uint64_t run_samples; /* since the latest break */
    int64_t epoch_ms;     /* the time at offset 0 */
    bool has_epoch;
    const char *burst_model;
    struct listener_stats stats; /* without the present receiver's */
};

int64_t listener_offset_us(const struct listener *listener)
{
    if (listener->levels)
        return level_stream_now_us(listener->levels);
    double run_s =
        listener->run_samples ? (double)listener->run_samples / listener->shape.stream.rate_hz : 0;
    return listener->run_start_us + llround(run_s * 1e6);
}

static int64_t time_at(const struct listener *listener, int64_t offset_us)
{
    return listener->has_epoch ? listener->epoch_ms + offset_us / 1000 : 0;
}

static void on_reading(void *context, const struct reading *decoded)
{
    struct listener *listener = context;
    struct reading reading = *decoded;
    if (!reading.time_ms)
        reading.time_ms = time_at(listener, reading.offset_us);
    listener->stats.transmissions++;
    listener->sink.on_reading(listener->sink.context, &reading);
}

static void give_signal(struct listener *listener, const struct alert_signal *signal,
                        int64_t time_ms)
{
    listener->stats.alerts += signal->kind == ALERT_SIGNAL_HEADER;
    if (listener->sink.on_signal)
        listener->sink.on_signal(listener->sink.context, signal, time_ms);
}

static void on_signal(void *context, const struct alert_signal *heard)
{
    struct listener *listener = context;
    struct alert_signal signal = *heard;
    signal.offset_s += (double)listener->stage_start_us / 1e6;
    give_signal(listener, &signal, time_at(listener, llround(signal.offset_s * 1e6)));
}

static bool on_train(void *context, const struct pulse_train *train)
{
    struct listener *listener = context;
    const char *model = decoder_feed(listener->decoder, train);
    if (model && !train->is_partial)
        listener->burst_model = model;
    return model != NULL;
}

static void on_radio_burst(void *context, const struct burst_report *burst)
{
    struct listener *listener = context;
    if (listener->sink.on_burst)
        listener->sink.on_burst(listener->sink.context, burst,
                                burst->was_read ? listener->burst_model : NULL);
}

static void on_level_burst(void *context, const struct pulse_train *train, const char *model)
{
    struct listener *listener = context;
    listener->stats.bursts++;
    listener->stats.bursts_read += model != NULL;
    if (!listener->sink.on_burst)
        return;
    double duration_us = 0;
    for (size_t i = 0; i < train->count; i++)
        duration_us +=
            train->pulses[i].mark_us + (i + 1 < train->count ? train->pulses[i].gap_us : 0);
    struct burst_report burst = {.start_us = train->start_us,
                                 .end_us = train->start_us + llround(duration_us),
                                 .snr_db = NAN,
                                 .was_read = model != NULL,
                                 .train = train};
    listener->sink.on_burst(listener->sink.context, &burst, model);
}

struct listener *listener_new(const struct listener_settings *settings,
                              const struct listener_sink *sink, struct error *err)
{
    struct listener *listener = calloc(1, sizeof *listener);
    if (!listener) {
        error_set(err, "out of memory");
        return NULL;
    }
    listener->settings = *settings;
    listener->sink = *sink;
    listener->stats.noise_dbfs = NAN;
    listener->decoder = decoder_new(settings->decoder, settings->is_prompt,
                                    &(struct decoder_sink){listener, on_reading}, err);
    if (!listener->decoder) {
        free(listener);
        return NULL;
    }
    return listener;
}

static void free_stage(struct listener *listener)
{
    receiver_free(listener->receiver);
    level_stream_free(listener->levels);
    same_receiver_free(listener->weather);
    listener->receiver = NULL;
    listener->levels = NULL;
    listener->weather = NULL;
}

void listener_free(struct listener *listener)
{
    if (!listener)
        return;
    free_stage(listener);
    decoder_free(listener->decoder);
    free(listener);
}

static void flush_stage(struct listener *listener)
{
    if (listener->receiver)
        receiver_flush(listener->receiver);
    if (listener->levels)
        level_stream_break(listener->levels, 0);
    if (listener->weather)
        same_receiver_flush(listener->weather);
}

void listener_flush(struct listener *listener)
{
    flush_stage(listener);
    decoder_flush(listener->decoder);
}

static bool is_weather(const struct input_block *block)
{
    return block->kind == BLOCK_AUDIO ||
           (block->kind == BLOCK_SAMPLES && block->stream.frequency_hz > 0 &&
            same_receiver_covers(block->stream.rate_hz, block->stream.frequency_hz));
}

static bool stage_fits(const struct listener *listener, const struct input_block *block)
{
    const struct input_block *shape = &listener->shape;
    if (block->kind != shape->kind)
        return false;
    double retuning_hz = fabs(block->stream.frequency_hz - shape->stream.frequency_hz);
    if (block->kind == BLOCK_LEVELS)
        return listener->levels && block->modulation == shape->modulation &&
               retuning_hz < SAME_BAND_HZ;
    if (block->stream.rate_hz != shape->stream.rate_hz ||
        block->stream.format != shape->stream.format)
        return false;
    if (retuning_hz == 0)
        return listener->receiver || listener->weather;
    return listener->receiver && !is_weather(block);
}

static bool build_stage(struct listener *listener, const struct input_block *block, int64_t now_us,
                        struct error *err)
{
    const struct sample_stream *stream = &block->stream;
    bool is_prompt = listener->settings.is_prompt;
    listener->stage_start_us = now_us;
    if (block->kind == BLOCK_LEVELS) {
        struct level_stream_config config = {
            block->modulation, stream->frequency_hz, now_us, is_prompt, listener, on_level_burst};
        listener->levels = level_stream_new(&config, listener->decoder);
        return listener->levels || error_set(err, "out of memory");
    }
    if (is_weather(block)) {
        struct same_sink sink = {on_signal, listener, listener->settings.wants_audio};
        listener->weather =
            block->kind == BLOCK_AUDIO
                ? same_receiver_new_audio(stream->rate_hz, &sink, err)
                : same_receiver_new_iq(stream->rate_hz, stream->frequency_hz, &sink, err);
        return listener->weather != NULL;
    }
    listener->receiver =
        receiver_new(&(struct receiver_config){*stream, is_prompt},
                     &(struct receiver_sink){listener, on_train, on_radio_burst}, err);
    if (listener->receiver && now_us)
        receiver_restart(listener->receiver, now_us, stream->frequency_hz);
    return listener->receiver != NULL;
}

/* Makes the stage ready for a block that does not simply continue the last. */
static bool start_run(struct listener *listener, const struct input_block *block, struct error *err)
{
    int64_t break_us = MAX_OF(block->break_us, 0);
    int64_t now_us = listener_offset_us(listener) + break_us;
    bool is_ready = true;
    if (!stage_fits(listener, block)) {
        flush_stage(listener);
        listener->stats = listener_stats(listener);
        free_stage(listener);
        is_ready = build_stage(listener, block, now_us, err);
    } else if (listener->receiver) {
        receiver_restart(listener->receiver, now_us, block->stream.frequency_hz);
    } else if (listener->levels) {
        level_stream_break(listener->levels, break_us);
    } else {
        listener->stage_start_us += break_us; /* an alert's three bursts outlive a short loss */
    }
    listener->shape = *block;
    listener->run_start_us = now_us;
    listener->run_samples = 0;
    return is_ready;
}

static void note_time(struct listener *listener, const struct input_block *block)
{
    int64_t offset_us = listener_offset_us(listener) + MAX_OF(block->break_us, 0);
    int64_t epoch_ms = block->time_ms - offset_us / 1000;
    if (block->follows_break && llabs(epoch_ms - listener->epoch_ms) > TIME_JUMP_MS)
        listener_flush(listener); /* what is pending belongs to the old times */
    listener->epoch_ms = epoch_ms;
    listener->has_epoch = true;
}

/* An estimate from one sample in CLIPPING_STRIDE, which is `stride` numbers. */
static void count_clipping(struct listener *listener, const float *numbers, size_t count,
                           size_t stride)
{
    for (size_t i = 0; i < count; i += stride)
        listener->stats.clipped_samples += fabsf(numbers[i]) > CLIPPED_LEVEL ? CLIPPING_STRIDE : 0;
}

static void feed_weather_samples(struct listener *listener, const struct input_block *block)
{
    float piece[2 * WEATHER_PIECE_SAMPLES];
    size_t bytes = sample_bytes(block->stream.format);
    for (size_t at = 0; at < block->count; at += WEATHER_PIECE_SAMPLES) {
        size_t count = MIN_OF(block->count - at, WEATHER_PIECE_SAMPLES);
        samples_to_floats(block->stream.format, (const uint8_t *)block->data + at * bytes, count,
                          piece);
        count_clipping(listener, piece, 2 * count, 2 * CLIPPING_STRIDE);
        same_receiver_feed(listener->weather, piece, count);
    }
}

static void feed_levels(struct listener *listener, const struct input_block *block)
{
    const int32_t *levels_us = block->data;
    size_t first = 0;
    for (size_t i = 0; i <= block->count; i++) {
        if (i < block->count && levels_us[i])
            continue;
        level_stream_feed(listener->levels, levels_us + first, i - first);
        listener->stats.edges += block->is_silence ? 0 : i - first;
        if (i < block->count)
            level_stream_break(listener->levels, 0);
        first = i + 1;
    }
}

static void feed_stage(struct listener *listener, const struct input_block *block)
{
    if (listener->levels) {
        feed_levels(listener, block);
        return;
    }
    listener->run_samples += block->count;
    listener->stats.samples += block->count;
    if (listener->receiver) {
        receiver_feed(listener->receiver, block->data, block->count);
        decoder_advance(listener->decoder, receiver_settled_us(listener->receiver));
    } else if (block->kind == BLOCK_AUDIO) {
        count_clipping(listener, block->data, block->count, CLIPPING_STRIDE);
        same_receiver_feed(listener->weather, block->data, block->count);
    } else {
        feed_weather_samples(listener, block);
    }
}

bool listener_feed(struct listener *listener, const struct input_block *block, struct error *err)
{
    if (block->kind == BLOCK_READINGS) {
        for (size_t i = 0; i < block->count; i++)
            on_reading(listener, (const struct reading *)block->data + i);
        return true;
    }
    if (block->kind == BLOCK_ALERT) {
        const char *header = block->data;
        struct alert_signal signal = {.kind = *header ? ALERT_SIGNAL_HEADER : ALERT_SIGNAL_STATION,
                                      .header = header,
                                      .snr_db = NAN,
                                      .is_on_air = !*header,
                                      .is_relayed = true};
        give_signal(listener, &signal, block->time_ms);
        return true;
    }
    if (block->time_ms)
        note_time(listener, block);
    bool is_retuned =
        listener->receiver && block->stream.frequency_hz != listener->shape.stream.frequency_hz;
    if ((block->follows_break || is_retuned || !stage_fits(listener, block)) &&
        !start_run(listener, block, err))
        return false;
    feed_stage(listener, block);
    return true;
}

struct listener_stats listener_stats(const struct listener *listener)
{
    struct listener_stats stats = listener->stats;
    memcpy(stats.verdicts, decoder_verdicts(listener->decoder), sizeof stats.verdicts);
    stats.noise_dbfs = NAN;
    if (listener->receiver) {
        struct receiver_stats radio = receiver_stats(listener->receiver);
        stats.clipped_samples += radio.clipped_samples;
        stats.bursts += radio.bursts;
        stats.bursts_read += radio.bursts_read;
        stats.bursts_shed += radio.bursts_shed;
        stats.noise_dbfs = radio.noise_dbfs;
    }
    return stats;
}

const struct receiver *listener_receiver(const struct listener *listener)
{
    return listener->receiver;
}
