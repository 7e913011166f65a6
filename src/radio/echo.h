/* A strong burst also shows elsewhere in the band: as sidebands, and as images where it clips. */
#ifndef RADIO_ECHO_H
#define RADIO_ECHO_H

#include "workshop.h"

/* True if the track holds nothing but what a stronger one put there. */
bool echo_explains(struct workshop *shop, const struct tracks *tracks, const struct track *track,
                   const struct burst *burst);

#endif
