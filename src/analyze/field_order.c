#include "field_order.h"

#include <string.h>

static bool is_free(struct span span, const struct bits *taken)
{
    return span.first + span.width <= taken->count && bits_get(taken, span.first, span.width) == 0;
}

bool field_reorder(struct field *field, unsigned order, const struct bits *taken)
{
    if (order == ORDER_PLAIN)
        return is_free((struct span){field->first, field->width}, taken);
    bool is_reflected = order >= ORDER_REFLECTED_BYTES;
    unsigned phase = is_reflected ? order - ORDER_REFLECTED_BYTES : field->first % 8u;
    if (field->lsb_first || field->first < phase || (!is_reflected && field->width % 8))
        return false;
    struct span spans[1 + FIELD_MORE_SPANS] = {0};
    unsigned count = 0;
    for (unsigned end = field->first + field->width; end > field->first; count++) {
        unsigned byte = phase + (end - 1 - phase) / 8 * 8, from = MAX_OF(byte, field->first);
        spans[count] = (struct span){(uint16_t)(is_reflected ? 2 * byte + 8 - end : from),
                                     (uint8_t)(end - from)};
        if (!is_free(spans[count], taken))
            return false;
        end = from;
    }
    field->first = spans[0].first;
    field->width = spans[0].width;
    field->lsb_first = is_reflected;
    memcpy(field->more, spans + 1, sizeof field->more);
    return count > 1;
}
