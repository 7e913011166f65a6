/* Messages for people, a line each. Any thread may log; a NULL log is silent. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include "base/common.h"

#include <stdatomic.h>
#include <stdio.h>

enum log_level { LEVEL_ERROR, LEVEL_WARNING, LEVEL_INFO, LEVEL_DEBUG };

struct log {
    FILE *stream;
    atomic_int level; /* an enum log_level; may change at any time */
    bool shows_time;
};

/* Control characters are replaced, so that text from the air cannot forge a line. */
void log_write(struct log *log, enum log_level level, const char *format, ...) PRINTF_LIKE(3, 4);

#define log_error(log, ...) log_write(log, LEVEL_ERROR, __VA_ARGS__)
#define log_warning(log, ...) log_write(log, LEVEL_WARNING, __VA_ARGS__)
#define log_info(log, ...) log_write(log, LEVEL_INFO, __VA_ARGS__)
#define log_debug(log, ...) log_write(log, LEVEL_DEBUG, __VA_ARGS__)

const char *log_level_name(enum log_level level);
bool log_level_parse(const char *name, enum log_level *level);

#endif
