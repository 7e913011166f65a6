/* The paths that the server answers, and what each gives. */
#ifndef WEB_ROUTES_H
#define WEB_ROUTES_H

#include "web/site.h"

/* What a route needs to answer a request that has passed the guards. */
struct exchange {
    const struct web_backend *backend;
    const struct web_request *request;
    struct web_question question;
};

struct route {
    const char *path;
    struct web_response (*answer)(const struct exchange *exchange);
    enum web_call call;
    const char *verb;
    bool is_change; /* it is a POST; every other route is a GET */
    int cost;       /* against a client's allowance */
};

/* NULL if there is none. */
const struct route *route_find(const char *path);

/* One of the page's files, or status 404. */
struct web_response route_file(const struct web_request *request);

#endif
