/* Reads a burst as two tones, through a matched filter for each. */
#ifndef RADIO_FSK_H
#define RADIO_FSK_H

#include "tones.h"

/* Offers each packet of the burst as a train. Returns true if any is read. */
bool fsk_demodulate(struct workshop *shop, const struct burst *burst, const struct tones *tones);

#endif
