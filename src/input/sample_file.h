/* Reads numbers of any width and byte order as IQ samples or as sound. */
#ifndef INPUT_SAMPLE_FILE_H
#define INPUT_SAMPLE_FILE_H

#include "byte_source.h"

struct number_encoding {
    enum { NUMBER_UNSIGNED, NUMBER_SIGNED, NUMBER_FLOAT } type;
    unsigned bytes;
    bool is_big_endian;
};

/* A stretch of a recording with one tuning. It lasts until the next begins. */
struct sample_segment {
    int64_t first_sample;
    int64_t header_bytes; /* to be skipped before it */
    double frequency_hz;
    int64_t time_ms; /* 0 if unknown */
};

struct sample_layout {
    struct number_encoding encoding;
    unsigned sound_channels; /* 0 for IQ; several are averaged */
    double rate_hz;
    int64_t end_position;                  /* in the source; INT64_MAX to read it all */
    const struct sample_segment *segments; /* at least one, in order; they are copied */
    size_t segment_count;
};

/* Starts at the source's position. The source outlasts the input. */
struct input *sample_file_open(struct byte_source *source, const struct sample_layout *layout,
                               struct input_error *err);

#endif
