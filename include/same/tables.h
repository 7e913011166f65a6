/* The built-in tables of events, originators and places. */
#ifndef SAME_TABLES_H
#define SAME_TABLES_H

#include "base/common.h"

#define SAME_NAME_BYTES 256

/* Most urgent first. */
enum significance {
    SIGNIFICANCE_WARNING,
    SIGNIFICANCE_EMERGENCY,
    SIGNIFICANCE_WATCH,
    SIGNIFICANCE_UNKNOWN,
    SIGNIFICANCE_STATEMENT,
    SIGNIFICANCE_TEST,
    SIGNIFICANCE_CONTROL,
};

/* A code that is not listed is classed by its last letter. */
enum significance same_significance(const char *event);

/* As `event_type` and the configuration spell it. */
const char *same_significance_name(enum significance significance);

/* Each gives a name for people in any case, and returns whether the code is listed. */
bool same_event_name(const char *event, char name[SAME_NAME_BYTES]);
bool same_originator_name(const char *originator, bool is_canadian, char name[SAME_NAME_BYTES]);
/* `location` has six digits. */
bool same_place_name(const char *location, bool is_canadian, char name[SAME_NAME_BYTES]);

#endif
