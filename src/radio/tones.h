/* Tells FSK from OOK: finds the second tone, which sounds whenever the burst's own is silent. */
#ifndef RADIO_TONES_H
#define RADIO_TONES_H

#include "workshop.h"

struct tones {
    float low_hz, high_hz;
};

/* False if the burst has no second tone. */
bool tones_find(struct workshop *shop, const struct burst *burst, struct tones *tones);

#endif
