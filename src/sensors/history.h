/* A sensor's history is a row for each step of time, in three tiers that are thinned with age. */
#ifndef SENSORS_HISTORY_H
#define SENSORS_HISTORY_H

#include "sensor.h"

#define FINE_STEP_MS (10 * MINUTE_MS)
#define FINE_KEPT_DAYS 8
#define HOURS_KEPT_DAYS 62
#define HISTORY_VALUES_BYTES (SENSOR_MOST_FIELDS * 112)

int64_t history_step_ms(enum tier tier);
/* The start of the step that holds a time. A day's is local midnight. */
int64_t history_start_wall_ms(struct timeline *timeline, enum tier tier, int64_t wall_ms);

/* The open step's values as JSON: {field: [count, mean, min, max], total: [sum]}. */
void history_format(const struct sensor *sensor, enum tier tier, char text[HISTORY_VALUES_BYTES]);
/* Opens that step again. */
void history_restore(struct sensor *sensor, enum tier tier, const char *text);
void history_clear(struct sensor *sensor, enum tier tier);

/* The values of a row as the archive gives them. */
json_t *history_values(const char *text);

#endif
