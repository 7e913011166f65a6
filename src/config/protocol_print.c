/* A description as the YAML that protocol.c reads. */
#include "config/protocols.h"
#include "decode/example.h"

#include "protocol_keys.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* A map that is being printed: on one line if `indent` is 0, else a key a line. */
struct map {
    FILE *stream;
    int indent;
    bool is_item; /* its first key follows a list's dash */
    bool has_keys;
};

static void print_text(FILE *stream, const char *text)
{
    bool is_plain = isalpha((unsigned char)text[0]) && strcasecmp(text, "null") != 0;
    for (const char *c = text; *c; c++)
        is_plain &= isalnum((unsigned char)*c) || *c == '_' || *c == '-';
    fputs(is_plain ? "" : "\"", stream);
    for (const char *c = text; *c; c++) {
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            fprintf(stream, "\\x%02x", *c);
        else
            fprintf(stream, "%s%c", *c == '$' ? "$" : *c == '"' || *c == '\\' ? "\\" : "", *c);
    }
    fputs(is_plain ? "" : "\"", stream);
}

static void print_key(struct map *map, const char *name, const char *after)
{
    if (!map->indent)
        fputs(map->has_keys ? ", " : "{", map->stream);
    else if (map->has_keys || !map->is_item)
        fprintf(map->stream, "\n%*s", map->indent, "");
    fprintf(map->stream, "%s:%s", name, after);
    map->has_keys = true;
}

/* These three print a key; the caller goes on with its value. */
static void start_value(struct map *map, const char *name)
{
    print_key(map, name, " ");
}

static void start_item(struct map *map, const char *name, size_t index)
{
    if (index == 0)
        print_key(map, name, "");
    fprintf(map->stream, "\n%*s- ", map->indent + 2, "");
}

static void start_inline_item(struct map *map, const char *name, size_t index)
{
    if (index == 0)
        start_value(map, name);
    fputs(index ? ", " : "[", map->stream);
}

static void end_inline_list(struct map *map, size_t count)
{
    fputs(count ? "]" : "", map->stream);
}

static bool is_text_key(const struct key *key)
{
    return key->type == KEY_TEXT || key->type == KEY_PATTERN;
}

static bool is_set(const struct key *key, const void *object)
{
    return is_text_key(key) ? key_text(key, object) && *key_text(key, object)
                            : key_number(key, object) != 0;
}

/* `also` names a key that is printed even where it is 0, or is NULL. */
static void print_keys(struct map *map, const struct key *keys, const void *object,
                       const char *also)
{
    for (const struct key *key = keys; key->name; key++) {
        if (!is_set(key, object) && !key->is_required && !(also && strcmp(also, key->name) == 0))
            continue;
        start_value(map, key->name);
        double number = is_text_key(key) ? 0 : key_number(key, object);
        if (is_text_key(key))
            print_text(map->stream, key_text(key, object));
        else if (key->type == KEY_CHOICE)
            fputs(key->choices[(int)(number - key->least)], map->stream);
        else if (key->type == KEY_BOOL)
            fputs("true", map->stream);
        else if (key->type == KEY_HEX)
            fprintf(map->stream, "0x%02x", (unsigned)number);
        else
            fprintf(map->stream, "%.*g", key->size == sizeof(double) ? 15 : 7, number);
    }
}

static void print_object(FILE *stream, const struct key *keys, const void *object, const char *also)
{
    struct map map = {stream};
    print_keys(&map, keys, object, also);
    fputs(map.has_keys ? "}" : "{}", stream);
}

static void print_condition(FILE *stream, const struct condition *condition)
{
    fprintf(stream,
            condition->value > 9 ? "{first: %u, width: %u, %s: 0x%x}"
                                 : "{first: %u, width: %u, %s: %u}",
            condition->first, condition->width, comparison_names[condition->is], condition->value);
}

static void print_labels(struct map *map, const struct field *field)
{
    for (size_t i = 0; i < field->label_count; i++) {
        if (i == 0)
            start_value(map, "labels");
        fprintf(map->stream, "%s%u: ", i ? ", " : "{", field->labels[i].raw);
        if (field->labels[i].text)
            print_text(map->stream, field->labels[i].text);
        else
            fprintf(map->stream, "%.15g", field->labels[i].number);
    }
    fputs(field->label_count ? "}" : "", map->stream);
}

static void print_field(FILE *stream, const struct field *field)
{
    struct map map = {stream};
    size_t i;
    print_keys(&map, field_keys, field, field->width ? "first" : "width");
    for (i = 0; i < FIELD_MORE_SPANS && field->more[i].width; i++) {
        start_inline_item(&map, "more", i);
        print_object(stream, span_keys, &field->more[i], NULL);
    }
    end_inline_list(&map, i);
    if (field->negative_if.width) {
        start_value(&map, "negative_if");
        print_condition(stream, &field->negative_if);
    }
    if (field->flag.width) {
        start_value(&map, "flag");
        print_condition(stream, &field->flag);
    }
    for (i = 0; i < field->missing_count; i++) {
        start_inline_item(&map, "missing", i);
        fprintf(stream, "0x%x", field->missing[i]);
    }
    end_inline_list(&map, i);
    for (i = 0; i < COUNT_OF(field->only_if) && field->only_if[i].width; i++) {
        start_inline_item(&map, "only_if", i);
        print_condition(stream, &field->only_if[i]);
    }
    end_inline_list(&map, i);
    print_labels(&map, field);
    fputc('}', stream);
}

static void print_message(struct map *map, const struct message *message)
{
    print_keys(map, message_keys, message, NULL);
    print_keys(map, traits_keys, &message->traits, NULL);
    for (size_t i = 0; i < MESSAGE_CONDITIONS && message->when[i].width; i++) {
        start_item(map, "when", i);
        print_condition(map->stream, &message->when[i]);
    }
    for (size_t i = 0; i < MESSAGE_CHECKS && message->checks[i].kind; i++) {
        start_item(map, "checks", i);
        print_object(map->stream, check_keys, &message->checks[i],
                     message->checks[i].kind == CHECK_PARITY ? NULL : "at");
    }
    for (size_t i = 0; i < message_field_count(message); i++) {
        start_item(map, "fields", i);
        print_field(map->stream, message_field(message, i));
    }
}

static void print_expect(struct map *map, const char *expect)
{
    char word[EXAMPLE_WORD_BYTES];
    const char *claims = example_take_word(expect, word);
    start_value(map, "expect");
    fputs("{model: ", map->stream);
    print_text(map->stream, word);
    for (const char *rest = example_take_word(claims, word); *word;
         rest = example_take_word(rest, word)) {
        char *value = strchr(word, '=');
        if (!value)
            continue;
        *value++ = '\0';
        fprintf(map->stream, ", %s: ", word);
        if (*value && value[strspn(value, "-.0123456789")] == '\0' && strcmp(value, "-") != 0)
            fputs(value, map->stream);
        else
            print_text(map->stream, value);
    }
    fputc('}', map->stream);
    size_t absent = 0;
    for (const char *rest = example_take_word(claims, word); *word;
         rest = example_take_word(rest, word)) {
        if (word[0] == '!') {
            start_inline_item(map, "absent", absent++);
            fputs(word + 1, map->stream);
        }
    }
    end_inline_list(map, absent);
}

static void print_example(FILE *stream, const struct example *example)
{
    struct map map = {stream, 8, true};
    start_value(&map, "frame");
    print_text(stream, example->frame);
    if (example->rejected) {
        start_value(&map, "rejected");
        fputs(verdict_name(example->rejected), stream);
    } else {
        print_expect(&map, example->expect);
    }
    if (example->origin) {
        start_value(&map, "origin");
        print_text(stream, example->origin);
    }
}

static void print_signal(struct map *map, const struct protocol *protocol)
{
    size_t i;
    for (i = 0; i < PROTOCOL_BANDS && protocol->bands_mhz[i] > 0; i++) {
        start_inline_item(map, "bands_mhz", i);
        fprintf(map->stream, "%g", protocol->bands_mhz[i]);
    }
    end_inline_list(map, i);
    for (i = 0; i <= protocol->other_timing_count; i++) {
        if (protocol->other_timing_count)
            start_item(map, "timing", i);
        else
            start_value(map, "timing");
        print_object(map->stream, timing_keys,
                     i ? &protocol->other_timings[i - 1] : &protocol->timing, "modulation");
    }
    start_value(map, "framing");
    print_object(map->stream, framing_keys, &protocol->framing, NULL);
    print_keys(map, protocol_keys, protocol, NULL);
}

void protocol_print(FILE *stream, const struct protocol *protocol)
{
    struct map map = {stream, 4, true};
    fputs("  - ", stream);
    start_value(&map, "name");
    print_text(stream, protocol->name);
    print_signal(&map, protocol);
    if (protocol->message_count == 1)
        print_message(&map, protocol->messages);
    for (size_t i = 0; protocol->message_count > 1 && i < protocol->message_count; i++) {
        start_item(&map, "messages", i);
        print_message(&(struct map){stream, 8, true}, &protocol->messages[i]);
    }
    for (size_t i = 0; i < protocol->example_count; i++) {
        start_item(&map, "examples", i);
        print_example(stream, &protocol->examples[i]);
    }
    fputc('\n', stream);
}

bool protocol_is_table(const struct protocol *protocol)
{
    for (size_t i = 0; i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        for (size_t j = 0; j < MESSAGE_CHECKS; j++)
            if (message->checks[j].kind == CHECK_CUSTOM)
                return false;
        if (message->finish)
            return false;
    }
    return !protocol->framing.unscramble;
}
