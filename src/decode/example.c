#include "decode/example.h"

#include "base/text.h"
#include "decode/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define READING_TEXT_BYTES 400

const char *example_take_word(const char *text, char word[EXAMPLE_WORD_BYTES])
{
    size_t length = 0;
    bool is_quoted = false;
    for (text += strspn(text, " "); *text && (is_quoted || *text != ' '); text++) {
        if (*text == '\'')
            is_quoted = !is_quoted;
        else if (length + 1 < EXAMPLE_WORD_BYTES)
            word[length++] = *text;
    }
    word[length] = '\0';
    return text;
}

static bool claim_holds(const struct reading *reading, char *claim)
{
    if (claim[0] == '!')
        return !reading_find(reading, claim + 1);
    char *wanted = strchr(claim, '=');
    if (!wanted)
        return reading_find(reading, claim) != NULL;
    *wanted = '\0';
    const struct value *value = reading_find(reading, claim);
    *wanted++ = '=';
    if (!value || value->is_text)
        return value && strcmp(value->text, wanted) == 0;
    char *end = NULL;
    double number = strtod(wanted, &end);
    return end != wanted && !*end && fabs(number - value->number) < 1e-6;
}

bool example_format(const struct reading *reading, char *text, size_t size)
{
    const char *quote = strchr(reading->model, ' ') ? "'" : "";
    text[0] = '\0';
    bool fits = text_append(text, size, "%s%s%s", quote, reading->model, quote);
    for (size_t i = 0; i < reading->value_count; i++) {
        char value[VALUE_TEXT_BYTES];
        value_format(&reading->values[i], value);
        quote = strchr(value, ' ') ? "'" : "";
        fits &= text_append(text, size, " %s=%s%s%s", reading->values[i].key, quote, value, quote);
    }
    return fits;
}

bool example_holds(const struct protocol *protocol, const struct example *example,
                   struct error *err)
{
    struct bits frame;
    if (!bits_parse(example->frame, &frame))
        return error_set(err, "\"%s\" is no frame; write it as {12}5c8 or 010111001000",
                         example->frame);
    char model[EXAMPLE_WORD_BYTES], claim[EXAMPLE_WORD_BYTES];
    const char *rest = example_take_word(example->expect ? example->expect : "", model);
    const char *preferred = model;
    struct reading reading;
    enum verdict verdict =
        protocol_read(protocol, &(struct message_choice){&preferred, 1}, &frame, &reading, NULL);
    if (verdict != example->rejected)
        return error_set(err, "the frame %s gets the verdict \"%s\", not \"%s\"", example->frame,
                         verdict_name(verdict), verdict_name(example->rejected));
    if (verdict != VERDICT_ACCEPTED)
        return true;
    char found[READING_TEXT_BYTES];
    example_format(&reading, found, sizeof found);
    if (strcmp(model, reading.model) != 0)
        return error_set(err, "the frame %s is not a %s: it reads %s", example->frame, model,
                         found);
    for (rest = example_take_word(rest, claim); *claim; rest = example_take_word(rest, claim))
        if (!claim_holds(&reading, claim))
            return error_set(err, "the frame %s does not give %s: it reads %s", example->frame,
                             claim, found);
    return true;
}
