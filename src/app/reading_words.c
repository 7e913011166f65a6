#include "app/reading_words.h"

#include "base/measure.h"
#include "base/text.h"
#include "input/event_json.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct reading *add_reading(struct reading_words *words, struct error *err)
{
    if (words->count == words->capacity) {
        size_t capacity = MIN_OF(2 * words->capacity + 4, READING_WORDS_MOST);
        struct reading *grown =
            capacity > words->count ? realloc(words->readings, capacity * sizeof *grown) : NULL;
        if (!grown) {
            error_set(err, "there is room for only %zu readings", words->count);
            return NULL;
        }
        words->readings = grown;
        words->capacity = capacity;
    }
    return &words->readings[words->count++];
}

static bool add_json(struct reading_words *words, const char *text, struct error *err)
{
    struct heard_event event;
    enum event_kind kind = event_from_json(text, strlen(text), &event, err);
    if (kind != EVENT_READING)
        return kind != EVENT_BAD && error_set(err, "that JSON is no sensor's reading");
    struct reading *reading = add_reading(words, err);
    if (reading)
        *reading = event.reading;
    return reading != NULL;
}

static bool add_lines(struct reading_words *words, FILE *stream, struct error *err)
{
    char line[EVENT_MOST_BYTES];
    for (size_t number = 1; fgets(line, sizeof line, stream); number++)
        if (line[strspn(line, " \t\r\n")] && !add_json(words, line, err))
            return error_prefix(err, "standard input, line %zu", number);
    return true;
}

static bool add_value(struct reading *reading, const char *word, struct error *err)
{
    char key[VALUE_KEY_BYTES];
    const char *text = strchr(word, '=') + 1;
    double number;
    int64_t whole;
    text_copy(key, MIN_OF(sizeof key, (size_t)(text - word)), word);
    /* An id such as 1E5 is hexadecimal text, not a hundred thousand. */
    bool is_number = !strpbrk(text, "eE") && measure_number(text, &number);
    if (measure_integer(text, &whole)) {
        number = (double)whole;
        is_number = strlen(text) <= 15;
    }
    return (is_number ? reading_set_number(reading, key, number)
                      : reading_set_text(reading, key, text)) ||
           error_set(err, "a reading has %d values at most", READING_VALUES);
}

bool reading_words_add(struct reading_words *words, const char *word, struct error *err)
{
    if (strcmp(word, "-") == 0)
        return add_lines(words, stdin, err);
    if (word[0] == '{')
        return add_json(words, word, err);
    if (strchr(word, '='))
        return words->count ? add_value(&words->readings[words->count - 1], word, err)
                            : error_set(err, "name the model before %s", word);
    struct reading *reading = add_reading(words, err);
    if (reading)
        reading_init(reading, word);
    return reading != NULL;
}

void reading_words_free(struct reading_words *words)
{
    free(words->readings);
    *words = (struct reading_words){0};
}
