/* The few lengths that a transmitter's marks or gaps gather around. */
#ifndef ANALYZE_LENGTHS_H
#define ANALYZE_LENGTHS_H

#include "base/common.h"

#define LENGTH_CLASSES 10

struct length_class {
    float mean_us, least_us, most_us;
    size_t count;
};

/* The shortest first. */
struct lengths {
    struct length_class classes[LENGTH_CLASSES];
    size_t count;
};

/* Reorders and overwrites the durations. */
struct lengths lengths_find(float *durations_us, size_t count);
/* The index of a duration's class, or LENGTH_CLASSES if it has none. */
unsigned lengths_classify(const struct lengths *lengths, float duration_us);

/* Sorts the values. 0 if there are none. */
float median_of(float *values, size_t count);

#endif
