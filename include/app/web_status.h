/* What /api/status adds to the gateway's own status. */
#ifndef APP_WEB_STATUS_H
#define APP_WEB_STATUS_H

#include <jansson.h>

/* Adds to each input `on_air`, if it listens for alerts, and `finding`: null or {name, stage,
 * problem, cure}. Adds `health`: {healthy, level (good, warn, bad), summary}. */
void web_status_add_judgement(json_t *status);

#endif
