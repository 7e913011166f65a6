/* Takes one transmission into a sensor: its signal, its timing, and each value past its checks. */
#ifndef SENSORS_UPTAKE_H
#define SENSORS_UPTAKE_H

#include "observation.h"
#include "sensor.h"

/* Notes which receiver heard it how well. False if it is a copy of one already taken. */
bool uptake_is_new(struct sensor *sensor, const struct observation *observation, int64_t time_ms,
                   const struct context *context);
/* Returns whether its state should go out at once. */
bool uptake_take(struct sensor *sensor, const struct observation *observation, int64_t time_ms,
                 struct context *context);
/* At the end of a recording, judges the counters that are still held. */
void uptake_conclude(struct sensor *sensor, struct context *context);

#endif
