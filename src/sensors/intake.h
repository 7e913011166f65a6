/* Takes one transmission into a sensor: its signal, its timing, and each value past its checks. */
#ifndef SENSORS_INTAKE_H
#define SENSORS_INTAKE_H

#include "observation.h"
#include "sensor.h"

/* Notes which receiver heard it how well. False if it is a copy of one already taken. */
bool intake_is_new(struct sensor *sensor, const struct observation *observation, int64_t time_ms,
                   const struct context *context);
/* Returns whether its state should go out at once. */
bool intake_take(struct sensor *sensor, const struct observation *observation, int64_t time_ms,
                 struct context *context);
/* At the end of a recording, judges the counters that are still held. */
void intake_conclude(struct sensor *sensor, struct context *context);

#endif
