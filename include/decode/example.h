/* Holding a protocol to its examples. */
#ifndef DECODE_EXAMPLE_H
#define DECODE_EXAMPLE_H

#include "base/error.h"
#include "decode/protocol.h"

/* False, with the difference, unless the example's frame is read or refused as it says. In its
 * `expect`, a text with spaces stands in single quotes. */
bool example_holds(const struct protocol *protocol, const struct example *example,
                   struct error *err);

/* A reading as an example's `expect` has it. False if it had to be cut. */
bool example_format(const struct reading *reading, char *text, size_t size);

#endif
