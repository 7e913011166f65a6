/* Writes one document of headings, sentences and tables as plain text and as HTML. Whatever it is
 * given stays text in both. */
#ifndef APP_DOCUMENT_H
#define APP_DOCUMENT_H

#include "base/common.h"

#include <jansson.h>
#include <stdio.h>

/* The streams are the caller's. */
struct document {
    FILE *text, *html;
};

void document_begin(const struct document *document, const char *title);
void document_heading(const struct document *document, const char *heading);
void document_sentence(const struct document *document, const char *format, ...) PRINTF_LIKE(2, 3);

/* `rows` is a list of lists of text, the first being the titles. `alignment` has an 'l' or an 'r'
 * for each column. */
void document_table(const struct document *document, const char *alignment, const json_t *rows);

void document_end(const struct document *document);

#endif
