/* Reads a burst as a carrier that is keyed on and off. */
#ifndef RADIO_OOK_H
#define RADIO_OOK_H

#include "workshop.h"

/* Offers ever deeper tries. Returns true once one is read. */
bool ook_demodulate(struct workshop *shop, const struct burst *burst);

#endif
