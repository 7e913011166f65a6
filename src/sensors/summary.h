/* The values of one field over a span of time. */
#ifndef SENSORS_SUMMARY_H
#define SENSORS_SUMMARY_H

#include "model/quantity.h"

/* Begins zeroed. */
struct summary {
    unsigned count;
    double sum;      /* of the values, or of the directions' north parts */
    double sum_east; /* of a direction */
    double min, max;
};

void summary_add(struct summary *summary, enum quantity_kind kind, double value);
/* The vector mean for a direction. NAN if there is none, or if the directions cancel. */
double summary_mean(const struct summary *summary, enum quantity_kind kind);
/* The summary that gives these figures, but for how well its directions agreed. */
struct summary summary_restore(enum quantity_kind kind, unsigned count, double mean, double min,
                               double max);

#endif
