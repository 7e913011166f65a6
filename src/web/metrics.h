/* The status and the sensors in Prometheus's text format. */
#ifndef WEB_METRICS_H
#define WEB_METRICS_H

#include <jansson.h>

/* Takes what /api/status and /api/sensors give. Text from malloc, or NULL if memory is short. */
char *metrics_text(const json_t *status, const json_t *sensors);

#endif
