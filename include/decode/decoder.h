/* Pulse trains in, one reading for each transmission out. One thread uses a decoder. */
#ifndef DECODE_DECODER_H
#define DECODE_DECODER_H

#include "base/error.h"
#include "decode/protocol.h"

/* Everything that it points to outlasts the decoders that use it. */
struct decoder_settings {
    const struct family *const *families; /* the built-in protocols: see catalogue_settings() */
    size_t family_count;
    struct family user;                  /* these win over built-in ones */
    const char *const *preferred_models; /* read in place of their twins */
    size_t preferred_model_count;
};

/* Counts through the user's protocols, then the built-in ones. NULL past the last. */
const struct protocol *decoder_settings_protocol(const struct decoder_settings *settings,
                                                 size_t index);

struct decoder;

struct decoder_sink {
    void *context;
    /* The reading has its offset, repeats, SNR and frequency, but no input or time. */
    void (*on_reading)(void *context, const struct reading *reading);
};

/* A prompt decoder gives a contact or button at its first trusted frame, and not again. Otherwise
 * readings come in the order in which they began, once no more copies can follow. */
struct decoder *decoder_new(const struct decoder_settings *settings, bool is_prompt,
                            const struct decoder_sink *sink, struct error *err);
void decoder_free(struct decoder *decoder); /* accepts NULL */

/* Returns the model that the train was read as, or NULL. Copies that were given before, in another
 * train, do not count twice. Of a partial train only contacts and buttons are read. */
const char *decoder_feed(struct decoder *decoder, const struct pulse_train *train);
/* The same for a signal of unknown polarity, given both ways up. */
const char *decoder_feed_either(struct decoder *decoder, const struct pulse_train *upright,
                                const struct pulse_train *inverted);

/* Tells that no train still to come starts before this time, and gives what is then complete. */
void decoder_advance(struct decoder *decoder, int64_t settled_us);
/* Gives all that is pending. Feeding may go on. */
void decoder_flush(struct decoder *decoder);

/* VERDICT_COUNT counts of whole trains that had some protocol's timing, each under the furthest
 * that any protocol got with it; and under REJECT_RIVAL, of those that several could read. */
const uint64_t *decoder_verdicts(const struct decoder *decoder);

#endif
