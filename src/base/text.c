#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define LONGEST_WORD 63

/* The length of `text` without a last character that is incomplete. */
static size_t whole_characters(const char *text, size_t length)
{
    size_t start = length;
    while (start > 0 && ((unsigned char)text[start - 1] & 0xc0) == 0x80)
        start--;
    if (start == 0)
        return length;
    unsigned char lead = (unsigned char)text[--start];
    size_t needed = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 1;
    return length - start < needed ? start : length;
}

bool text_copy(char *to, size_t size, const char *from)
{
    size_t length = strnlen(from, size);
    bool fits = length < size;
    if (!fits)
        length = whole_characters(from, size - 1);
    memmove(to, from, length);
    to[length] = '\0';
    return fits;
}

bool text_append(char *to, size_t size, const char *format, ...)
{
    size_t length = strlen(to);
    va_list values;
    va_start(values, format);
    int added = vsnprintf(to + length, size - length, format, values);
    va_end(values);
    if (added >= 0 && (size_t)added < size - length)
        return true;
    to[whole_characters(to, strnlen(to, size - 1))] = '\0';
    return false;
}

/* Insertions, deletions and changes, letter case aside. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t length = strnlen(b, LONGEST_WORD);
    size_t row[LONGEST_WORD + 1] = {0};
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; a[i] && i < LONGEST_WORD; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < length; j++) {
            size_t change =
                diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j]));
            size_t skip = MIN_OF(row[j], row[j + 1]) + 1;
            diagonal = row[j + 1];
            row[j + 1] = MIN_OF(change, skip);
        }
    }
    return row[length];
}

const char *text_nearest(const char *word, const char *const *choices, size_t count)
{
    const char *nearest = NULL;
    size_t least = MAX_OF(strlen(word) / 3, 2) + 1;
    for (size_t i = 0; i < count; i++) {
        size_t distance = edit_distance(word, choices[i]);
        if (distance < least) {
            least = distance;
            nearest = choices[i];
        }
    }
    return nearest;
}
