/* The page and the HTTP API of a running gateway. */
#ifndef APP_WEB_SERVICE_H
#define APP_WEB_SERVICE_H

#include "config/web_settings.h"

struct gateway;
struct web_service;

/* Call only if settings->is_on; `settings` must outlive the service. Returns NULL and fills err if
 * it cannot listen. It reaches the gateway through gateway_call(), from a thread of its own. */
struct web_service *web_service_start(struct gateway *gateway, const struct web_settings *settings,
                                      struct error *err);

/* Where a browser on this machine finds the page, such as http://127.0.0.1:8433/. */
const char *web_service_url(const struct web_service *service);

/* Waits for a request under way, so gateway_call() must by now be refusing. Accepts NULL. */
void web_service_stop(struct web_service *service);

#endif
