/* The files of the page. The build writes their table from src/web/page and Debian's Chart.js. */
#ifndef WEB_ASSETS_H
#define WEB_ASSETS_H

#include <stddef.h>

struct web_asset {
    const char *name;
    const char *content_type;
    const char *etag; /* with its quotes */
    const unsigned char *bytes;
    size_t length;
};

/* Ends with an entry whose name is NULL. */
extern const struct web_asset web_assets[];

#endif
