/* A strong burst also shows elsewhere in the band: as sidebands, as images where it clips, and in
 * the steady carriers that its clipping presses down. */
#ifndef RADIO_ECHO_H
#define RADIO_ECHO_H

#include "workshop.h"

/* Cuts off the part of a track's burst that only echoes a stronger one, and notes a stronger
 * neighbour. Returns false if nothing is left. */
bool echo_remove(struct workshop *shop, const struct tracks *tracks, const struct track *track,
                 struct burst *burst);

#endif
