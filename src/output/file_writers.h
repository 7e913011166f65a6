/* The work of the file outputs, done on their own thread. */
#ifndef OUTPUT_FILE_WRITERS_H
#define OUTPUT_FILE_WRITERS_H

#include "base/error.h"
#include "output/file_settings.h"

#include <jansson.h>
#include <stdio.h>

struct dated_state {
    int64_t time_ms;
    json_t *state;
};

/* Replaces the file, so that a reader sees the old line or the new, and never a part. */
bool latest_file_write(const struct output_settings *settings, const json_t *state,
                       struct error *err);
/* Appends all the lines or none. */
bool csv_file_append(const struct output_settings *settings, const struct dated_state *states,
                     size_t count, struct error *err);

/* A member of a state as a CSV cell, which is empty if the value is unknown. */
void csv_file_print_cell(FILE *stream, const json_t *value);
/* `indoor` is the key of the station's member with the indoor values, or NULL. */
void weather_os_print_line(FILE *stream, const json_t *state, const char *indoor);

#endif
