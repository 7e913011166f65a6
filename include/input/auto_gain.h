/* Chooses a tuner's gain from its samples. Enough gain lifts the aerial's noise well over the 8-bit
 * converter's own; any more only costs room for strong signals. */
#ifndef INPUT_AUTO_GAIN_H
#define INPUT_AUTO_GAIN_H

#include "base/common.h"

/* Begins zeroed. */
struct auto_gain {
    int64_t watched_us; /* negative while a change is taking effect */
    unsigned blocks, clipped_blocks;
    double least_power;
    bool has_settled;
    int64_t hold_us; /* after clipping, the gain is not raised for so long */
};

/* Takes the next block of cu8 samples. Returns by how many dB the gain should change now, mostly
 * 0. It waits for a quiet moment, since a change cuts whatever is being heard. */
double auto_gain_observe(struct auto_gain *gain, const uint8_t *cu8, size_t count,
                         int64_t duration_us);

#endif
