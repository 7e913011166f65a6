/* A sensor's history summed up over the span of a report. */
#ifndef APP_REPORT_FIGURES_H
#define APP_REPORT_FIGURES_H

#include "base/common.h"

#include <jansson.h>

struct packet_counts {
    double good, bad, held;
};

/* What a field does not have is NAN: a total has only `sum`, and a level only the rest. */
struct field_figures {
    double low, high, sum;
    int64_t low_ms, high_ms;
};

/* These take one of archive_sensors(), and its archive_history(). */
struct packet_counts report_packet_counts(const json_t *sensor, const json_t *history,
                                          int64_t from_ms, int64_t until_ms);
struct field_figures report_field_figures(const json_t *history, const char *key);

/* False if it was never heard. */
bool report_last_seen(const json_t *sensor, int64_t *time_ms);
bool report_is_silent(const json_t *sensor, int64_t until_ms);

#endif
