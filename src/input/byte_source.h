/* Bytes from a file, pipe, socket or serial port, through a buffer that lets a reader look ahead.
 */
#ifndef INPUT_BYTE_SOURCE_H
#define INPUT_BYTE_SOURCE_H

#include "input/input.h"

/* Large enough to make system calls rare, and small enough to stay in the processor's cache. */
#define BYTE_SOURCE_BYTES 131072

struct byte_source {
    int descriptor;
    int64_t size_bytes; /* -1 unless it is a regular file */
    int64_t position;   /* of the first byte that is held */
    size_t start, end;  /* of what is held */
    bool is_exhausted;
    _Alignas(16) uint8_t buffer[BYTE_SOURCE_BYTES];
};

/* The descriptor stays the caller's. */
void byte_source_init(struct byte_source *source, int descriptor);

/* Reads until `wanted` bytes are held. With INPUT_END or INPUT_IDLE, fewer are. In every case what
 * is held then begins at an aligned address. */
enum input_result byte_source_fill(struct byte_source *source, size_t wanted, int wait_ms,
                                   struct input_error *err);

/* Only for a regular file. */
bool byte_source_seek(struct byte_source *source, int64_t position, struct input_error *err);

static inline const uint8_t *byte_source_bytes(const struct byte_source *source)
{
    return source->buffer + source->start;
}

static inline size_t byte_source_held(const struct byte_source *source)
{
    return source->end - source->start;
}

/* The bytes stay where they are until the next fill. */
static inline void byte_source_consume(struct byte_source *source, size_t count)
{
    source->start += count;
    source->position += (int64_t)count;
}

#endif
