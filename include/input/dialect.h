/* The lines that boards on a serial port send. */
#ifndef INPUT_DIALECT_H
#define INPUT_DIALECT_H

#include "input/level_batch.h"
#include "model/reading.h"

#define DIALECT_MOST_LINE_BYTES 8192
/* The most that one line adds to a batch. */
#define DIALECT_MOST_LEVELS DIALECT_MOST_LINE_BYTES

/* Point `batch` somewhere, and zero the rest. */
struct dialect_output {
    struct level_batch *batch;
    struct reading reading;
    bool has_reading;
    uint64_t lost;      /* edges, or lines, that the board says or shows to be lost */
    const char *reply;  /* to be sent to the board, or NULL */
    const char *advice; /* for the user, or NULL */
    unsigned next_sequence;
    bool has_sequence;
};

/* Takes a line, shorter than DIALECT_MOST_LINE_BYTES, in the dialect given or with DIALECT_AUTO in
 * any. Returns the line's dialect, or DIALECT_AUTO if it is damaged or of none; it has then given
 * nothing. */
enum serial_dialect dialect_parse(enum serial_dialect dialect, const char *line,
                                  struct dialect_output *output);

/* Each returns whether the line is sound and its own. */
bool dialect_parse_radio2mqtt(const char *line, struct dialect_output *output);
bool dialect_parse_weather_os(const char *line, struct dialect_output *output);
bool dialect_parse_rflink(const char *line, struct dialect_output *output);
bool dialect_parse_signalduino(const char *line, struct dialect_output *output);

#endif
