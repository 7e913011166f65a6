/* One message of a user's protocol: its conditions, checks and fields. */
#include "base/checksum.h"
#include "decode/field.h"
#include "protocol_keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define FIELDS_MOST 64
#define LABELS_MOST 256

/* The count of a list's items, or 0 with an error if there are too many. */
static size_t count_items(struct config_node *map, const char *key, size_t most)
{
    size_t count = config_list_count(config_get(map, key));
    if (count <= most)
        return count;
    config_fail(map, key, "has %zu items, and %zu is the most", count, most);
    return 0;
}

static struct config_node *item(struct config_node *map, const char *key, size_t index)
{
    return config_list_item(config_get(map, key), index);
}

static void require_within(struct config_node *node, const char *key, unsigned first,
                           unsigned width, unsigned bits)
{
    if (bits && first + width > bits)
        config_fail(node, key, "bits %u to %u reach beyond the frame, whose bits are 0 to %u",
                    first, first + width - 1, bits - 1);
}

static struct span read_span(struct config_node *node, unsigned bits)
{
    struct span span = {0};
    keys_read(node, span_keys, &span);
    require_within(node, "first", span.first, span.width, bits);
    return span;
}

static void read_condition(struct config_node *node, unsigned bits, struct condition *condition)
{
    if (!node)
        return;
    struct span span = read_span(node, bits);
    *condition = (struct condition){span.first, span.width};
    unsigned given = 0;
    for (int is = 0; comparison_names[is]; is++) {
        int64_t value;
        if (config_int64(node, comparison_names[is], 0, mask_of_width(span.width), &value)) {
            condition->value = (uint32_t)value;
            condition->is = (enum comparison)is;
            given++;
        }
    }
    if (given != 1)
        config_fail(node, NULL, "needs one of equals, differs_from, at_least and at_most");
}

static void read_check(struct config_node *node, unsigned bits, struct check *check)
{
    *check = (struct check){0};
    keys_read(node, check_keys, check);
    require_within(node, "bits", check->first, check->bits, bits);
    if (check->kind == CHECK_PARITY)
        return;
    if (!config_get(node, "at"))
        check->at = (uint16_t)(check->first + check->bits);
    if (!check->width && check->kind != CHECK_COPY)
        check->width = check->word_bits ? check->word_bits : 8;
    require_within(node, "at", check->at, check->kind == CHECK_COPY ? check->bits : check->width,
                   bits);
    if (check->kind == CHECK_CRC || check->kind == CHECK_LFSR) {
        if (config_require(node, "poly") && check->poly >> 1 > mask_of_width(check->width))
            config_fail(node, "poly", "is wider than the check's %u bits", check->width);
        check->poly &= mask_of_width(check->width);
    }
}

static void read_labels(struct config_node *node, struct field *field)
{
    struct config_node *map = config_get(node, "labels");
    size_t count = config_map_count(map);
    unsigned width = field->flag.width ? 1 : field_width(field);
    if (count > LABELS_MOST)
        config_fail(node, "labels", "has %zu entries, and %d is the most", count, LABELS_MOST);
    struct label *labels =
        count && count <= LABELS_MOST ? config_alloc(node, count, sizeof *labels) : NULL;
    for (size_t i = 0; labels && i < count; i++) {
        const char *raw, *text = "";
        char *end;
        struct config_node *value = config_map_entry(map, i, &raw);
        bool is_hex = raw[0] == '0' && tolower((unsigned char)raw[1]) == 'x';
        unsigned long long number = strtoull(raw, &end, is_hex ? 16 : 10);
        if (!isdigit((unsigned char)raw[0]) || *end || number > mask_of_width(width))
            config_fail(map, raw, "must be a number that fits the field's %u bits", width);
        config_text(value, NULL, &text);
        labels[i] = (struct label){(uint32_t)number, text, strtod(text, &end)};
        if (end != text && !*end && text[strspn(text, "-.0123456789")] == '\0')
            labels[i].text = NULL;
        field->labels = labels;
        field->label_count = count;
    }
}

static void check_key(struct config_node *node, const char *key)
{
    static const char *const reserved[] = {"model",  "time", "offset_s", "repeats",
                                           "snr_db", "file", "input",    "last_seen"};
    static const struct {
        const char *ending, *ours, *unit;
    } foreign[] = {{"_F", "_C", "fahrenheit"},
                   {"_km_h", "_m_s", "km_h"},
                   {"_mi_h", "_m_s", "mi_h"},
                   {"rain_in", "rain_mm", "inch"}};
    size_t length = strlen(key);
    for (size_t i = 0; i < length; i++)
        if (!isalpha((unsigned char)key[i]) &&
            !(i && (isdigit((unsigned char)key[i]) || key[i] == '_')))
            config_fail(node, "key", "must be letters, digits and _, as in temperature_C");
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (strcmp(key, reserved[i]) == 0)
            config_fail(node, "key", "every reading has a \"%s\" already; choose another name",
                        key);
    for (size_t i = 0; i < COUNT_OF(foreign); i++) {
        size_t stem = length - MIN_OF(length, strlen(foreign[i].ending));
        if (strcmp(key + stem, foreign[i].ending) == 0)
            config_fail(node, "key", "readings are metric; write key: %.*s%s with unit: %s",
                        (int)stem, key, foreign[i].ours, foreign[i].unit);
    }
}

static void read_field(struct config_node *node, unsigned bits, struct field *field)
{
    *field = (struct field){0};
    keys_read(node, field_keys, field);
    for (size_t i = 0; i < count_items(node, "more", FIELD_MORE_SPANS); i++)
        field->more[i] = read_span(item(node, "more", i), bits);
    read_condition(config_get(node, "negative_if"), bits, &field->negative_if);
    read_condition(config_get(node, "flag"), bits, &field->flag);
    for (size_t i = 0; i < count_items(node, "only_if", COUNT_OF(field->only_if)); i++)
        read_condition(item(node, "only_if", i), bits, &field->only_if[i]);
    field->missing_count = count_items(node, "missing", FIELD_MARKERS);
    for (size_t i = 0; i < field->missing_count; i++) {
        int64_t raw = 0;
        config_int64(item(node, "missing", i), NULL, 0, mask_of_width(field_width(field)), &raw);
        field->missing[i] = (uint32_t)raw;
    }
    read_labels(node, field);
    if (field->key)
        check_key(node, field->key);
    require_within(node, "first", field->first, field->width, bits);
    if (field->width)
        config_require(node, "first");
    else if (!field->text && !field->flag.width)
        config_require(node, "width");
    if (field_width(field) > 32 && field->format < FORMAT_HEX)
        config_fail(node, "width",
                    "a number has 32 bits at most; only hex and hex_lower can be wider");
    if (config_get(node, "max") && field->max < field->min)
        config_fail(node, "max", "is below min");
    if (config_get(node, "scale") && field->scale == 0)
        config_fail(node, "scale", "cannot be 0");
}

static bool has_key(const struct message *message, const char *key)
{
    for (size_t i = 0; i < message_field_count(message); i++)
        if (message_field(message, i)->key && strcmp(message_field(message, i)->key, key) == 0)
            return true;
    return false;
}

static void read_fields(struct config_node *node, struct message *message)
{
    size_t count = count_items(node, "fields", FIELDS_MOST), keys = message->common_field_count;
    struct field *fields = count ? config_alloc(node, count, sizeof *fields) : NULL;
    message->fields = fields;
    for (message->field_count = 0; fields && message->field_count < count; message->field_count++) {
        struct config_node *entry = item(node, "fields", message->field_count);
        struct field *field = &fields[message->field_count];
        read_field(entry, message->bits, field);
        bool is_again = field->key && has_key(message, field->key);
        if (is_again && !field->only_if[0].width && !field->missing_count)
            config_fail(entry, "key", "the message has a %s already", field->key);
        if (!is_again && ++keys > READING_VALUES)
            config_fail(entry, "key", "a reading holds %d values at most", READING_VALUES);
    }
}

void config_read_message(struct config_node *node, struct message *message)
{
    keys_read(node, message_keys, message);
    keys_read(node, traits_keys, &message->traits);
    size_t given = message->when[0].width > 0;
    for (size_t i = 0; i < count_items(node, "when", MESSAGE_CONDITIONS - given); i++)
        read_condition(item(node, "when", i), message->bits, &message->when[given + i]);
    given = message->checks[0].kind != 0;
    for (size_t i = 0; i < count_items(node, "checks", MESSAGE_CHECKS - given); i++)
        read_check(item(node, "checks", i), message->bits, &message->checks[given + i]);
    read_fields(node, message);
    if (!message->model)
        config_require(node, "model");
    else if (strchr(message->model, '\''))
        config_fail(node, "model", "cannot have an apostrophe");
    if (!message->bits)
        config_require(node, "bits");
    if (!message_field_count(message))
        config_fail(node, "fields", "needs at least one field");
    if (message->most_bits && message->most_bits < message->bits)
        config_fail(node, "most_bits", "is below bits");
    if (message->traits.event_key && !has_key(message, message->traits.event_key))
        config_fail(node, "event_key", "names none of the fields");
}
