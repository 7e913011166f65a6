/* Which alerts somebody wants. */
#ifndef SAME_FILTER_H
#define SAME_FILTER_H

#include "model/alert.h"

struct code_list {
    const char *const *items;
    size_t count;
};

/* An empty list of locations or events takes all. */
struct alert_filter {
    struct code_list locations;     /* six digits each */
    struct code_list events;        /* codes (TOR) or significances (warning), in any letter case */
    struct code_list ignore_events; /* likewise; a code in `events` beats a significance here */
};

/* A national emergency passes every filter. Canadian codes nest by their trailing zeros. */
bool alert_filter_passes(const struct alert_filter *filter, const struct alert *alert,
                         bool is_canadian);

#endif
