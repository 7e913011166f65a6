/* Orders that the bits of a value may have, beyond being reversed as a whole. */
#ifndef ANALYZE_FIELD_ORDER_H
#define ANALYZE_FIELD_ORDER_H

#include "decode/protocol.h"

/* Where every byte is sent least significant bit first, bytes may begin at any of 8 places. */
enum {
    ORDER_PLAIN,
    ORDER_LOW_BYTE_FIRST,
    ORDER_REFLECTED_BYTES,
    ORDERS = ORDER_REFLECTED_BYTES + 8
};

/* Gives a field of one span another order. False if that makes no new field, or one that leaves the
 * frame or has a bit that is 1 in `taken`. */
bool field_reorder(struct field *field, unsigned order, const struct bits *taken);

#endif
