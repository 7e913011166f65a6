/* Reads a burst as two tones, through a matched filter for each. */
#ifndef RADIO_FSK_H
#define RADIO_FSK_H

#include "tones.h"

/* Offers each packet of the burst as a train. Returns true if any is read. Fills `span` if one was
 * read or has a shape. */
bool fsk_demodulate(struct workshop *shop, const struct burst *burst, const struct tones *tones,
                    struct fsk_span *span);

#endif
