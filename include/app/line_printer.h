/* Prints transmissions, each a JSON object, as JSON Lines, CSV or a table. */
#ifndef APP_LINE_PRINTER_H
#define APP_LINE_PRINTER_H

#include "base/error.h"

#include <jansson.h>
#include <stdio.h>

enum print_format { PRINT_JSON, PRINT_CSV, PRINT_TABLE };

/* In the order of the enum, then NULL. */
extern const char *const print_format_names[];

/* Fill the first two members, and zero the rest. */
struct line_printer {
    enum print_format format;
    FILE *stream;
    uint64_t count;
    json_t *columns; /* CSV: every key so far */
    FILE *rows;      /* CSV: its heading needs every key, so the rows wait in a temporary file */
    bool has_failed;
    char file[256]; /* table: the file whose lines these are */
};

void line_printer_add(struct line_printer *printer, json_t *line);
/* Prints what waits, and frees all. */
bool line_printer_finish(struct line_printer *printer, struct error *err);

#endif
