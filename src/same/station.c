#include "station.h"

#include "attention.h"
#include "base/text.h"
#include "modem.h"
#include "radio/resampler.h"

#include <math.h>
#include <stdlib.h>

/* A message lasts 2 minutes at most, after its last header burst, its tone and their pauses. */
#define MOST_VOICE_SAMPLES (150 * ALERT_AUDIO_RATE_HZ)
#define LEAST_VOICE_S 1.5      /* less is the pause before NNNN */
#define LATEST_ATTENTION_S 6.0 /* after the header; a later tone is part of the message */

#define FLUSH_S 0.05 /* of silence pushes the last bit through the filters and fills a block */
#define LIVELY_POWER_RATIO 4
#define LEAST_LIVELY_POWER 1e-7f /* -70 dB of full scale */

struct station {
    struct same_sink sink, inner_sink;
    double rate_hz;
    struct resampler *resampler;
    struct modem *modem;
    struct attention attention;

    float block[ATTENTION_BLOCK];
    size_t block_count;
    double offset_s;  /* of the block */
    double padding_s; /* of the silence that flushing has added, which is no part of the stream */
    float least_power, most_power;

    char header[ALERT_HEADER_SIZE];
    int16_t *voice; /* NULL unless a message is under way */
    size_t voice_count;
    double voice_start_s, header_end_s;
};

static void report(struct station *s, struct alert_signal signal)
{
    signal.offset_s = fmax(signal.offset_s - s->padding_s, 0);
    s->sink.on_signal(s->sink.context, &signal);
}

static void finish_voice(struct station *s, double end_s)
{
    if (!s->voice)
        return;
    double start_s = fmax(s->header_end_s, s->voice_start_s);
    if (s->attention.sounded_from_s < start_s + LATEST_ATTENTION_S)
        start_s = fmax(start_s, s->attention.sounded_until_s);
    end_s = fmin(end_s, s->voice_start_s + (double)s->voice_count / ALERT_AUDIO_RATE_HZ);
    if (end_s - start_s >= LEAST_VOICE_S) {
        size_t skipped = (size_t)((start_s - s->voice_start_s) * ALERT_AUDIO_RATE_HZ);
        size_t count = (size_t)((end_s - start_s) * ALERT_AUDIO_RATE_HZ);
        report(s, (struct alert_signal){.kind = ALERT_SIGNAL_VOICE,
                                        .offset_s = start_s,
                                        .header = s->header,
                                        .audio = s->voice + skipped,
                                        .audio_count = MIN_OF(count, s->voice_count - skipped)});
    }
    free(s->voice);
    s->voice = NULL;
}

static void take_signal(void *context, const struct alert_signal *signal)
{
    struct station *s = context;
    if (signal->kind == ALERT_SIGNAL_END)
        s->header_end_s = modem_header_end_s(s->modem);
    if (signal->kind == ALERT_SIGNAL_HEADER || signal->kind == ALERT_SIGNAL_END)
        finish_voice(s, signal->offset_s);
    report(s, *signal);
    if (signal->kind == ALERT_SIGNAL_HEADER && s->sink.wants_audio) {
        text_copy(s->header, sizeof s->header, signal->header);
        s->voice = malloc(MOST_VOICE_SAMPLES * sizeof *s->voice); /* failing, none is recorded */
        s->voice_count = 0;
        s->voice_start_s = s->offset_s;
    }
}

static void pass_audio_on(struct station *s)
{
    int16_t pcm[ATTENTION_BLOCK];
    for (size_t i = 0; i < ATTENTION_BLOCK; i++)
        pcm[i] = (int16_t)(INT16_MAX * CLAMP(s->block[i], -1, 1));
    report(s, (struct alert_signal){.kind = ALERT_SIGNAL_AUDIO,
                                    .offset_s = s->offset_s,
                                    .audio = pcm,
                                    .audio_count = ATTENTION_BLOCK});
    for (size_t i = 0; s->voice && i < ATTENTION_BLOCK; i++) {
        s->voice[s->voice_count++] = pcm[i];
        if (s->voice_count == MOST_VOICE_SAMPLES)
            finish_voice(s, INFINITY);
    }
}

static void take_block(struct station *s)
{
    modem_feed(s->modem, s->block, ATTENTION_BLOCK);
    s->header_end_s = modem_header_end_s(s->modem);
    float power = attention_feed(&s->attention, s->block, s->offset_s, &s->inner_sink);
    s->least_power = fminf(s->least_power, power);
    s->most_power = fmaxf(s->most_power, power);
    if (s->sink.wants_audio)
        pass_audio_on(s);
    s->offset_s += (double)ATTENTION_BLOCK / ALERT_AUDIO_RATE_HZ;
}

static void take_samples(void *context, const float *samples, size_t count)
{
    struct station *s = context;
    for (size_t i = 0; i < count; i++) {
        s->block[s->block_count++] = samples[i];
        if (s->block_count == ATTENTION_BLOCK) {
            take_block(s);
            s->block_count = 0;
        }
    }
}

struct station *station_new(double rate_hz, const struct same_sink *sink)
{
    struct station *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    s->sink = *sink;
    s->inner_sink = (struct same_sink){.on_signal = take_signal, .context = s};
    s->rate_hz = rate_hz;
    s->least_power = INFINITY;
    s->resampler = resampler_new(rate_hz, ALERT_AUDIO_RATE_HZ, take_samples, s);
    s->modem = modem_new(&s->inner_sink);
    if (!s->resampler || !s->modem) {
        station_free(s);
        return NULL;
    }
    return s;
}

void station_feed(struct station *s, const float *samples, size_t count)
{
    resampler_feed(s->resampler, samples, count);
}

void station_flush(struct station *s)
{
    static const float silence[64];
    size_t fed = 0;
    for (; (double)fed < FLUSH_S * s->rate_hz; fed += COUNT_OF(silence))
        station_feed(s, silence, COUNT_OF(silence));
    modem_flush(s->modem);
    finish_voice(s, INFINITY);
    s->padding_s += (double)fed / s->rate_hz;
}

bool station_take_liveliness(struct station *s)
{
    bool is_lively =
        s->most_power > LEAST_LIVELY_POWER && s->most_power > LIVELY_POWER_RATIO * s->least_power;
    s->least_power = INFINITY;
    s->most_power = 0;
    return is_lively;
}

void station_free(struct station *s)
{
    if (!s)
        return;
    resampler_free(s->resampler);
    modem_free(s->modem);
    free(s->voice);
    free(s);
}
