/* Alerts and signals as JSON, with names and times worked out. */
#ifndef SAME_DESCRIBE_H
#define SAME_DESCRIBE_H

#include "model/alert.h"

#include <jansson.h>

struct same_names;

/* Every value that `event_type` takes, then NULL. */
extern const char *const same_event_types[];

struct same_times {
    bool is_known; /* if not, the alert is taken to be issued when it was heard */
    int64_t issued_ms, expires_ms;
    bool fits_clock; /* it was heard while in force, give or take the slack that the rule allows */
};

struct same_times same_times_of(const struct alert *alert, const struct same_names *names,
                                int64_t heard_ms);

/* A new object: id, header, event, event_name, event_type, significance, originator,
 * originator_name, station, locations, places, duration_min, issued, expires (both null if the
 * header has no time), issued_local, headline, sentence.
 * The header's year is the one nearest to heard_ms (Unix time). names may be NULL. */
json_t *same_describe(const struct alert *alert, const struct same_names *names, int64_t heard_ms);

/* A new object, the line that `decode` prints and `heard/<input>` carries: model "SAME", offset_s,
 * and either the described alert, without its id, or `signal` (tone_1050, two_tone,
 * end_of_message). Returns NULL for the kinds that are not printed. */
json_t *same_describe_signal(const struct alert_signal *signal, const struct same_names *names,
                             int64_t heard_ms);

#endif
