/* Mails the weekly report when it is due. Every call is made on the gateway's loop. */
#ifndef APP_REPORT_SERVICE_H
#define APP_REPORT_SERVICE_H

#include "config/report.h"

#include <stdint.h>

struct gateway;
struct report_service;

/* Call only if settings->is_mailed; `settings` must outlive the service. */
struct report_service *report_service_new(struct gateway *gateway,
                                          const struct report_settings *settings,
                                          struct error *err);

/* Cheap, and never waits for the mail server. now_ms is Unix time. Accepts NULL. */
void report_service_tick(struct report_service *service, int64_t now_ms);

/* Why the last report could not be sent, or NULL. Accepts NULL. */
const char *report_service_error(const struct report_service *service);

/* Gives a mail under way a few seconds; one cut short goes after the next start. Accepts NULL. */
void report_service_free(struct report_service *service);

#endif
