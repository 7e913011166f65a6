/* Readings as a user gives them to `simulate`. */
#ifndef APP_READING_WORDS_H
#define APP_READING_WORDS_H

#include "base/error.h"
#include "model/reading.h"

#define READING_WORDS_MOST 10000

/* Begins zeroed. */
struct reading_words {
    struct reading *readings;
    size_t count, capacity;
};

/* Takes a model, which starts a reading; KEY=VALUE, which adds to it; a JSON object as `decode`
 * prints it; or "-", for such objects on standard input. */
bool reading_words_add(struct reading_words *words, const char *word, struct error *err);
void reading_words_free(struct reading_words *words);

#endif
