/* Finds the id, and the opening bits that every sensor of the kind has in common. */
#include "analyze/analysis.h"

#include "decode/field.h"
#include "field_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_ID_BITS 8u
#define OPENING_BITS_MOST 32u

struct told_ids {
    const struct bits *frames[CAPTURES_MOST];
    uint32_t ids[CAPTURES_MOST];
    size_t count;
};

static void read_ids(const struct analysis *analysis, size_t column, int base,
                     struct told_ids *told)
{
    told->count = 0;
    for (size_t c = 0; c < analysis->count; c++) {
        const char *cell = analysis->rows[c] ? analysis->rows[c]->cells[column] : NULL;
        char *end = NULL;
        unsigned long id = cell ? strtoul(cell, &end, base) : 0;
        if (cell && !*end && analysis_is_sound(analysis, c)) {
            told->frames[told->count] = &analysis->frames[c].frame;
            told->ids[told->count++] = (uint32_t)id;
        }
    }
}

static bool is_free(const struct bits *explained, unsigned first, unsigned width)
{
    return first + width <= explained->count && bits_get(explained, first, width) == 0;
}

static size_t count_misses(const struct field *field, const struct told_ids *told)
{
    size_t misses = 0;
    for (size_t i = 0; i < told->count && misses * 4 <= told->count; i++)
        misses += field_raw(field, told->frames[i]) != told->ids[i];
    return misses;
}

/* The bits that hold the ids that the user gave, as decimal or hexadecimal numbers. */
static struct field find_told(const struct analysis *analysis, size_t column,
                              const struct bits *explained)
{
    struct field best = {0};
    double best_merit = 0;
    struct told_ids told;
    for (unsigned form = 0; form < 2 * ORDERS; form++) {
        unsigned order = form / 2;
        read_ids(analysis, column, form % 2 ? 16 : 10, &told);
        for (unsigned way = 0; way < explained->count * 32 * 4 && told.count; way++) {
            struct field field = {"id",
                                  (uint16_t)(way / 128),
                                  (uint8_t)(1 + way / 4 % 32),
                                  .lsb_first = way & 1,
                                  .inverted = way & 2,
                                  .format = form % 2 ? FORMAT_HEX : FORMAT_UNSIGNED};
            double cost = (field.width % 4 != 0) + 0.5 * (field.width % 8 != 0) +
                          (field.first % 4 != 0) + 0.02 * field.width + 0.5 * field.lsb_first +
                          field.inverted + 3 * (order != ORDER_PLAIN);
            size_t misses =
                field_reorder(&field, order, explained) ? count_misses(&field, &told) : told.count;
            double merit = 8.0 * (double)(told.count - misses) - cost;
            if (misses * 4 <= told.count && merit > best_merit) {
                best_merit = merit;
                best = field;
            }
        }
    }
    return best;
}

static bool changes(const struct analysis *analysis, unsigned column)
{
    const struct frame_set *set = &analysis->set;
    /* Without a check to weed out damaged frames, a rare change may be only that. */
    if (analysis->check_count && check_is_trusted(&analysis->checks[0]))
        return set->ones[column] > 0 && set->ones[column] < set->count;
    return frame_set_varies(set, column);
}

static bool is_free_constant(const struct analysis *analysis, const struct bits *explained,
                             unsigned column)
{
    return is_free(explained, column, 1) && !changes(analysis, column);
}

static unsigned constant_prefix(const struct analysis *analysis, const struct bits *explained)
{
    unsigned bits = 0;
    while (is_free_constant(analysis, explained, bits))
        bits++;
    return bits;
}

static bool has_fields(const struct analysis *analysis)
{
    for (size_t i = 0; i < analysis->known->column_count; i++)
        if (analysis->fields[i].field.width)
            return true;
    return false;
}

/* How many different values stand in the columns that change. */
static size_t count_values(const struct analysis *analysis, unsigned first, unsigned width,
                           unsigned *changing)
{
    const struct frame_set *set = &analysis->set;
    uint32_t mask = 0, seen[CAPTURES_MOST];
    for (unsigned i = 0; i < width; i++)
        mask = mask << 1 | changes(analysis, first + i);
    *changing = (unsigned)__builtin_popcount(mask);
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        size_t earlier = 0;
        seen[count] = bits_get(&set->frames[i], first, width) & mask;
        while (seen[earlier] != seen[count])
            earlier++;
        count += earlier == count;
    }
    return count;
}

/* The bits of an id change together, and so take few of the values that they could. Flags and
 * counters take them all. Above 0 if the columns look like an id. */
static double id_merit(const struct analysis *analysis, unsigned first, unsigned width)
{
    const struct frame_set *set = &analysis->set;
    unsigned changing;
    size_t values = count_values(analysis, first, width, &changing);
    if (values * 2 <= set->count)
        return changing - 1.4 * log2((double)values) - 0.2;
    /* Each frame from another sensor looks like a measurement, unless those are accounted for. */
    return has_fields(analysis) && changing >= 6
               ? frame_set_entropy(set, first, width) - 0.85 * width
               : 0;
}

/* Takes in the constant bits around, which differ in other sensors' ids. */
static struct field rounded_out(const struct analysis *analysis, const struct bits *explained,
                                unsigned first, unsigned end)
{
    while (first % 4 && end - first < 32 && is_free_constant(analysis, explained, first - 1))
        first--;
    while ((end - first < USUAL_ID_BITS || (end - first) % 4) &&
           is_free_constant(analysis, explained, end))
        end++;
    while (end - first < USUAL_ID_BITS && first && is_free_constant(analysis, explained, first - 1))
        first--;
    return (struct field){"id", (uint16_t)first, (uint8_t)(end - first)};
}

static struct field find_varying(const struct analysis *analysis, const struct bits *explained,
                                 unsigned prefix)
{
    struct field best = {0};
    double best_merit = 0;
    for (unsigned first = prefix; first < analysis->set.bits; first++) {
        /* Until the measurements are known, only what stands before them all can be trusted. */
        unsigned most = has_fields(analysis) ? 32 : first == prefix ? USUAL_ID_BITS - first % 4 : 0;
        for (unsigned width = 2;
             width <= most && is_free(explained, first, width) && changes(analysis, first);
             width++) {
            double merit =
                changes(analysis, first + width - 1) ? id_merit(analysis, first, width) : 0;
            struct field field = rounded_out(analysis, explained, first, first + width);
            if (merit > best_merit && field.width >= 4) {
                best_merit = merit;
                best = field;
            }
        }
    }
    return best;
}

/* Among a few sensors, some bits of the id tell the channel as well as its own do. */
static struct bits without_channel(const struct analysis *analysis, struct bits explained)
{
    for (size_t i = 0; i < analysis->known->column_count; i++) {
        const struct field *field = &analysis->fields[i].field;
        if (field->width && strcmp(field->key, "channel") == 0)
            bits_put(&explained, field->first, field->width, 0);
    }
    return explained;
}

void analysis_find_id(struct analysis *analysis)
{
    const struct bits explained = analysis_explained_bits(analysis),
                      fewer = without_channel(analysis, explained);
    unsigned prefix = constant_prefix(analysis, &explained);
    unsigned preamble = analysis->layout.preamble.count ? KEPT_PREAMBLE_BITS : 0;
    struct found_id *id = &analysis->id;
    for (size_t i = 0; i < analysis->known->column_count && !id->field.width; i++)
        if (strcmp(analysis->known->columns[i].key, "id") == 0)
            id->field = find_told(analysis, i, &fewer);
    bool is_told = id->field.width > 0;
    if (!is_told)
        id->field = find_varying(analysis, &explained, prefix);
    if (!id->field.width)
        id->field = find_varying(analysis, &fewer, prefix);
    /* Of one sensor's constant bits, the id is most often the last whole byte before the values.
     * With one frame, where those begin is unknown, and the second byte is the likeliest. */
    if (analysis->set.count == 1)
        prefix = MIN_OF(prefix, preamble + 2 * USUAL_ID_BITS);
    if (!id->field.width && prefix >= preamble + USUAL_ID_BITS)
        id->field = (struct field){"id", (uint16_t)(preamble + ((prefix - preamble) / 8 - 1) * 8),
                                   USUAL_ID_BITS};
    unsigned changing;
    id->sensors = count_values(analysis, id->field.first, id->field.width, &changing);
    unsigned id_first = id->field.width ? id->field.first : prefix;
    for (size_t i = 0; i < FIELD_MORE_SPANS && id->field.more[i].width; i++) {
        const struct span *span = &id->field.more[i];
        id->sensors =
            MAX_OF(id->sensors, count_values(analysis, span->first, span->width, &changing));
        id_first = MIN_OF(id_first, span->first);
    }
    id->sureness = (enum sureness)(is_told + (id->sensors > 1));
    /* Two ids share a nibble one time in 16, and a byte hardly ever. */
    unsigned opening = MIN_OF(MIN_OF(prefix, id_first), OPENING_BITS_MOST);
    analysis->opening_bits = id->sensors > 2 ? opening / 4 * 4 : opening / 8 * 8;
}
