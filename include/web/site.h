/* The routes and their guards, apart from any socket: a request in, a response out. */
#ifndef WEB_SITE_H
#define WEB_SITE_H

#include "config/web_settings.h"
#include "web/backend.h"

/* For each client. An open page makes 2 requests a second, or 6 with the waterfall. */
#define WEB_REQUESTS_PER_S 100
#define WEB_REQUEST_BURST 1000
#define WEB_GUESSES_PER_MIN 10

/* Text that the client did not send is NULL. */
struct web_request {
    const char *method;
    const char *path; /* decoded, without the query */
    json_t *query;    /* an object of text */
    const char *body;
    size_t body_bytes;
    const char *peer;     /* numeric address; IPv4 is never in its IPv6 form */
    const char *password; /* from Authorization, Basic or Bearer */
    const char *host;
    const char *forwarded_host;
    const char *origin;
    const char *fetch_site; /* Sec-Fetch-Site */
    const char *content_type;
    const char *if_none_match;
    const char *range;
    bool is_forwarded; /* it has any header that proxies add */
};

#define WEB_MAX_EXTRA_HEADERS 3

struct web_header {
    const char *name;
    char value[160];
};

/* The body is `length` bytes of `fd` from `offset` if fd is not -1, and else of `bytes`. */
struct web_response {
    unsigned status;
    const char *content_type;
    const void *bytes;
    size_t length;
    void *allocation; /* `bytes` again, if they are not constant */
    int fd;
    uint64_t offset;
    struct web_header headers[WEB_MAX_EXTRA_HEADERS];
    size_t header_count;
};

struct web_site;

/* `settings` must outlive the site. NULL if memory is short. */
struct web_site *web_site_new(const struct web_settings *settings, struct web_backend backend);

/* Always gives a response. steady_ms comes from a clock that never jumps. */
struct web_response web_site_respond(struct web_site *site, const struct web_request *request,
                                     int64_t steady_ms);

void web_site_free(struct web_site *site); /* accepts NULL */

/* Frees the allocation and closes the descriptor. */
void web_response_release(struct web_response *response);

#endif
