#include "base/log.h"

#include <stdarg.h>
#include <strings.h>
#include <time.h>

static const char *const level_names[] = {"error", "warning", "info", "debug"};

void log_write(struct log *log, enum log_level level, const char *format, ...)
{
    if (!log || (int)level > atomic_load(&log->level))
        return;
    char text[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = ' ';

    char stamp[32] = "";
    time_t now = time(NULL);
    struct tm local;
    if (log->shows_time && localtime_r(&now, &local))
        strftime(stamp, sizeof stamp, "%Y-%m-%d %H:%M:%S ", &local);
    bool is_plain = level == LEVEL_INFO;
    fprintf(log->stream, "%s%s%s%s\n", stamp, is_plain ? "" : level_names[level],
            is_plain ? "" : ": ", text);
}

const char *log_level_name(enum log_level level)
{
    return level_names[level];
}

bool log_level_parse(const char *name, enum log_level *level)
{
    for (size_t i = 0; i < COUNT_OF(level_names); i++)
        if (strcasecmp(name, level_names[i]) == 0) {
            *level = (enum log_level)i;
            return true;
        }
    return false;
}
