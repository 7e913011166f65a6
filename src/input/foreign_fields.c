#include "foreign_fields.h"

#include "base/measure.h"
#include "base/text.h"
#include "model/quantity.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#define KPA_PER_PSI 6.894757
#define HPA_PER_INHG 33.86389
/* Where rtl_433 gives a level in place of a flag, this is the least that counts as good. */
#define LEAST_GOOD_BATTERY 0.15

static const struct conversion {
    const char *word; /* that the key must hold */
    const char *suffix, *our_suffix;
    enum source_unit unit;
    double factor;
    bool is_for_tyres;
} conversions[] = {
    {"", "_f", "_C", UNIT_FAHRENHEIT, 1},
    {"wind", "_km_h", "_m_s", UNIT_KM_H, 1},
    {"wind", "_mi_h", "_m_s", UNIT_MI_H, 1},
    {"rain", "_in", "_mm", UNIT_INCH, 1},
    {"rain", "_in_h", "_mm_h", UNIT_INCH, 1},
    {"pressure", "_kpa", "_kPa", UNIT_OURS, 1, .is_for_tyres = true},
    {"pressure", "_kpa", "_hPa", UNIT_OURS, 10},
    {"pressure", "_inhg", "_hPa", UNIT_OURS, HPA_PER_INHG},
    {"pressure", "_psi", "_kPa", UNIT_OURS, KPA_PER_PSI},
    {"pressure", "_bar", "_kPa", UNIT_OURS, 100},
    {"light", "_klx", "_lux", UNIT_OURS, 1000},
    {"battery", "_v", "_mV", UNIT_OURS, 1000},
};

/* Returns the conversion that the number needs, or NULL. */
static const struct conversion *translate_key(const char *key, bool is_tyre,
                                              char ours[VALUE_KEY_BYTES + 4])
{
    size_t length = strlen(key);
    for (size_t i = 0; i <= length; i++)
        ours[i] = (char)tolower((unsigned char)key[i]);
    for (size_t i = 0; i < COUNT_OF(conversions); i++) {
        const struct conversion *conversion = &conversions[i];
        size_t suffix_length = strlen(conversion->suffix);
        if (length <= suffix_length || (conversion->is_for_tyres && !is_tyre) ||
            strcmp(ours + length - suffix_length, conversion->suffix) != 0 ||
            !strstr(ours, conversion->word))
            continue;
        text_copy(ours + length - suffix_length, 8, conversion->our_suffix);
        return conversion;
    }
    size_t count;
    const struct quantity *quantities = quantity_table(&count);
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(quantities[i].key, key) == 0)
            key = quantities[i].key;
    memcpy(ours, key, length + 1);
    return NULL;
}

static bool is_usable_key(const char *key)
{
    return key[0] && strlen(key) < VALUE_KEY_BYTES;
}

void foreign_add_number(struct reading *reading, const char *key, double number, bool is_tyre)
{
    if (!is_usable_key(key))
        return;
    char ours[VALUE_KEY_BYTES + 4];
    const struct conversion *conversion = translate_key(key, is_tyre, ours);
    if (conversion && (conversion->unit != UNIT_OURS || conversion->factor != 1)) {
        if (reading_find(reading, ours))
            return; /* it came in our unit as well, unrounded */
        number = round(unit_to_ours(conversion->unit, number) * conversion->factor * 100) / 100;
    }
    if (strcmp(ours, "battery_ok") == 0) {
        if (number > 0 && number < 1 && !reading_find(reading, "battery_pct"))
            reading_set_number(reading, "battery_pct", round(number * 100));
        number = number >= LEAST_GOOD_BATTERY;
    }
    if (isfinite(number))
        reading_set_number(reading, ours, number);
}

void foreign_add_text(struct reading *reading, const char *key, const char *text, bool is_tyre)
{
    if (!is_usable_key(key))
        return;
    bool is_ok = strcasecmp(text, "OK") == 0;
    if (strcasecmp(key, "battery") == 0 && (is_ok || strcasecmp(text, "LOW") == 0)) {
        reading_set_number(reading, "battery_ok", is_ok); /* as old releases have it */
        return;
    }
    char ours[VALUE_KEY_BYTES + 4];
    bool has_unit = translate_key(key, is_tyre, ours) != NULL;
    const struct quantity *quantity = quantity_find(ours);
    double number;
    if (!has_unit && !(quantity && quantity->unit[0]))
        reading_set_text(reading, ours, text);
    else if (measure_number(text, &number))
        foreign_add_number(reading, key, number, is_tyre);
}
