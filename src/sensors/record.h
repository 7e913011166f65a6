/* A sensor as the store keeps it: one JSON object, so that its identity, counters and totals can
 * only change together. */
#ifndef SENSORS_RECORD_H
#define SENSORS_RECORD_H

#include "sensor.h"

json_t *record_of_sensor(const struct sensor *sensor);
/* NULL if it is no record. A member that it lacks stays zero, and one unknown is passed over. */
struct sensor *record_to_sensor(const json_t *record, const struct context *context);

#endif
