/* A whole text file as people save it: in UTF-8, UTF-16 or Windows-1252, with or without a
 * byte-order mark, and with either kind of line end. */
#ifndef BASE_SAVED_TEXT_H
#define BASE_SAVED_TEXT_H

#include "base/error.h"

/* Both give a new string in UTF-8 with plain line feeds, or NULL with `err`. */
char *saved_text_decode(const void *bytes, size_t size, struct error *err);
char *saved_text_load(const char *path, size_t most_bytes, struct error *err);

#endif
