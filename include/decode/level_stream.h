/* The front for pins and pulse files: finds the orderly stretches in an endless stream of levels,
 * most of it noise, and gives them to a decoder in both polarities. It advances the decoder. */
#ifndef DECODE_LEVEL_STREAM_H
#define DECODE_LEVEL_STREAM_H

#include "decode/decoder.h"

struct level_stream;

struct level_stream_config {
    enum modulation modulation;
    double frequency_hz; /* 0 if unknown */
    int64_t start_us;    /* of the first level */
    bool is_prompt;      /* also decode while a burst goes on */
    void *context;
    /* Gets each whole burst and the model that it was read as, or NULL. May be NULL. */
    void (*on_burst)(void *context, const struct pulse_train *train, const char *model);
};

/* The decoder outlasts the stream. NULL if there is no memory. */
struct level_stream *level_stream_new(const struct level_stream_config *config,
                                      struct decoder *decoder);
void level_stream_free(struct level_stream *stream); /* accepts NULL */

/* Microseconds: a mark if positive, else a gap. Like signs add up, so an idle pin can tell of its
 * silence piece by piece. What is found does not depend on how the levels are cut into blocks. */
void level_stream_feed(struct level_stream *stream, const int32_t *levels_us, size_t count);
/* Decodes what is held, and lets `skipped_us` pass: at the end, or where edges were lost. It does
 * not flush the decoder. */
void level_stream_break(struct level_stream *stream, int64_t skipped_us);

/* The end of what has been fed. */
int64_t level_stream_now_us(const struct level_stream *stream);

#endif
