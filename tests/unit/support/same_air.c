#include "same_air.h"

#include "base/common.h"
#include "base/random.h"
#include "base/text.h"
#include "unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define AMPLITUDE 0.1
#define BAUD (3125.0 / 6)

static float *lengthen(struct tape *tape, size_t count)
{
    float *samples = realloc(tape->samples, (tape->count + count + 1) * sizeof *samples);
    if (!samples)
        abort();
    tape->samples = samples;
    tape->count += count;
    return memset(samples + tape->count - count, 0, count * sizeof *samples);
}

void tape_silence(struct tape *tape, double duration_s)
{
    lengthen(tape, (size_t)(duration_s * tape->rate_hz));
}

void tape_burst(struct tape *tape, const char *text)
{
    size_t lead = tape->preamble_bytes ? (size_t)tape->preamble_bytes : 16;
    double bit_s = 1 / (BAUD * (1 + tape->rate_error)), start_turns = 0;
    size_t count = (size_t)((double)(8 * (lead + strlen(text))) * bit_s * tape->rate_hz), i = 0;
    float *samples = lengthen(tape, count);
    struct random random = {tape->count};
    for (size_t bit = 0; i < count; bit++) {
        int is_mark = (bit / 8 < lead ? 0xab : text[bit / 8 - lead]) >> bit % 8 & 1;
        double tone_hz = (3 + is_mark) * (tape->phase == PHASE_CLOCKED ? 1 / bit_s : BAUD);
        double start_s = (double)bit * bit_s;
        if (tape->phase == PHASE_OSCILLATORS)
            start_turns = tone_hz * start_s + 0.3 * is_mark;
        if (tape->phase == PHASE_RANDOM)
            start_turns = random_between(&random, 0, 1);
        double amplitude = AMPLITUDE * pow(10, tape->mark_db * (is_mark - 0.5) / 20);
        for (; i < count && (double)i / tape->rate_hz < start_s + bit_s; i++)
            samples[i] =
                (float)(amplitude *
                        sin(2 * M_PI *
                            (start_turns + tone_hz * ((double)i / tape->rate_hz - start_s))));
        if (tape->phase == PHASE_CONTINUOUS)
            start_turns += tone_hz * bit_s;
    }
}

void tape_bursts(struct tape *tape, const char *text, int copies)
{
    for (int i = 0; i < copies; i++) {
        tape_burst(tape, text);
        tape_silence(tape, 1);
    }
}

void tape_tones(struct tape *tape, double first_hz, double second_hz, double duration_s)
{
    size_t count = (size_t)(duration_s * tape->rate_hz);
    float *samples = lengthen(tape, count);
    for (size_t i = 0; i < count; i++) {
        double angle = 2 * M_PI * (double)i / tape->rate_hz;
        samples[i] = (float)(AMPLITUDE / 2 * (sin(first_hz * angle) + sin(second_hz * angle)));
    }
}

void tape_add_noise(struct tape *tape, double ebn0_db, uint64_t seed)
{
    struct random random = {seed};
    double deviation = AMPLITUDE * sqrt(tape->rate_hz / BAUD / 4 / pow(10, ebn0_db / 10));
    for (size_t i = 0; i < tape->count; i++)
        tape->samples[i] += (float)(deviation * random_normal(&random));
}

static void note(void *context, const struct alert_signal *signal)
{
    struct heard *heard = context;
    size_t index = heard->counts[signal->kind]++;
    heard->latest[signal->kind] = *signal;
    if (signal->kind == ALERT_SIGNAL_HEADER && index < COUNT_OF(heard->headers)) {
        text_copy(heard->headers[index], ALERT_HEADER_SIZE, signal->header);
        heard->frequencies_hz[index] = signal->frequency_hz;
        heard->header_at_s = heard->fed_s;
    }
}

struct same_sink heard_sink(struct heard *heard)
{
    return (struct same_sink){.on_signal = note, .context = heard, .wants_audio = true};
}

struct heard tape_play(struct tape *tape)
{
    const size_t block = 499;
    struct heard heard = {0};
    struct same_sink sink = heard_sink(&heard);
    struct same_receiver *receiver = same_receiver_new_audio(tape->rate_hz, &sink, NULL);
    assert_non_null(receiver);
    for (size_t at = 0; at < tape->count; at += block) {
        heard.fed_s = (double)(at + block) / tape->rate_hz;
        same_receiver_feed(receiver, tape->samples + at, MIN_OF(block, tape->count - at));
    }
    same_receiver_flush(receiver);
    same_receiver_free(receiver);
    free(tape->samples);
    tape->samples = NULL;
    tape->count = 0;
    return heard;
}
