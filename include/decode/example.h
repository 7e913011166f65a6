/* Holding a protocol to its examples. */
#ifndef DECODE_EXAMPLE_H
#define DECODE_EXAMPLE_H

#include "base/error.h"
#include "decode/protocol.h"

/* False, with the difference, unless the example's frame is read or refused as it says. In its
 * `expect`, a text with spaces stands in single quotes. */
bool example_holds(const struct protocol *protocol, const struct example *example,
                   struct error *err);

#define EXAMPLE_WORD_BYTES (VALUE_KEY_BYTES + VALUE_TEXT_BYTES + 8)

/* Copies the next word of an `expect` without its quotes, and returns what follows it. */
const char *example_take_word(const char *text, char word[EXAMPLE_WORD_BYTES]);

/* A reading as an example's `expect` has it. False if it had to be cut. */
bool example_format(const struct reading *reading, char *text, size_t size);

#endif
