/* Sensors as JSON, for the registry's lists and for the archive. */
#ifndef SENSORS_OVERVIEW_H
#define SENSORS_OVERVIEW_H

#include "roster.h"

/* {key, name, area, model, channel, id, kind, configured, available, last_seen, period_s, snr_db,
 *  reception_pct, receivers, state, fields} */
json_t *overview_of_sensor(const struct sensor *sensor, const struct context *context);
/* That of each adopted sensor, by key. */
json_t *overview_of_adopted(const struct roster *roster, const struct context *context);

#endif
