/* Streams of radio samples and of sound. */
#ifndef MODEL_SAMPLES_H
#define MODEL_SAMPLES_H

#include <stddef.h>
#include <stdint.h>

/* I then Q, in the host's byte order. */
enum sample_format { SAMPLES_CU8, SAMPLES_CS8, SAMPLES_CS16, SAMPLES_CF32 };

struct sample_stream {
    enum sample_format format;
    double rate_hz;
    double frequency_hz; /* 0 if unknown */
};

/* Of one complex sample. */
static inline size_t sample_bytes(enum sample_format format)
{
    return format == SAMPLES_CF32 ? 8 : format == SAMPLES_CS16 ? 4 : 2;
}

/* Writes I and Q of each sample, with a full scale of 1. */
void samples_to_floats(enum sample_format format, const void *samples, size_t count, float *floats);

/* One channel, from -1 to 1. */
struct audio_block {
    const float *samples;
    size_t count;
    double rate_hz;
};

#endif
