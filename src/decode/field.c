#include "decode/field.h"

#include "base/checksum.h"
#include "model/quantity.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DECIMALS_MOST 6
#define CONVERTED_DECIMALS 2

bool condition_holds(const struct condition *condition, const struct bits *frame)
{
    if (!condition->width)
        return true;
    uint32_t value = bits_get(frame, condition->first, condition->width);
    switch (condition->is) {
    case IS_NOT_EQUAL:
        return value != condition->value;
    case IS_AT_LEAST:
        return value >= condition->value;
    case IS_AT_MOST:
        return value <= condition->value;
    default:
        return value == condition->value;
    }
}

void condition_force(const struct condition *condition, bool holds, struct bits *frame)
{
    const uint32_t tries[] = {condition->value, 0, condition->value + 1, condition->value - 1};
    for (size_t i = 0; i < COUNT_OF(tries) && condition->width; i++)
        if (condition_holds(condition, frame) != holds)
            bits_put(frame, condition->first, condition->width, tries[i]);
}

unsigned field_width(const struct field *field)
{
    unsigned width = field->width;
    for (size_t i = 0; i < FIELD_MORE_SPANS && field->more[i].width; i++)
        width += field->more[i].width;
    return width;
}

/* Where the value's bit stands in the frame; index 0 is the most significant. */
static unsigned position_of(const struct field *field, unsigned width, unsigned index)
{
    index = field->lsb_first ? width - 1 - index : index;
    struct span span = {field->first, field->width};
    for (size_t i = 0; i < FIELD_MORE_SPANS && index >= span.width; i++) {
        index -= span.width;
        span = field->more[i];
    }
    return span.first + index;
}

static uint32_t get_part(const struct field *field, const struct bits *frame, unsigned first,
                         unsigned count)
{
    unsigned width = field_width(field);
    uint32_t raw = 0;
    for (unsigned i = first; i < first + count; i++)
        raw = raw << 1 | (bits_at(frame, position_of(field, width, i)) ^ field->inverted);
    return raw;
}

uint32_t field_raw(const struct field *field, const struct bits *frame)
{
    if (field->flag.width)
        return condition_holds(&field->flag, frame);
    return get_part(field, frame, 0, field_width(field));
}

/* Writes `count` bits, the last of them `shift` above the field's least significant. */
static void put_part(const struct field *field, uint32_t raw, unsigned shift, unsigned count,
                     struct bits *frame)
{
    unsigned width = field_width(field);
    for (unsigned i = 0; i < count && shift + i < width; i++)
        bits_put(frame, position_of(field, width, width - 1 - shift - i), 1,
                 (raw >> i & 1) ^ field->inverted);
}

void field_put_raw(const struct field *field, uint32_t raw, struct bits *frame)
{
    put_part(field, raw, 0, 32, frame);
}

static double scale_of(const struct field *field)
{
    return field->scale != 0 ? field->scale : 1;
}

double field_step(const struct field *field)
{
    return fabs(unit_to_ours(field->unit, scale_of(field)) - unit_to_ours(field->unit, 0));
}

double field_wrap(const struct field *field)
{
    if (field->wraps_at > 0)
        return field->wraps_at;
    int width = (int)field_width(field);
    int whole_digits = width / 4;
    return field_step(field) * (field->format == FORMAT_BCD
                                    ? ldexp(pow(10, whole_digits), width % 4)
                                    : ldexp(1, width));
}

static bool is_hex(const struct field *field)
{
    return field->format == FORMAT_HEX || field->format == FORMAT_HEX_LOWER;
}

/* As many decimals as the scale and offset have, so that 0.1 * 3 gives 0.3. */
static double rounded(const struct field *field, double value)
{
    double factor = 1;
    for (int i = 0; i < DECIMALS_MOST; i++) {
        double scale = scale_of(field) * factor, offset = field->offset * factor;
        bool is_whole = fabs(scale - round(scale)) < 1e-6 && fabs(offset - round(offset)) < 1e-6;
        /* A scale such as 1/3 never becomes whole. */
        if (field->unit != UNIT_OURS ? i == CONVERTED_DECIMALS : is_whole || fabs(scale) >= 1e4)
            break;
        factor *= 10;
    }
    return round(value * factor) / factor + 0.0; /* the sum turns -0 into 0 */
}

bool field_count(const struct field *field, uint32_t raw, double *count)
{
    unsigned width = field_width(field);
    uint32_t top = width ? UINT32_C(1) << (MIN_OF(width, 32) - 1) : 0;
    *count = raw;
    if (field->format == FORMAT_SIGNED && (raw & top)) {
        *count -= 2.0 * top;
    } else if (field->format == FORMAT_SIGN_MAGNITUDE && (raw & top)) {
        *count = -(double)(raw ^ top);
    } else if (field->format == FORMAT_BCD) {
        *count = 0;
        for (int shift = 28; shift >= 0; shift -= 4) {
            if ((raw >> shift & 15) > 9)
                return false;
            *count = *count * 10 + (raw >> shift & 15);
        }
    }
    return true;
}

static bool is_in_range(const struct field *field, double value)
{
    if (field->min != 0 || field->max != 0)
        return value >= field->min && (value <= field->max || field->max < field->min);
    const struct quantity *quantity = quantity_find(field->key);
    return !quantity || quantity->min >= quantity->max ||
           (value >= quantity->min && value <= quantity->max);
}

static struct value *read_hex(const struct field *field, const struct bits *frame,
                              struct reading *reading)
{
    const char *digits = field->format == FORMAT_HEX ? "0123456789ABCDEF" : "0123456789abcdef";
    char text[VALUE_TEXT_BYTES] = "";
    unsigned width = field_width(field);
    for (unsigned at = 0, length = 0; at < width && length + 1 < sizeof text; length++) {
        unsigned count = at == 0 && width % 4 ? width % 4 : 4;
        text[length] = digits[get_part(field, frame, at, count)];
        at += count;
    }
    return reading_set_text(reading, field->key, text);
}

/* These two return NULL for a value that the sensor cannot give. */
static struct value *read_label(const struct field *field, uint32_t raw, struct reading *reading)
{
    for (size_t i = 0; i < field->label_count; i++) {
        const struct label *label = &field->labels[i];
        if (label->raw == raw)
            return label->text ? reading_set_text(reading, field->key, label->text)
                               : reading_set_number(reading, field->key, label->number);
    }
    return field->other_label ? reading_set_text(reading, field->key, field->other_label) : NULL;
}

static struct value *read_number(const struct field *field, uint32_t raw, const struct bits *frame,
                                 struct reading *reading)
{
    double count;
    if (!field_count(field, raw, &count))
        return NULL;
    if (field->negative_if.width && condition_holds(&field->negative_if, frame))
        count = -count;
    double number =
        rounded(field, unit_to_ours(field->unit, count * scale_of(field) + field->offset));
    if (field->whole)
        number = trunc(number) + 0.0;
    if (field->clamped)
        number = CLAMP(number, field->min, field->max);
    return is_in_range(field, number) ? reading_set_number(reading, field->key, number) : NULL;
}

enum verdict field_read(const struct field *field, const struct bits *frame,
                        struct reading *reading)
{
    for (size_t i = 0; i < COUNT_OF(field->only_if); i++)
        if (!condition_holds(&field->only_if[i], frame))
            return VERDICT_ACCEPTED;
    uint32_t raw = field_raw(field, frame);
    for (size_t i = 0; i < field->missing_count; i++)
        if (raw == field->missing[i])
            return VERDICT_ACCEPTED;
    struct value *value = field->text          ? reading_set_text(reading, field->key, field->text)
                          : field->label_count ? read_label(field, raw, reading)
                          : is_hex(field)      ? read_hex(field, frame, reading)
                                               : read_number(field, raw, frame, reading);
    if (!value)
        return REJECT_RANGE;
    value->is_sequence = field->is_sequence;
    return VERDICT_ACCEPTED;
}

static bool write_hex(const struct field *field, const char *text, struct bits *frame)
{
    size_t length = strlen(text), digits = (field_width(field) + 3) / 4;
    if (length == 0 || length > digits)
        return false;
    for (size_t i = 0; i < digits; i++) {
        const char digit[2] = {(char)(i < length ? text[length - 1 - i] : '0')};
        if (!isxdigit((unsigned char)digit[0]))
            return false;
        put_part(field, (uint32_t)strtoul(digit, NULL, 16), (unsigned)i * 4, 4, frame);
    }
    return true;
}

static bool write_label(const struct field *field, const struct value *value, const char *text,
                        struct bits *frame)
{
    const struct label *best = NULL;
    for (size_t i = 0; i < field->label_count; i++) {
        const struct label *label = &field->labels[i];
        if (label->text ? strcasecmp(label->text, text) == 0
                        : !value->is_text && (!best || fabs(label->number - value->number) <
                                                           fabs(best->number - value->number)))
            best = label;
    }
    if (best)
        field_put_raw(field, best->raw, frame);
    return best || (field->other_label && strcasecmp(field->other_label, text) == 0);
}

static bool write_number(const struct field *field, double number, struct bits *frame)
{
    double count = round((unit_from_ours(field->unit, number) - field->offset) / scale_of(field));
    if (field->negative_if.width) {
        condition_force(&field->negative_if, count < 0, frame);
        count = fabs(count);
    }
    if (!(fabs(count) <= UINT32_MAX))
        return false;
    unsigned width = field_width(field);
    uint32_t raw = (uint32_t)(int64_t)count;
    if (field->format == FORMAT_SIGN_MAGNITUDE && count < 0) {
        raw = (uint32_t)-count | ((mask_of_width(width) >> 1) + 1);
    } else if (field->format == FORMAT_BCD) {
        uint32_t rest = raw;
        raw = 0;
        for (unsigned shift = 0; shift < 32; shift += 4, rest /= 10)
            raw |= rest % 10 << shift;
    }
    raw &= mask_of_width(width);
    double held;
    if (!field_count(field, raw, &held) || held != count)
        return false;
    field_put_raw(field, raw, frame);
    return true;
}

bool field_write(const struct field *field, const struct value *value, struct bits *frame)
{
    char text[VALUE_TEXT_BYTES];
    value_format(value, text);
    if (field->flag.width) {
        condition_force(&field->flag, value->number != 0, frame);
        return !value->is_text;
    }
    bool fits = field->text          ? strcasecmp(field->text, text) == 0
                : field->label_count ? write_label(field, value, text, frame)
                : is_hex(field)      ? write_hex(field, text, frame)
                                     : !value->is_text && write_number(field, value->number, frame);
    for (size_t i = 0; fits && i < COUNT_OF(field->only_if); i++)
        condition_force(&field->only_if[i], true, frame);
    return fits;
}
