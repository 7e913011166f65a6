#include "decode/level_stream.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* No more than the decoder can take of the shortest frames. */
#define HELD_MOST 3072u
/* A burst is over when nothing orderly has come for longer than any pause between copies. */
#define BURST_END_US 120000
#define PROMPT_EVERY_US 80000
/* Pulses that are kept on either side of the orderly ones, as a frame's ends may be ragged. */
#define MARGIN_PULSES 48u
/* Where a burst is too long to hold, its parts overlap by more than a frame. */
#define OVERLAP_PULSES 768u

/* A transmitter has few lengths, so each pulse is like a recent one. In noise about one in five is,
 * and a count that gains 1 for those and loses 1 for the others seldom comes far. */
#define COMPARED_PULSES 6u
#define ORDER_NEEDED 9
#define ORDER_MOST 12
#define SHORT_BURST_LEAST_PULSES 10u
#define OOK_SHORTEST_PERIOD_US 150.0f

struct level_stream {
    struct level_stream_config config;
    struct decoder *decoder;
    struct pulse held[HELD_MOST], inverted[HELD_MOST];
    size_t count;
    int64_t held_start_us, held_end_us;
    int64_t mark_us, gap_us; /* of the pulse that is being fed */
    int order;
    size_t order_from; /* the pulse where the count last left 0 */
    bool is_in_burst;
    size_t burst_end; /* one past its last orderly pulse */
    int64_t burst_end_us, prompted_us;
};

struct level_stream *level_stream_new(const struct level_stream_config *config,
                                      struct decoder *decoder)
{
    struct level_stream *stream = calloc(1, sizeof *stream);
    if (stream) {
        stream->config = *config;
        stream->decoder = decoder;
        stream->held_start_us = stream->held_end_us = config->start_us;
    }
    return stream;
}

void level_stream_free(struct level_stream *stream)
{
    free(stream);
}

int64_t level_stream_now_us(const struct level_stream *stream)
{
    return stream->held_end_us + stream->mark_us + stream->gap_us;
}

static void drop(struct level_stream *stream, size_t count)
{
    for (size_t i = 0; i < count; i++)
        stream->held_start_us += (int64_t)stream->held[i].mark_us + (int64_t)stream->held[i].gap_us;
    stream->count -= count;
    if (stream->count == 0)
        stream->held_start_us = stream->held_end_us;
    memmove(stream->held, stream->held + count, stream->count * sizeof stream->held[0]);
    stream->order_from -= MIN_OF(stream->order_from, count);
    stream->burst_end -= MIN_OF(stream->burst_end, count);
}

static void decode_held(struct level_stream *stream, size_t count, bool is_partial)
{
    const struct pulse *held = stream->held;
    /* An OOK stream that begins with a gap has no mark there. */
    size_t skipped = stream->config.modulation == MODULATION_OOK && held[0].mark_us == 0;
    struct pulse_train upright = {
        .pulses = held + skipped,
        .count = count - skipped,
        .modulation = stream->config.modulation,
        .start_us = stream->held_start_us + (skipped ? (int64_t)held[0].gap_us : 0),
        .frequency_hz = stream->config.frequency_hz,
        .snr_db = NAN,
        .is_partial = is_partial,
    };
    struct pulse_train inverted = upright;
    inverted.pulses = stream->inverted;
    inverted.count = count;
    inverted.start_us = stream->held_start_us + (int64_t)held[0].mark_us;
    for (size_t i = 0; i < count; i++)
        stream->inverted[i] =
            (struct pulse){held[i].gap_us, i + 1 < count ? held[i + 1].mark_us : BURST_END_US,
                           PULSE_SURE, PULSE_SURE};
    if (held[count - 1].gap_us == 0)
        inverted.count--;
    const char *model = decoder_feed_either(stream->decoder, &upright, &inverted);
    if (!is_partial && stream->config.on_burst)
        stream->config.on_burst(stream->config.context, &upright, model);
}

static void end_burst(struct level_stream *stream)
{
    if (stream->is_in_burst) {
        size_t count = MIN_OF(stream->burst_end + MARGIN_PULSES, stream->count);
        decode_held(stream, count, false);
        drop(stream, MIN_OF(stream->burst_end, count));
    }
    stream->is_in_burst = false;
}

static bool is_alike(float a_us, float b_us)
{
    return fabsf(a_us - b_us) <= 0.07f * (a_us + b_us) + 12;
}

static bool is_orderly(const struct level_stream *stream, size_t index)
{
    const struct pulse *last = &stream->held[index];
    if (stream->config.modulation == MODULATION_FSK)
        return true; /* such levels come from a recording of packets, never from an idle pin */
    if (last->mark_us + last->gap_us < OOK_SHORTEST_PERIOD_US)
        return false;
    for (size_t back = 1; back <= COMPARED_PULSES && back <= index; back++)
        if (is_alike(last->mark_us, (last - back)->mark_us) &&
            is_alike(last->gap_us, (last - back)->gap_us))
            return true;
    return false;
}

static void follow_order(struct level_stream *stream)
{
    if (stream->order == 0)
        stream->order_from = stream->count - 1;
    bool is_in_order = is_orderly(stream, stream->count - 1);
    stream->order = CLAMP(stream->order + (is_in_order ? 1 : -1), 0, ORDER_MOST);
    if (!is_in_order || stream->order < ORDER_NEEDED)
        return;
    if (!stream->is_in_burst) {
        drop(stream, stream->order_from - MIN_OF(stream->order_from, MARGIN_PULSES));
        stream->is_in_burst = true;
        stream->prompted_us = stream->held_end_us;
    }
    stream->burst_end = stream->count;
    stream->burst_end_us = stream->held_end_us;
}

static void hold_pulse(struct level_stream *stream)
{
    if (stream->count == HELD_MOST) {
        if (stream->is_in_burst)
            decode_held(stream, stream->count, false);
        drop(stream, HELD_MOST - OVERLAP_PULSES);
    }
    stream->held[stream->count++] =
        (struct pulse){(float)stream->mark_us, (float)stream->gap_us, PULSE_SURE, PULSE_SURE};
    stream->held_end_us += stream->mark_us + stream->gap_us;
    stream->mark_us = stream->gap_us = 0;
    follow_order(stream);
    if (!stream->is_in_burst) {
        if (stream->count >= OVERLAP_PULSES && stream->order == 0)
            drop(stream, stream->count - MARGIN_PULSES);
    } else if (stream->held_end_us - stream->burst_end_us > BURST_END_US) {
        end_burst(stream);
    } else if (stream->config.is_prompt &&
               stream->held_end_us - stream->prompted_us >= PROMPT_EVERY_US) {
        stream->prompted_us = stream->held_end_us;
        decode_held(stream, stream->count, true);
    }
}

/* A short Manchester frame can end before the count has come far, as it has four kinds of pulse.
 * Where the pin rests around it, the share of orderly pulses is proof enough. */
static void notice_short_burst(struct level_stream *stream)
{
    if (stream->is_in_burst || stream->count < SHORT_BURST_LEAST_PULSES ||
        stream->count > MARGIN_PULSES)
        return;
    size_t orderly = 0;
    for (size_t i = 0; i < stream->count; i++)
        orderly += is_orderly(stream, i);
    stream->is_in_burst = orderly * 5 >= stream->count * 2;
    stream->burst_end = stream->count;
}

void level_stream_break(struct level_stream *stream, int64_t skipped_us)
{
    if (stream->mark_us || stream->gap_us)
        hold_pulse(stream);
    notice_short_burst(stream);
    end_burst(stream);
    stream->held_end_us += skipped_us;
    drop(stream, stream->count);
    stream->order = 0;
    decoder_advance(stream->decoder, stream->held_start_us);
}

void level_stream_feed(struct level_stream *stream, const int32_t *levels_us, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (levels_us[i] > 0 && stream->gap_us)
            hold_pulse(stream);
        int64_t *level_us = levels_us[i] > 0 ? &stream->mark_us : &stream->gap_us;
        *level_us += llabs(levels_us[i]);
        /* A pin that rests, low or high, has ended its burst. The rest of the silence is skipped,
         * so that it makes no difference in how many pieces it is told. */
        if (*level_us > BURST_END_US) {
            int64_t skipped_us = *level_us - BURST_END_US;
            *level_us = BURST_END_US;
            level_stream_break(stream, skipped_us);
        }
    }
    decoder_advance(stream->decoder, stream->held_start_us);
}
