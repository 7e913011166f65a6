#include "analyze/field_search.h"

#include "decode/field.h"
#include "field_fit.h"
#include "field_order.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WIDTH_MOST 32u
/* The bits that it takes to name a place, a width and an order among all that are tried. */
#define PLACE_COST 9.0
#define CHANNEL_BITS_MOST 8u
#define REORDERED_COST 8.0
#define SCATTERED_LEAST_OBSERVATIONS 12

bool field_agrees(const struct field *field, double resolution,
                  const struct observation *observation)
{
    struct field unlimited = *field;
    struct reading reading;
    unlimited.min = -INFINITY;
    unlimited.max = INFINITY;
    unlimited.format = field->format >= FORMAT_HEX ? FORMAT_UNSIGNED : field->format;
    reading_init(&reading, "");
    field_read(&unlimited, observation->frame, &reading);
    /* A value in another unit is rounded to two decimals. */
    return fabs(reading_number(&reading, field->key) - observation->value) <=
           0.51 * resolution + (field->unit ? 0.005 : 0);
}

void field_mark(const struct field *field, struct bits *taken)
{
    struct field plain = *field;
    plain.inverted = false;
    field_put_raw(&plain, UINT32_MAX, taken);
    if (field->negative_if.width)
        bits_put(taken, field->negative_if.first, 1, 1);
}

static int compare_values(const void *a, const void *b)
{
    double first = ((const struct observation *)a)->value,
           second = ((const struct observation *)b)->value;
    return (first > second) - (first < second);
}

/* The column that tells negative values from positive; of no width if none does. */
static struct condition find_sign(const struct field_question *question, enum source_unit unit)
{
    struct condition best = {0};
    size_t negatives = 0;
    for (size_t i = 0; i < question->count; i++)
        negatives += unit_from_ours(unit, question->observations[i].value) < 0;
    size_t fewest = MIN_OF(MIN_OF(negatives, question->count - negatives), question->count / 8 + 1);
    for (unsigned way = 0; way < 2 * question->observations[0].frame->count; way++) {
        struct condition sign = {(uint16_t)(way / 2), 1, way % 2};
        size_t misses = 0;
        for (size_t i = 0; i < question->count; i++)
            misses += condition_holds(&sign, question->observations[i].frame) !=
                      (unit_from_ours(unit, question->observations[i].value) < 0);
        if (misses < fewest && !bits_at(question->taken, sign.first)) {
            fewest = misses;
            best = sign;
        }
    }
    return best;
}

static bool column_varies(const struct field_hunt *hunt, unsigned column)
{
    size_t ones = 0;
    for (size_t i = 0; i < hunt->count; i++)
        ones += bits_at(hunt->sorted[i].frame, column);
    return ones > 0 && ones < hunt->count;
}

static void try_window(struct field_hunt *hunt, unsigned first, unsigned width)
{
    static const enum field_format formats[] = {FORMAT_UNSIGNED, FORMAT_SIGNED, FORMAT_BCD};
    for (unsigned way = 0; way < 4 * COUNT_OF(formats); way++) {
        struct field field = hunt->base;
        field.first = (uint16_t)first;
        field.width = (uint8_t)width;
        field.lsb_first = way & 1;
        field.inverted = way & 2;
        field.format = formats[way / 4];
        if ((width == 1 && field.lsb_first) || (field.format != FORMAT_UNSIGNED && width < 5) ||
            (field.format == FORMAT_SIGNED && field.negative_if.width) ||
            (field_counts_in_ones(field.key)
                 ? width > CHANNEL_BITS_MOST
                 : !column_varies(hunt, field.lsb_first ? first : first + width - 1)))
            continue;
        /* Of windows that differ only in bits that never changed, whole nibbles are the likeliest.
         */
        bool has_sign_beside =
            field.negative_if.width &&
            field.negative_if.first == (field.lsb_first ? first + width : first - 1);
        double cost = 0.1 * width + (width % 4 && !has_sign_beside ? 0.7 : 0) +
                      (first % 4 ? 0.2 : 0) + 0.5 * field.lsb_first + 0.5 * field.inverted +
                      0.5 * (field.format != FORMAT_UNSIGNED) + (field.unit != UNIT_OURS) -
                      0.5 * has_sign_beside;
        field_fit(hunt, field, cost);
    }
}

/* Unlike field_try_scattered(), this finds a value whose steps the display does not show. */
static void try_byte_orders(struct field_hunt *hunt, unsigned first, unsigned width)
{
    for (unsigned way = 4; way < 4 * ORDERS; way++) {
        struct field field = hunt->base;
        field.first = (uint16_t)first;
        field.width = (uint8_t)width;
        field.inverted = way & 1;
        field.format = way & 2 ? FORMAT_SIGNED : FORMAT_UNSIGNED;
        if (field_reorder(&field, way / 4, hunt->question->taken))
            field_fit(hunt, field,
                      REORDERED_COST + 0.1 * width + (width % 4 != 0) + 0.5 * (way % 4 != 0));
    }
}

static void try_unit(struct field_hunt *hunt, enum source_unit unit, struct condition sign)
{
    const struct field_question *question = hunt->question;
    hunt->base = (struct field){question->key, .unit = unit, .negative_if = sign};
    hunt->resolution = unit_from_ours(unit, question->resolution) - unit_from_ours(unit, 0);
    hunt->count = question->count;
    for (size_t i = 0; i < hunt->count; i++) {
        double value = unit_from_ours(unit, question->observations[i].value);
        hunt->sorted[i] =
            (struct observation){question->observations[i].frame, sign.width ? fabs(value) : value};
    }
    qsort(hunt->sorted, hunt->count, sizeof hunt->sorted[0], compare_values);
    unsigned bits = hunt->sorted[0].frame->count;
    for (unsigned first = 0; first < bits; first++)
        for (unsigned last = first;
             last < MIN_OF(first + WIDTH_MOST, bits) && !bits_at(question->taken, last) &&
             !(sign.width && last == sign.first);
             last++)
            try_window(hunt, first, last - first + 1);
    if (hunt->count < SCATTERED_LEAST_OBSERVATIONS || hunt->best.agreeing == hunt->count ||
        field_counts_in_ones(question->key))
        return;
    field_try_scattered(hunt);
    for (unsigned first = 0;
         first < bits && !sign.width && hunt->best.agreeing * 8 < hunt->count * 7; first++)
        for (unsigned width = 9; width <= 16; width++)
            try_byte_orders(hunt, first, width);
}

static bool may_count_in(const char *key, enum source_unit unit)
{
    const char *ending = strrchr(key, '_');
    if (unit == UNIT_OURS || !ending)
        return unit == UNIT_OURS;
    return unit == UNIT_FAHRENHEIT ? strcmp(ending, "_C") == 0
                                   : strstr(key, unit == UNIT_INCH ? "_mm" : "_m_s") != NULL;
}

/* A sign just above the magnitude has a format of its own. */
static void simplify(struct field *field)
{
    const struct condition *sign = &field->negative_if;
    unsigned above = field->lsb_first ? field->first + field->width : field->first - 1u;
    if (!sign->width || field->format != FORMAT_UNSIGNED || field->more[0].width ||
        field->width == WIDTH_MOST || sign->first != above || sign->value == field->inverted)
        return;
    field->first -= !field->lsb_first;
    field->width++;
    field->format = FORMAT_SIGN_MAGNITUDE;
    field->negative_if = (struct condition){0};
}

/* How surprising it would be for a wrong field to give the values that this one does. */
static void weigh_evidence(const struct field_question *question, struct found_field *found)
{
    double count = (double)question->count;
    found->agreeing = 0;
    found->margin_bits = -found->cost - PLACE_COST;
    for (size_t i = 0; i < question->count; i++) {
        const struct observation *observation = &question->observations[i];
        size_t same = 0;
        bool is_repeat = false;
        for (size_t j = 0; j < question->count; j++) {
            same += question->observations[j].value == observation->value;
            is_repeat |= j < i && bits_equal(question->observations[j].frame, observation->frame);
        }
        bool agrees = field_agrees(&found->field, question->resolution, observation);
        found->agreeing += agrees;
        /* A value that is seen once is as surprising as the field is wide. */
        double surprise = same == 1 ? MAX_OF(log2(count), MIN_OF(field_width(&found->field), 6))
                                    : log2(count / (double)same);
        found->margin_bits += !agrees ? -log2(count) : is_repeat ? 0 : surprise;
    }
}

struct found_field field_search(const struct field_question *question)
{
    struct found_field found = {.observed = question->count};
    struct field_hunt *hunt = question->count >= 2 ? calloc(1, sizeof *hunt) : NULL;
    if (!hunt)
        return found;
    hunt->question = question;
    for (enum source_unit unit = UNIT_OURS; unit <= UNIT_INCH; unit++) {
        if (!may_count_in(question->key, unit))
            continue;
        struct condition sign = find_sign(question, unit);
        try_unit(hunt, unit, (struct condition){0});
        if (sign.width)
            try_unit(hunt, unit, sign);
    }
    if (hunt->best.field.width) {
        simplify(&hunt->best.field);
        weigh_evidence(question, &hunt->best);
        if (hunt->best.agreeing * 4 >= question->count * 3 && hunt->best.margin_bits > 0)
            found = hunt->best;
    }
    free(hunt);
    return found;
}
