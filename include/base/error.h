/* Modules hand errors back; only the program prints them or exits. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "base/common.h"

/* Says where, what, and what to do next. */
struct error {
    char text[640];
};

/* Both return false, so that `return error_set(...)` reports a failure. `err` may be NULL. */
bool error_set(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);
/* Puts the place, and ": ", before what `err` already says. */
bool error_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
