/* Strings. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/common.h"

/* Always ends the copy, and never within a UTF-8 character. False if it had to be cut. */
bool text_copy(char *to, size_t size, const char *from);

/* Adds to the string in `to`. False if it had to be cut. */
bool text_append(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/* The choice that `word` most likely misspells, or NULL if none is near. */
const char *text_nearest(const char *word, const char *const *choices, size_t count);

#endif
