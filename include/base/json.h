/* Our conventions on top of jansson. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <jansson.h>

/* For json_dumps(): one line, and 0.1 as 0.1. */
#define JSON_LINE (JSON_COMPACT | JSON_REAL_PRECISION(15))

/* A whole number prints as one, and what is not finite as null. */
json_t *json_of_number(double number);
json_t *json_of_rounded(double number, int decimals);
/* Never refuses: bytes of text that is not UTF-8 become question marks. NULL gives null. */
json_t *json_of_text(const char *text);

/* An object's member, or "" and 0 where it is absent or of another type. `object` may be NULL. */
const char *json_text_at(const json_t *object, const char *key);
double json_number_at(const json_t *object, const char *key);

#endif
