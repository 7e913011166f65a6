/* The room that the demodulators work in, made once, and their way of handing a train on. */
#ifndef RADIO_WORKSHOP_H
#define RADIO_WORKSHOP_H

#include "channel.h"
#include "edges.h"
#include "fourier.h"
#include "radio/receiver.h"

/* The longest track in a narrow channel. */
#define WORKSHOP_POINTS 90112
/* No protocol has a frame of fewer. */
#define TRAIN_PULSES_LEAST 8

/* How much is tried on a burst that the first tries do not read. */
enum effort { EFFORT_GLANCE, EFFORT_USUAL, EFFORT_DEEP };

struct workshop {
    struct receiver_sink sink;
    struct channel channel;
    struct fourier frame; /* one of the spectrum's frames */
    struct fourier lags;  /* for finding a period */
    struct iq *points[2];
    float *level, *nats, *scratch;
    float *bin_power[2];
    struct edges edges;
    struct pulse pulses[PULSES_MOST];

    /* Of the burst in hand. */
    enum effort effort;
    bool has_two_tones;
    struct pulse_train train; /* what all of its trains have in common */
    struct pulse_train clearest;
    struct pulse clearest_pulses[PULSES_MOST];
    float clearest_nats;
    double work_points; /* a measure of the time spent: points passed over */
};

struct workshop *workshop_new(const struct band *band, const struct receiver_sink *sink);
void workshop_free(struct workshop *shop); /* accepts NULL */

void workshop_begin(struct workshop *shop, const struct burst *burst, enum effort effort);
void workshop_take(struct workshop *shop, const struct burst *burst, const struct cut *cut,
                   struct iq *out);
/* Hands the first `count` of `pulses` to the sink. Returns true if it read them. */
bool workshop_offer(struct workshop *shop, size_t count, double start_us, float blur_us);
/* Notes the signal's strength from its amplitude in a filter of `width` points. */
void workshop_note_level(struct workshop *shop, float on, size_t width, double step_us);

#endif
