/* JSON as people save it. */
#ifndef SAME_LOOSE_JSON_H
#define SAME_LOOSE_JSON_H

#include "base/error.h"

#include <jansson.h>

/* Forgives a number's leading zeros, and a comma that is missing between two lists or left before
 * a closing bracket. A new value, or NULL with the line of the fault in err. */
json_t *loose_json_parse(const char *text, struct error *err);

#endif
