/* Finds what is left of a carrier's offset in a channel, and removes it. */
#ifndef RADIO_CARRIER_H
#define RADIO_CARRIER_H

#include "base/common.h"
#include "radio/kernels.h"

/* Turns point n back by `phase + n * step` radians. Returns the phase after the last. */
double carrier_turn_back(struct iq *points, size_t count, double phase, double step);

/* The sum of each point times the conjugate of the one `lag` before. Its angle is `lag` steps. */
struct iq carrier_lag_sum(const struct iq *points, size_t count, size_t lag);

/* Follows the carrier through a narrow channel as closely as its strength allows, and holds it at
 * 0 Hz. Returns its mean offset in radians a point. */
float carrier_lock(struct iq *points, size_t count);

#endif
