/* A thermometer's protocol, with its timing, layout and check chosen at random. */
#ifndef SUPPORT_INVENTED_PROTOCOL_H
#define SUPPORT_INVENTED_PROTOCOL_H

#include "base/random.h"
#include "decode/draft.h"

/* It has an id, battery_ok, temperature_C and humidity, and perhaps a channel. */
void invent_protocol(struct random *random, struct draft *draft);

#endif
