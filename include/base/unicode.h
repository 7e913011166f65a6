/* Text files as editors and spreadsheets save them. */
#ifndef BASE_UNICODE_H
#define BASE_UNICODE_H

#include "base/common.h"

/* A copy, for the caller to free(), of UTF-8 or UTF-16 text as UTF-8 with no byte-order mark and a
 * closing NUL. `*size` becomes its length. NULL if the UTF-16 is broken, or with errno ENOMEM. */
char *unicode_to_utf8(const void *bytes, size_t *size);

/* The same from an encoding that iconv knows, with any mark kept. */
char *unicode_convert(const char *encoding, const void *bytes, size_t *size);

#endif
