/* What mail and HTTP share of libcurl. */
#ifndef OUTPUT_TRANSFER_H
#define OUTPUT_TRANSFER_H

#include "base/error.h"

#include <curl/curl.h>
#include <stdatomic.h>

/* All but `url` and `protocols` may be NULL. */
struct transfer_target {
    const char *url;
    const char *protocols; /* those allowed, with commas between */
    const char *username, *password, *ca_file;
};

/* A handle for the caller to add to, or NULL with `err`. Whatever the server replies is dropped. */
CURL *transfer_new(const struct transfer_target *target, struct error *err);

/* Runs it for up to a minute, or until *cancel is set, and frees it. `status` gets the server's
 * last reply code. No error quotes a password or the URL's path. */
bool transfer_run(CURL *curl, const atomic_bool *cancel, long *status, struct error *err);

#endif
