/* The noise in each bin, and how far each bin stands above it over several spans of time. */
#ifndef RADIO_FLOOR_H
#define RADIO_FLOOR_H

#include "base/common.h"

/* A short packet shows in one block; a weak train of pulses only in the mean of many. */
enum floor_span { SPAN_SHORT, SPAN_MIDDLE, SPAN_LONG, SPAN_COUNT };
#define SPAN_STEP 4 /* each span is so many of the one before */
#define SPAN_LONG_BLOCKS 16

struct floor {
    size_t bins;
    int64_t blocks;
    float least_noise;
    float level;              /* of the whole band, as power per sample */
    float *shape;             /* each bin's noise is `level` times this */
    float *learning;          /* 1, or 0 while a burst holds the bin; each update resets it */
    float *ratio[SPAN_COUNT]; /* the latest power over the noise, for each span */
    float lift; /* the latest block raised the whole band by this, which the ratios leave out */
    float *history;
};

bool floor_init(struct floor *floor, size_t bins, float least_noise);
void floor_release(struct floor *floor);
void floor_forget(struct floor *floor);

void floor_update(struct floor *floor, const float *power);
/* The ratio, 1 at least, of what surrounds a bin: a transmitter may raise the noise around it. */
float floor_beside(const struct floor *floor, enum floor_span span, int bin);
/* Takes what a bin holds now for noise: it is a carrier or a jammer, not a transmission. */
void floor_absorb(struct floor *floor, size_t bin);

/* The ratio that noise alone exceeds as seldom as a normal variable does `sigmas`. */
float floor_threshold(enum floor_span span, float sigmas);

static inline float floor_noise(const struct floor *floor, size_t bin)
{
    return floor->level * floor->shape[bin];
}

#endif
