#include "byte_source.h"

#include "base/clock.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void byte_source_init(struct byte_source *source, int descriptor)
{
    struct stat status;
    bool is_regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    source->descriptor = descriptor;
    source->size_bytes = is_regular ? status.st_size : -1;
    source->position = is_regular ? lseek(descriptor, 0, SEEK_CUR) : 0;
    source->start = source->end = 0;
    source->is_exhausted = false;
}

static bool becomes_readable(int descriptor, int64_t until_ms)
{
    int64_t left_ms = until_ms - clock_steady_ms();
    struct pollfd watch = {.fd = descriptor, .events = POLLIN};
    return poll(&watch, 1, (int)MAX_OF(left_ms, 0)) > 0;
}

enum input_result byte_source_fill(struct byte_source *source, size_t wanted, int wait_ms,
                                   struct input_error *err)
{
    if (source->start) {
        memmove(source->buffer, byte_source_bytes(source), byte_source_held(source));
        source->end -= source->start;
        source->start = 0;
    }
    bool can_block = source->size_bytes < 0;
    int64_t until_ms = can_block ? clock_steady_ms() + wait_ms : 0;
    while (source->end < wanted) {
        if (source->is_exhausted)
            return INPUT_END;
        if (can_block && !becomes_readable(source->descriptor, until_ms))
            return INPUT_IDLE;
        ssize_t count =
            read(source->descriptor, source->buffer + source->end, BYTE_SOURCE_BYTES - source->end);
        if (count < 0 && (errno == EINTR || errno == EAGAIN))
            return INPUT_IDLE;
        if (count < 0) {
            input_fail(err, CAUSE_SYSTEM, "cannot read: %s", strerror(errno));
            return INPUT_FAILED;
        }
        source->is_exhausted = count == 0;
        source->end += (size_t)count;
    }
    return INPUT_DATA;
}

bool byte_source_seek(struct byte_source *source, int64_t position, struct input_error *err)
{
    if (lseek(source->descriptor, position, SEEK_SET) < 0)
        return input_fail(err, CAUSE_SYSTEM, "cannot seek: %s", strerror(errno));
    byte_source_init(source, source->descriptor);
    return true;
}
