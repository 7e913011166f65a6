/* Most sensors send a frame several times over. The mean of the copies' envelopes shows a frame
 * that no one copy does. Nothing here knows a protocol: the period is found in the signal. */
#ifndef RADIO_FOLD_H
#define RADIO_FOLD_H

#include "envelope.h"
#include "fourier.h"

#define FOLD_FOURIER_POINTS 16384
#define FOLD_PERIODS_MOST 3
#define FOLD_COPIES_MOST 64

/* Positions are in the envelope's points. */
struct fold {
    size_t period;
    size_t first, end; /* of the part that repeats */
    unsigned copies;
    size_t count;
    size_t starts[FOLD_COPIES_MOST + 1]; /* of each stretch of one period */
};

/* Finds the likeliest periods, the best first. Returns their count. */
size_t fold_periods(const struct envelope *envelope, const struct fourier *fourier,
                    float periods[FOLD_PERIODS_MOST]);

/* Finds where the envelope repeats with about this period. False if it hardly does. `scratch` holds
 * as many values as the envelope. */
bool fold_align(const struct envelope *envelope, float period, float *scratch, struct fold *fold);

/* Replaces the envelope with over two periods of the mean, so that one frame is whole and has its
 * neighbours beside it. The envelope has `room` for so many points, and `scratch` for two periods.
 */
void fold_apply(const struct fold *fold, struct envelope *envelope, size_t room, float *scratch);

#endif
