/* Fields whose bits are not side by side in order: bytes or digits exchanged, or parity bits in
 * between. If a value is a count plus an offset, then bit n of the count depends only on the
 * offset's bits up to n. So both are found a bit at a time, by the column that matches. */
#include "field_fit.h"

#include <math.h>

#define COUNT_BITS_MOST 24
#define SCATTER_COST 5.0

struct gathering {
    struct field_hunt *hunt;
    int64_t counts[CAPTURES_MOST];
    bool is_inverted, is_bcd;
    unsigned columns[COUNT_BITS_MOST]; /* the least significant first */
    unsigned steps_left;
};

static unsigned count_bit(const struct gathering *gathering, size_t index, uint32_t offset,
                          unsigned bit)
{
    uint64_t count = (uint64_t)gathering->counts[index] + offset;
    if (!gathering->is_bcd)
        return count >> bit & 1;
    for (unsigned digit = 0; digit < bit / 4; digit++)
        count /= 10;
    return count % 10 >> bit % 4 & 1;
}

static bool is_used(const struct gathering *gathering, unsigned column, unsigned found)
{
    for (unsigned i = 0; i < found; i++)
        if (gathering->columns[i] == column)
            return true;
    return bits_at(gathering->hunt->question->taken, column);
}

/* Of columns that match equally, as constant ones do, the nearest to the last. BITS_MOST if none.
 */
static unsigned matching_column(const struct gathering *gathering, uint32_t offset, unsigned bit)
{
    const struct field_hunt *hunt = gathering->hunt;
    uint8_t wanted[CAPTURES_MOST];
    for (size_t i = 0; i < hunt->count; i++)
        wanted[i] = count_bit(gathering, i, offset, bit) ^ gathering->is_inverted;
    unsigned best = BITS_MOST, previous = bit ? gathering->columns[bit - 1] : 0;
    size_t allowed = hunt->count / 8, least = SIZE_MAX;
    for (unsigned column = 0; column < hunt->sorted[0].frame->count; column++) {
        size_t misses = is_used(gathering, column, bit) ? SIZE_MAX / 2 : 0;
        for (size_t i = 0; i < hunt->count && misses <= allowed; i++)
            misses += bits_at(hunt->sorted[i].frame, column) != wanted[i];
        size_t distance = MAX_OF(column, previous) - MIN_OF(column, previous);
        if (misses <= allowed && misses * 32 + distance < least) {
            least = misses * 32 + distance;
            best = column;
        }
    }
    return best;
}

/* False if the columns make too many spans when read in this direction. */
static bool lay_out(const struct gathering *gathering, unsigned width, struct field *field,
                    unsigned *span_count)
{
    struct span spans[1 + FIELD_MORE_SPANS] = {0};
    unsigned count = 0;
    for (unsigned i = 0; i < width; i++) {
        unsigned column = gathering->columns[field->lsb_first ? i : width - 1 - i];
        if (!count || spans[count - 1].first + spans[count - 1].width != column) {
            if (count == COUNT_OF(spans))
                return false;
            spans[count++].first = (uint16_t)column;
        }
        spans[count - 1].width++;
    }
    field->first = spans[0].first;
    field->width = spans[0].width;
    for (unsigned i = 1; i < COUNT_OF(spans); i++)
        field->more[i - 1] = spans[i];
    *span_count = count;
    return true;
}

static void offer(struct gathering *gathering, unsigned width)
{
    for (unsigned way = 0; way < (gathering->is_bcd ? 2u : 4u); way++) {
        struct field field = gathering->hunt->base;
        unsigned spans;
        field.lsb_first = way & 1;
        field.inverted = gathering->is_inverted;
        field.format = gathering->is_bcd ? FORMAT_BCD : way & 2 ? FORMAT_SIGNED : FORMAT_UNSIGNED;
        if (lay_out(gathering, width, &field, &spans) && spans > 1)
            field_fit(gathering->hunt, field,
                      SCATTER_COST + 2.0 * spans + (width % 4 != 0) + (way >> 1) * 0.5);
    }
}

static void gather(struct gathering *gathering, uint32_t offset,
                   unsigned found) // NOLINT(misc-no-recursion)
{
    if (found >= 5)
        offer(gathering, found);
    for (uint32_t carry = 0; carry <= !gathering->is_bcd && found < COUNT_BITS_MOST; carry++) {
        if (gathering->steps_left == 0)
            return;
        gathering->steps_left--;
        gathering->columns[found] = matching_column(gathering, offset | carry << found, found);
        if (gathering->columns[found] < BITS_MOST)
            gather(gathering, offset | carry << found, found + 1);
    }
}

void field_try_scattered(struct field_hunt *hunt)
{
    static const double scales[] = {1, 0.1, 0.01, 0.5, 0.2, 0.25, 0.05, 0.3, 10};
    static const double bcd_offsets[] = {0, 30, 40, 50};
    struct gathering gathering = {hunt};
    for (size_t way = 0; way < 2 * (1 + COUNT_OF(bcd_offsets)) * COUNT_OF(scales); way++) {
        double scale = scales[way % COUNT_OF(scales)];
        size_t form = way / COUNT_OF(scales);
        gathering.is_inverted = form % 2;
        gathering.is_bcd = form >= 2;
        double offset = gathering.is_bcd ? bcd_offsets[form / 2 - 1] : 0;
        for (size_t i = 0; i < hunt->count; i++)
            gathering.counts[i] =
                llround(CLAMP((hunt->sorted[i].value + offset) / scale, -1e15, 1e15));
        /* Once the count's bits are spent, every constant column matches; that must end. */
        gathering.steps_left = 120;
        if (scale >= 0.5 * hunt->resolution)
            gather(&gathering, 0, 0);
    }
}
