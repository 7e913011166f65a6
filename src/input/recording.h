/* What the readers of the several kinds of recording share with the file backend. Each reader is an
 * input of its own, which the backend wraps. */
#ifndef INPUT_RECORDING_H
#define INPUT_RECORDING_H

#include "byte_source.h"

/* It outlasts its reader. */
struct recording {
    const char *name; /* for messages */
    const char *path;
    enum file_format format;
    double frequency_hz, rate_hz;             /* what the user said, or 0 */
    double named_frequency_hz, named_rate_hz; /* what the file's name says, or 0 */
    struct log *log;
    struct byte_source source;
};

/* Raw IQ and raw PCM. */
struct input *raw_file_open(struct recording *recording, struct input_error *err);
/* A WAV header on a pipe, whose sound may never end. NULL, with CAUSE_NONE, unless it is 16-bit. */
struct input *wav_stream_open(struct recording *recording, struct input_error *err);
/* The source is the metadata or the archive. Its descriptor may be made to stand for the data. */
struct input *sigmf_open(struct recording *recording, struct input_error *err);
/* .ook, .sub and .jsonl. */
struct input *text_file_open(struct recording *recording, struct input_error *err);

#endif
