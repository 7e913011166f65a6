/* What the sensor's display showed for each capture, from a spreadsheet's CSV. */
#ifndef ANALYZE_KNOWN_VALUES_H
#define ANALYZE_KNOWN_VALUES_H

#include "base/error.h"
#include "model/reading.h"

#define KNOWN_FILE_BYTES (1024 * 1024)
#define KNOWN_COLUMNS 24
#define KNOWN_ROWS 5000

struct known_column {
    char heading[VALUE_TEXT_BYTES];
    char key[VALUE_KEY_BYTES]; /* ours: temperature_C for a column of temperature_F */
    enum source_unit unit;     /* of the column's numbers */
    double resolution;         /* the finest step that they show, in that unit */
    bool is_numeric;           /* else it holds notes, and is only passed on */
};

struct known_row {
    char *file;
    char *cells[KNOWN_COLUMNS]; /* NULL where empty */
    unsigned line;
};

struct known_values {
    struct known_column columns[KNOWN_COLUMNS];
    size_t column_count;
    struct known_row *rows;
    size_t row_count;
    char *text; /* that the cells point into */
};

/* Takes UTF-8 or UTF-16, commas, semicolons or tabs, decimal commas, quotes, empty rows, and any
 * lines before the one that has a `file` column. `name` is for errors. */
bool known_values_parse(const char *name, const void *bytes, size_t size,
                        struct known_values *values, struct error *err);
void known_values_free(struct known_values *values);

/* The row that names a path, or its last part, with or without the extension. NULL if none does. */
const struct known_row *known_values_find(const struct known_values *values, const char *path);
/* A cell's number in the column's unit, or NAN. "21,5 °C" is 21.5. `row` may be NULL. */
double known_number(const struct known_row *row, size_t column);

#endif
