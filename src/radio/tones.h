/* Tells FSK from OOK: finds the second tone, which sounds whenever the burst's own is silent. */
#ifndef RADIO_TONES_H
#define RADIO_TONES_H

#include "workshop.h"

struct tones {
    float low_hz, high_hz;
};

/* Looks at the samples from `first` to `end`. False if they hold no second tone. */
bool tones_find(struct workshop *shop, const struct burst *burst, int64_t first, int64_t end,
                struct tones *tones);

#endif
