/* What the searches for a field share. */
#ifndef ANALYZE_FIELD_FIT_H
#define ANALYZE_FIELD_FIT_H

#include "analyze/field_search.h"

/* The observations in one unit that the sensor may count in, the lowest first. */
struct field_hunt {
    const struct field_question *question;
    struct field base; /* has the key and unit, and the sign's place if values are magnitudes */
    double resolution;
    struct observation sorted[CAPTURES_MOST];
    size_t count;
    struct found_field best;
};

/* Finds a scale and an offset for a field that has its bits and format, and keeps it if it is the
 * best so far. `cost` is for how its bits lie. */
void field_fit(struct field_hunt *hunt, struct field field, double cost);

/* A channel or a flag: a few bits side by side, with no scale. */
bool field_counts_in_ones(const char *key);

/* Tries fields whose bits lie in any order. */
void field_try_scattered(struct field_hunt *hunt);

#endif
