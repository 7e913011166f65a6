#include "model/reading.h"

#include "base/json.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void reading_init(struct reading *reading, const char *model)
{
    memset(reading, 0, offsetof(struct reading, values));
    text_copy(reading->model, sizeof reading->model, model);
    reading->repeats = 1;
    reading->snr_db = NAN;
}

static size_t index_of(const struct reading *reading, const char *key)
{
    size_t i = 0;
    while (i < reading->value_count && strcmp(reading->values[i].key, key) != 0)
        i++;
    return i;
}

const struct value *reading_find(const struct reading *reading, const char *key)
{
    size_t i = index_of(reading, key);
    return i < reading->value_count ? &reading->values[i] : NULL;
}

double reading_number(const struct reading *reading, const char *key)
{
    const struct value *value = reading_find(reading, key);
    return value && !value->is_text ? value->number : NAN;
}

struct value *reading_set_number(struct reading *reading, const char *key, double number)
{
    size_t i = index_of(reading, key);
    size_t length = strlen(key);
    if (i == READING_VALUES || length >= VALUE_KEY_BYTES)
        return NULL;
    if (i == reading->value_count)
        reading->value_count++;
    struct value value = {.number = number};
    memcpy(value.key, key, length + 1);
    reading->values[i] = value;
    return &reading->values[i];
}

struct value *reading_set_text(struct reading *reading, const char *key, const char *text)
{
    struct value *value = reading_set_number(reading, key, 0);
    if (value) {
        value->is_text = true;
        text_copy(value->text, sizeof value->text, text);
    }
    return value;
}

void reading_remove(struct reading *reading, const char *key)
{
    size_t i = index_of(reading, key);
    if (i == reading->value_count)
        return;
    reading->value_count--;
    memmove(&reading->values[i], &reading->values[i + 1],
            (reading->value_count - i) * sizeof reading->values[0]);
}

void value_format(const struct value *value, char text[VALUE_TEXT_BYTES])
{
    if (!value)
        text[0] = '\0';
    else if (value->is_text)
        text_copy(text, VALUE_TEXT_BYTES, value->text);
    else
        snprintf(text, VALUE_TEXT_BYTES, "%.15g", value->number);
}

bool value_equal(const struct value *a, const struct value *b)
{
    if (!a || !b)
        return a == b;
    if (a->is_text != b->is_text)
        return false;
    return a->is_text ? strcmp(a->text, b->text) == 0 : a->number == b->number;
}

static const struct {
    double zero, factor;
} conversions[] = {
    [UNIT_OURS] = {0, 1},       [UNIT_FAHRENHEIT] = {32, 1 / 1.8}, [UNIT_KM_H] = {0, 1 / 3.6},
    [UNIT_MI_H] = {0, 0.44704}, [UNIT_INCH] = {0, 25.4},
};

double unit_to_ours(enum source_unit unit, double value)
{
    return (value - conversions[unit].zero) * conversions[unit].factor;
}

double unit_from_ours(enum source_unit unit, double value)
{
    return value / conversions[unit].factor + conversions[unit].zero;
}

json_t *reading_to_json(const struct reading *reading)
{
    json_t *object = json_object();
    json_object_set_new(object, "model", json_of_text(reading->model));
    for (size_t i = 0; i < reading->value_count; i++) {
        const struct value *value = &reading->values[i];
        json_object_set_new(object, value->key,
                            value->is_text ? json_of_text(value->text)
                                           : json_of_number(value->number));
    }
    json_object_set_new(object, "repeats", json_integer(reading->repeats));
    if (isfinite(reading->snr_db))
        json_object_set_new(object, "snr_db", json_of_rounded(reading->snr_db, 1));
    return object;
}
