/* Between a frame and its bits on the air: byte framing and transforms, but no sync or line code.
 */
#ifndef DECODE_FRAMING_H
#define DECODE_FRAMING_H

#include "decode/protocol.h"

/* How many bits on the air carry a frame of this length. */
unsigned framing_air_bits(const struct framing *framing, unsigned frame_bits);
/* How many of those are parity bits. */
unsigned framing_check_bits(const struct framing *framing, unsigned frame_bits);

/* False if a parity, start or stop bit is wrong. */
bool framing_unwrap(const struct framing *framing, const struct bits *air, unsigned frame_bits,
                    struct bits *frame);
void framing_wrap(const struct framing *framing, const struct bits *frame, struct bits *air);

/* A pattern's bits; none if it is NULL or malformed. */
struct bits framing_pattern(const char *text);

#endif
