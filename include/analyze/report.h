/* The workbench's findings, for people and for spreadsheets. */
#ifndef ANALYZE_REPORT_H
#define ANALYZE_REPORT_H

#include "analyze/analysis.h"

#include <stdio.h>

/* Each finding with how sure it is, and the captures that would settle the rest. */
void report_findings(FILE *stream, const struct analysis *analysis);
/* The last part of that, each line after `prefix`. Returns the count of lines; a NULL stream
 * only counts them. */
size_t report_advice(FILE *stream, const struct analysis *analysis, const char *prefix);

enum table_depth { DEPTH_PACKAGE, DEPTH_MESSAGE, DEPTH_VALUES };

/* CSV: a row for each package, each copy of the message, or each capture's decoded values. */
void report_table(FILE *stream, const struct analysis *analysis, enum table_depth depth);

/* SVG: the longest burst of the first capture that has one, with its bits. */
void report_drawing(FILE *stream, const struct analysis *analysis);

#endif
