/* The lines of pulse files. A line adds at most one level for every two of its characters, and
 * one more. */
#ifndef INPUT_PULSE_TEXT_H
#define INPUT_PULSE_TEXT_H

#include "input/level_batch.h"

enum line_result {
    LINE_DATA,
    LINE_HEADER,
    LINE_BAD,     /* `err` says why; the rest of the file can still be read */
    LINE_REFUSED, /* `err` says why it cannot */
};

/* Begins zeroed. */
struct ook_parser {
    double unit_us;
    int64_t epoch_ms; /* when the levels began, by the latest package that had a time */
    bool has_tuning;
};

/* rtl_433's pulse text. */
enum line_result ook_parse_line(struct ook_parser *parser, const char *line,
                                struct level_batch *batch, struct error *err);
/* A Flipper Zero's RAW file. */
enum line_result flipper_parse_line(const char *line, struct level_batch *batch, struct error *err);

#endif
