/* Ways to make a response. */
#ifndef WEB_RESPONSE_H
#define WEB_RESPONSE_H

#include "web/site.h"

#include <microhttpd.h> /* for the names of the status codes */

/* Takes `text`, which came from malloc. NULL gives status 500. */
struct web_response response_text(unsigned status, const char *content_type, char *text);

/* Takes the reference. NULL gives status 500. */
struct web_response response_json(unsigned status, json_t *value);

/* {"error": message} */
struct web_response response_error(unsigned status, const char *message);

/* Takes `fd`. Honours one range of bytes, without which Safari plays no audio. */
struct web_response response_file(const char *content_type, int fd, const char *range);

void response_add_header(struct web_response *response, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
