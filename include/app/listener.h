/* One input's chain: blocks of samples, sound or pulses in; readings and alert signals out. It has
 * no thread and reads no clock. One thread uses a listener. */
#ifndef APP_LISTENER_H
#define APP_LISTENER_H

#include "decode/protocol.h"
#include "input/input.h"
#include "model/alert.h"
#include "radio/receiver.h"

struct decoder_settings;
struct listener;

/* Offsets count from the listener's first block. A time is 0 unless the input told it. */
struct listener_sink {
    void *context;
    void (*on_reading)(void *context, const struct reading *reading);
    /* These two may be NULL. `model` is what the burst was read as, or NULL. */
    void (*on_signal)(void *context, const struct alert_signal *signal, int64_t time_ms);
    void (*on_burst)(void *context, const struct burst_report *burst, const char *model);
};

struct listener_settings {
    const struct decoder_settings *decoder; /* outlasts the listener */
    bool is_prompt;   /* give a contact or button at its first trusted frame, not after its last */
    bool wants_audio; /* as in struct same_sink */
};

/* The counts run from the start. */
struct listener_stats {
    uint64_t samples, clipped_samples; /* of radio or sound */
    uint64_t edges;
    uint64_t bursts, bursts_read, bursts_shed;
    uint64_t transmissions, alerts;
    uint64_t verdicts[VERDICT_COUNT];
    float noise_dbfs; /* NAN if unknown */
};

struct listener *listener_new(const struct listener_settings *settings,
                              const struct listener_sink *sink, struct error *err);
void listener_free(struct listener *listener); /* accepts NULL */

/* Builds the stages that a block needs when it first needs them: samples of the weather band go to
 * the SAME receiver, and others to the sensors'. False if no stage can take such a block. */
bool listener_feed(struct listener *listener, const struct input_block *block, struct error *err);
/* Gives all that is pending. Call it when the stream ends or stalls; feeding may go on. */
void listener_flush(struct listener *listener);

/* How much of the stream has been fed. */
int64_t listener_offset_us(const struct listener *listener);
struct listener_stats listener_stats(const struct listener *listener);
/* The sensors' radio path, or NULL where the latest block needed none. */
const struct receiver *listener_receiver(const struct listener *listener);

#endif
