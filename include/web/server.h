/* The HTTP server. One thread serves every client and never waits for any of them. */
#ifndef WEB_SERVER_H
#define WEB_SERVER_H

#include "config/web_settings.h"
#include "web/backend.h"

#define WEB_MAX_CONNECTIONS 512
#define WEB_MAX_CONNECTIONS_PER_CLIENT 384 /* a proxy is one client for many people */
#define WEB_MAX_HEADER_BYTES 32768
#define WEB_MAX_BODY_BYTES 16384
#define WEB_IDLE_TIMEOUT_S 20

struct web_server;

/* Returns NULL and fills err if it cannot listen. `settings` must outlive the server. */
struct web_server *web_server_start(const struct web_settings *settings, struct web_backend backend,
                                    struct error *err);

/* Where a browser on this machine finds the page, such as http://127.0.0.1:8433/. */
const char *web_server_url(const struct web_server *server);

/* Waits for a call to the backend that is under way. Accepts NULL. */
void web_server_stop(struct web_server *server);

#endif
