/* One check of a frame, forwards and backwards. */
#ifndef DECODE_CHECK_H
#define DECODE_CHECK_H

#include "decode/protocol.h"

/* The bits that it covers, in the order in which it takes them. */
void check_gather(const struct check *check, const struct bits *frame, struct bits *gathered);
/* A value as it is stored, or a stored value as it was computed. */
uint32_t check_stored_form(const struct check *check, uint32_t value);

/* The value as it should stand in the frame. Not for CHECK_PARITY or CHECK_COPY. */
uint32_t check_value(const struct check *check, const struct bits *frame);
bool check_holds(const struct check *check, const struct bits *frame);
/* Changes the check's own bits so that it holds. */
void check_seal(const struct check *check, struct bits *frame);
/* A random frame passes one time in two to the power of this. */
unsigned check_strength_bits(const struct check *check);

#endif
