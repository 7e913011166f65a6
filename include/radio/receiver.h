/* The radio path for sensors: samples in, pulse trains out. One thread uses a receiver. */
#ifndef RADIO_RECEIVER_H
#define RADIO_RECEIVER_H

#include "base/error.h"
#include "model/pulses.h"
#include "model/samples.h"

#define RECEIVER_LEAST_RATE_HZ 48e3
#define RECEIVER_MOST_RATE_HZ 20e6
#define SPECTRUM_BINS 256

struct receiver;

/* A burst that the receiver has finished with. */
struct burst_report {
    int64_t start_us, end_us;
    float offset_hz; /* from the tuning */
    float snr_db;
    bool was_read;
    /* The clearest train, or NULL if the burst had no shape, as a spark or a carrier has none. */
    const struct pulse_train *train;
};

struct receiver_sink {
    void *context;
    /* Gets ever deeper tries at a burst, the most promising first, until it returns true to say
     * that it read one. Bursts come in the order in which they end. */
    bool (*on_train)(void *context, const struct pulse_train *train);
    void (*on_burst)(void *context, const struct burst_report *burst); /* may be NULL */
};

struct receiver_config {
    struct sample_stream stream;
    bool is_prompt; /* also give partial trains while a burst goes on */
};

/* The counts run from the start. Full scale is 0 dBFS. */
struct receiver_stats {
    uint64_t samples;
    uint64_t clipped_samples; /* estimated */
    uint64_t bursts, bursts_read;
    uint64_t bursts_shed; /* left untried because the band was jammed */
    float noise_dbfs;     /* over the whole band; NAN at first */
};

struct receiver *receiver_new(const struct receiver_config *config,
                              const struct receiver_sink *sink, struct error *err);
void receiver_free(struct receiver *receiver); /* accepts NULL */

/* What is found does not depend on how the samples are cut into blocks. */
void receiver_feed(struct receiver *receiver, const void *samples, size_t count);
/* Finishes the bursts under way: call it when the stream ends. */
void receiver_flush(struct receiver *receiver);
/* Flushes, and goes on at `now_us` of the stream: after lost samples, or a new gain or tuning. */
void receiver_restart(struct receiver *receiver, int64_t now_us, double frequency_hz);

/* No train that is still to come starts before this time. */
int64_t receiver_settled_us(const struct receiver *receiver);
struct receiver_stats receiver_stats(const struct receiver *receiver);

/* The latest levels across the band, lowest frequency first. Nothing is spent unless it is asked.
 */
void receiver_spectrum(const struct receiver *receiver, float levels_dbfs[SPECTRUM_BINS]);

/* Copies what is still held of a span as cu8, for on_burst() to save. Returns the count of samples,
 * `capacity` at most. */
size_t receiver_copy_samples(const struct receiver *receiver, int64_t start_us, int64_t end_us,
                             uint8_t *cu8, size_t capacity);

#endif
