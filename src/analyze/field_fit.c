#include "field_fit.h"

#include "analyze/lengths.h"
#include "decode/field.h"
#include "model/quantity.h"

#include <math.h>
#include <string.h>

/* An observation that a field explains is worth this much against the oddness of its form. */
#define AGREEMENT_BITS 7.0

struct line {
    double scale, offset;
};

/* The counts of a field in the order of the hunt's observations; NAN for a bad BCD digit. */
struct counts {
    double of[CAPTURES_MOST];
    double least, most;
};

/* False as soon as it is plain that the counts do not rise with the values. */
static bool read_counts(const struct field_hunt *hunt, const struct field *field,
                        struct counts *counts)
{
    size_t falls = 0;
    counts->least = INFINITY;
    counts->most = -INFINITY;
    for (size_t i = 0; i < hunt->count; i++) {
        if (!field_count(field, field_raw(field, hunt->sorted[i].frame), &counts->of[i]))
            counts->of[i] = NAN;
        if (i && hunt->sorted[i].value > hunt->sorted[i - 1].value)
            falls += !(counts->of[i] > counts->of[i - 1]);
        if (falls > hunt->count / 5 + (hunt->count > 4))
            return false;
        counts->least = fmin(counts->least, counts->of[i]);
        counts->most = fmax(counts->most, counts->of[i]);
    }
    return counts->most > counts->least;
}

static double median_offset(const struct field_hunt *hunt, const struct counts *counts,
                            double scale)
{
    /* Taken from one observation's, as a float has too few digits for a large counter. */
    float offsets[CAPTURES_MOST];
    size_t count = 0;
    double origin = NAN;
    for (size_t i = 0; i < hunt->count; i++) {
        double offset = hunt->sorted[i].value - scale * counts->of[i];
        origin = isnan(origin) ? offset : origin;
        if (!isnan(offset))
            offsets[count++] = (float)(offset - origin);
    }
    return origin + median_of(offsets, count);
}

/* The median of slopes between far observations, then least squares over those near that line. */
static double fit_scale(const struct field_hunt *hunt, const struct counts *counts)
{
    float slopes[CAPTURES_MOST];
    size_t count = 0;
    for (size_t i = 0; i < hunt->count; i++) {
        size_t j = i < hunt->count / 2 ? hunt->count - 1 - i : i - hunt->count / 2;
        double slope =
            (hunt->sorted[j].value - hunt->sorted[i].value) / (counts->of[j] - counts->of[i]);
        if (isfinite(slope) && slope != 0)
            slopes[count++] = (float)slope;
    }
    double scale = median_of(slopes, count), offset = median_offset(hunt, counts, scale);
    double n = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (size_t i = 0; i < hunt->count; i++) {
        double along = counts->of[i] - counts->least,
               off = hunt->sorted[i].value - scale * counts->of[i] - offset;
        if (fabs(off) <= 1.5 * hunt->resolution) {
            n++;
            x += along;
            y += off;
            xx += along * along;
            xy += along * off;
        }
    }
    if (n * 2 <= (double)hunt->count)
        return 0;
    return n * xx > x * x ? scale + (n * xy - x * y) / (n * xx - x * x) : scale;
}

static double to_digits(double value, int digits)
{
    double factor = pow(10, digits - 1 - floor(log10(value)));
    return round(value * factor) / factor;
}

static double scale_cost(double scale)
{
    if (fabs(log10(scale) - round(log10(scale))) < 1e-9)
        return 0;
    if (fabs(log2(scale) - round(log2(scale))) < 1e-9)
        return 2;
    int digits = 1;
    while (digits < 7 && fabs(to_digits(scale, digits) / scale - 1) > 1e-9)
        digits++;
    return 3.0 * digits;
}

static double offset_cost(double offset)
{
    static const double steps[] = {10, 5, 1, 0.1};
    if (offset == 1) /* channels are counted from 1, and sent from 0 */
        return 1;
    for (size_t i = 0; i < COUNT_OF(steps) && offset != 0; i++)
        if (fabs(remainder(offset, steps[i])) < 1e-9)
            return 2 + 2.0 * (double)i + (fabs(offset) > 100 && fabs(remainder(offset, 50)) > 1e-9);
    return offset == 0 ? 0 : 11;
}

/* A field is likelier if it can hold what such a sensor measures. */
static double range_cost(const struct field *field)
{
    bool is_temperature = strncmp(field->key, "temperature", 11) == 0;
    const struct quantity *quantity = quantity_find(field->key);
    double span = field_wrap(field), offset = unit_to_ours(field->unit, field->offset);
    double least = field->format == FORMAT_SIGNED ? offset - span / 2 : offset;
    if (is_temperature)
        return 2 * (least + span < 60) + (least + span < 35) +
               (least > -10 && !field->negative_if.width) * 1.5;
    return quantity && quantity->max > 0 &&
                   least + span < MIN_OF(quantity->max, 4096 * field_step(field)) * 0.75
               ? 1
               : 0;
}

bool field_counts_in_ones(const char *key)
{
    const struct quantity *quantity = quantity_find(key);
    return strcmp(key, "channel") == 0 || (quantity && quantity->max == 1);
}

/* Bits that only repeat the sign belong to a signed field, though it could do without them. */
static double repeated_signs(const struct field *field, const struct counts *counts)
{
    if (field->format != FORMAT_SIGNED || counts->least >= 0)
        return 0;
    return field_width(field) - 1 - ceil(log2(fmax(-counts->least, counts->most + 1)));
}

static void weigh(struct field_hunt *hunt, const struct counts *counts, struct field field,
                  struct line line, double cost)
{
    size_t agreeing = 0;
    for (size_t i = 0; i < hunt->count; i++)
        agreeing += fabs(hunt->sorted[i].value - line.scale * counts->of[i] - line.offset) <=
                    0.51 * hunt->resolution;
    if (line.scale != 1 && field_counts_in_ones(field.key))
        return;
    field.scale = line.scale == 1 ? 0 : line.scale;
    field.offset = line.offset + 0.0;
    /* Steps finer than the display shows could be any neighbouring bits. */
    cost += scale_cost(line.scale) + offset_cost(line.offset) + range_cost(&field) +
            MAX_OF(log2(hunt->resolution / line.scale), 0);
    struct found_field *best = &hunt->best;
    if (!best->field.width || AGREEMENT_BITS * (double)agreeing - cost >
                                  AGREEMENT_BITS * (double)best->agreeing - best->cost)
        *best = (struct found_field){field, agreeing, hunt->count, .cost = cost};
}

void field_fit(struct field_hunt *hunt, struct field field, double cost)
{
    struct counts counts;
    if (!read_counts(hunt, &field, &counts))
        return;
    double fitted = fit_scale(hunt, &counts);
    if (!(fitted > 1e-9 && fitted < 1e9))
        return;
    cost -= 0.3 * repeated_signs(&field, &counts);
    const double scales[] = {to_digits(fitted, 1),
                             to_digits(fitted, 2),
                             to_digits(fitted, 3),
                             to_digits(fitted, 4),
                             to_digits(fitted, 6),
                             exp2(round(log2(fitted))),
                             360 / exp2(round(log2(360 / fitted)))};
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        double offset = median_offset(hunt, &counts, scales[i]);
        const double offsets[] = {0, round(offset), round(offset * 10) / 10,
                                  round(offset * 1e4) / 1e4};
        /* A magnitude has no offset. */
        for (size_t j = 0; j < (field.negative_if.width ? 1 : COUNT_OF(offsets)); j++)
            weigh(hunt, &counts, field, (struct line){scales[i], offsets[j]}, cost);
    }
}
