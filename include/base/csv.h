/* Writing CSV. */
#ifndef BASE_CSV_H
#define BASE_CSV_H

#include <stdio.h>

/* Writes one cell of text, with no separator, quoted if it must be. Text that a spreadsheet would
 * run as a formula gets an apostrophe first, so write numbers without this. */
void csv_write_text(FILE *stream, const char *text);

#endif
