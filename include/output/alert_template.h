/* Templates for an alert's messages, with PiWxRx's escapes. docs/alerts.md lists them. */
#ifndef OUTPUT_ALERT_TEMPLATE_H
#define OUTPUT_ALERT_TEMPLATE_H

#include "base/error.h"

#include <jansson.h>

#define TEMPLATE_MOST_BYTES (64 * 1024)

/* Where the result goes. Whatever an escape stands for is made safe for that place. */
enum template_markup { MARKUP_PLAIN, MARKUP_HTML, MARKUP_XML, MARKUP_URL };

struct template_values {
    const json_t *alert;    /* as same_describe() gives it */
    const char *originator; /* @O; NULL for the station's id */
    const char *server;     /* @U; may be NULL */
};

/* A new string, or NULL for want of memory. */
char *template_expand(const char *template, const struct template_values *values,
                      enum template_markup markup);

/* The template that a file stands for, as a new string: the parts of PiWxRx's <EmailBody> put
 * together, or else the file itself. NULL with `err` if such a body lacks a part. */
char *template_from_file_text(const char *text, struct error *err);

#endif
