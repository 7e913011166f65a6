/* The strength of a channel over time, through a filter of some length, and the odds that the
 * carrier is on. */
#ifndef RADIO_ENVELOPE_H
#define RADIO_ENVELOPE_H

#include "base/common.h"
#include "radio/kernels.h"

/* Levels are amplitudes, on a scale where the noise has a power of 1. */
struct envelope {
    float *level;
    size_t count;
    double first_us, step_us;
    float blur_us;
    float off, spread; /* the mean and standard deviation with the carrier off */
    float on;          /* the usual level with it on; 0 if nothing stands out */
};

/* The log of the odds for a mark against a gap at each point, in nats. */
struct odds {
    float *nats;
    size_t count;
    double first_us, step_us;
    float blur_us;
};

/* Replaces a channel's points with their running sums, which envelope_coherent() takes. */
void envelope_integrate(struct iq *points, size_t count);

/* The filter matched to a steady carrier of `width` points. The caller has set `level`, `count`
 * and `step_us`. */
void envelope_coherent(struct envelope *envelope, const struct iq *sums, size_t width);
/* The root of the mean of `width` powers, of which `looks` are independent: for a carrier whose
 * phase cannot be followed. */
void envelope_of_powers(struct envelope *envelope, const float *powers, size_t width, float looks);

/* Finds `on`, and corrects `off` and `spread` if the channel is noisier than was thought.
 * `scratch` holds `count` values. */
void envelope_measure(struct envelope *envelope, float *scratch);
/* How far `on` stands above the noise, as the ratio of amplitudes in a matched filter would. */
float envelope_clarity(const struct envelope *envelope);

/* Fills `odds`, whose `nats` the caller has set. */
void envelope_odds(const struct envelope *envelope, float *scratch, struct odds *odds);

#endif
