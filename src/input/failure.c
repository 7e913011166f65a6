#include "input/input.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

bool input_fail(struct input_error *err, enum input_cause cause, const char *format, ...)
{
    char text[sizeof err->error.text + 4]; /* the arguments may point into err */
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    err->cause = cause;
    return error_set(&err->error, "%s", text);
}

void *input_allocate(size_t bytes, struct input_error *err)
{
    void *memory = calloc(1, bytes);
    if (!memory)
        input_fail(err, CAUSE_SYSTEM, "out of memory");
    return memory;
}

enum input_cause input_cause_of_errno(int number)
{
    switch (number) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
    case ENOTDIR:
        return CAUSE_ABSENT;
    case EACCES:
    case EPERM:
        return CAUSE_PERMISSION;
    case EBUSY:
        return CAUSE_BUSY;
    default:
        return CAUSE_SYSTEM;
    }
}

const char *input_cause_name(enum input_cause cause)
{
    static const char *const names[] = {
        [CAUSE_NONE] = "none",
        [CAUSE_ABSENT] = "absent",
        [CAUSE_NOT_PASSED_IN] = "not_passed_in",
        [CAUSE_BUSY] = "busy",
        [CAUSE_DVB_DRIVER] = "dvb_driver",
        [CAUSE_PERMISSION] = "permission",
        [CAUSE_V4_LIBRARY] = "v4_library",
        [CAUSE_SETTINGS] = "settings",
        [CAUSE_UNREACHABLE] = "unreachable",
        [CAUSE_STALLED] = "stalled",
        [CAUSE_LOST] = "lost",
        [CAUSE_BAD_DATA] = "bad_data",
        [CAUSE_SYSTEM] = "system",
    };
    return names[cause];
}
