/* Finds the id, and the opening bits that every sensor of the kind has in common. */
#include "analyze/analysis.h"

#include "decode/field.h"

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

/* The bits that hold the ids that the user gave, as decimal or hexadecimal numbers. */
static struct field find_told(const struct analysis *analysis, size_t column,
                              const struct bits *explained)
{
    struct field best = {0};
    double best_merit = 0;
    struct told_ids told;
    for (int base = 10; base <= 16; base += 6) {
        read_ids(analysis, column, base, &told);
        for (unsigned way = 0; way < explained->count * 32 * 4 && told.count; way++) {
            struct field field = {"id",
                                  (uint16_t)(way / 128),
                                  (uint8_t)(1 + way / 4 % 32),
                                  .lsb_first = way & 1,
                                  .inverted = way & 2,
                                  .format = base == 16 ? FORMAT_HEX : FORMAT_UNSIGNED};
            size_t misses = is_free(explained, field.first, field.width) ? 0 : told.count;
            for (size_t i = 0; i < told.count && misses * 4 <= told.count; i++)
                misses += field_raw(&field, told.frames[i]) != told.ids[i];
            double merit = 8.0 * (double)(told.count - misses) - (field.width % 4 != 0) -
                           0.5 * (field.width % 8 != 0) - (field.first % 4 != 0) -
                           0.02 * field.width - 0.5 * field.lsb_first - field.inverted;
            if (misses * 4 <= told.count && merit > best_merit) {
                best_merit = merit;
                best = field;
            }
        }
    }
    return best;
}

static bool is_constant(const struct frame_set *set, unsigned column)
{
    return set->ones[column] == 0 || set->ones[column] == set->count;
}

static unsigned constant_prefix(const struct analysis *analysis, const struct bits *explained)
{
    /* Without a check to weed out damaged frames, a rare change may be only that. */
    bool is_weeded = analysis->check_count && check_is_trusted(&analysis->checks[0]);
    unsigned bits = 0;
    while (is_free(explained, bits, 1) && (is_weeded ? is_constant(&analysis->set, bits)
                                                     : !frame_set_varies(&analysis->set, bits)))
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

static unsigned count_varying(const struct frame_set *set, unsigned first, unsigned width)
{
    unsigned count = 0;
    for (unsigned column = first; column < first + width; column++)
        count += frame_set_varies(set, column);
    return count;
}

/* An id takes few values where the frames take many, or else stands before every measurement. */
static struct field find_varying(const struct analysis *analysis, const struct bits *explained,
                                 unsigned prefix)
{
    const struct frame_set *set = &analysis->set;
    for (unsigned column = prefix; column < set->bits; column++) {
        if (bits_at(explained, column) || !frame_set_varies(set, column))
            continue;
        unsigned first = column, width = 1;
        while (first % 4 && is_free(explained, first - 1, 1))
            first--;
        while (width < USUAL_ID_BITS && is_free(explained, first, width + 1))
            width++;
        while (width < USUAL_ID_BITS && first && is_free(explained, first - 1, 1) &&
               !frame_set_varies(set, first - 1)) {
            first--;
            width++;
        }
        size_t ids = frame_set_count_values(set, first, width);
        bool is_few = ids <= MAX_OF(2, set->count / 4) && ids < set->count;
        /* Bits that change, but only when the id does, are more of it. */
        while (is_few && width < 32 && is_free(explained, first, width + 4) &&
               frame_set_entropy(set, first + width, 4) > 0 &&
               frame_set_count_values(set, first, width + 4) == ids)
            width += 4;
        /* A lone flag or two also takes few values. */
        bool is_leading = column == prefix;
        unsigned changing = count_varying(set, first, width);
        if (width >= 4 && (is_leading ? changing >= 2 && (is_few || has_fields(analysis)) : is_few && changing > ids))
            return (struct field){"id", (uint16_t)first, (uint8_t)width};
        if (!has_fields(analysis))
            break;
        column = first + width - 1;
    }
    return (struct field){0};
}

void analysis_find_id(struct analysis *analysis)
{
    const struct bits explained = analysis_explained_bits(analysis);
    unsigned prefix = constant_prefix(analysis, &explained);
    unsigned preamble = analysis->layout.preamble.count ? KEPT_PREAMBLE_BITS : 0;
    struct found_id *id = &analysis->id;
    for (size_t i = 0; i < analysis->known->column_count && !id->field.width; i++)
        if (strcmp(analysis->known->columns[i].key, "id") == 0)
            id->field = find_told(analysis, i, &explained);
    bool is_told = id->field.width > 0;
    if (!is_told)
        id->field = find_varying(analysis, &explained, prefix);
    /* Of one sensor's constant bits, the id is most often the last whole byte before the values.
     * With one frame, where those begin is unknown, and the second byte is the likeliest. */
    if (analysis->set.count == 1)
        prefix = MIN_OF(prefix, preamble + 2 * USUAL_ID_BITS);
    if (!id->field.width && prefix >= preamble + USUAL_ID_BITS)
        id->field = (struct field){"id", (uint16_t)(preamble + ((prefix - preamble) / 8 - 1) * 8),
                                   USUAL_ID_BITS};
    id->sensors = id->field.width
                      ? frame_set_count_values(&analysis->set, id->field.first, id->field.width)
                      : 1;
    id->sureness = (enum sureness)(is_told + (id->sensors > 1));
    /* Two ids share a nibble one time in 16, and a byte hardly ever. */
    unsigned opening =
        MIN_OF(MIN_OF(prefix, id->field.width ? id->field.first : prefix), OPENING_BITS_MOST);
    analysis->opening_bits = id->sensors > 2 ? opening / 4 * 4 : opening / 8 * 8;
}
