/* Notices when a warning would not be heard: a station is lost, or its weekly test stays away. */
#ifndef OUTPUT_STATION_WATCH_H
#define OUTPUT_STATION_WATCH_H

#include "output/alert_store.h"

#define WATCH_MOST_INPUTS 32
#define WATCH_NAME_BYTES 160
#define WATCH_REASON_BYTES 256

struct watched_input {
    char name[WATCH_NAME_BYTES];
    bool is_required, is_on_air;
    double frequency_hz;
    int64_t heard_steady_ms;
};

/* Starts zeroed. */
struct station_watch {
    struct watched_input inputs[WATCH_MOST_INPUTS];
    size_t count;
    bool are_alerts_wanted; /* even with no input here: another machine may be the one that hears */
    bool has_ticked;
    int64_t clock_lead_ms; /* of the wall clock over the steady one */
};

/* Makes this input's silence a problem. */
void station_watch_require(struct station_watch *watch, const char *input, int64_t steady_ms);
void station_watch_note(struct station_watch *watch, const char *input, bool is_on_air,
                        double frequency_hz, int64_t steady_ms);

/* Keeps the wait for a weekly test true to real time as the wall clock jumps. True if the marks
 * changed. */
bool station_watch_tick(struct station_watch *watch, struct alert_marks *marks,
                        struct alert_time now);

/* A sentence, or an empty string if all is well. */
void station_watch_problem(const struct station_watch *watch, const struct alert_marks *marks,
                           struct alert_time now, char reason[WATCH_REASON_BYTES]);

/* A new list of {input, on_air, frequency_hz}. */
json_t *station_watch_json(const struct station_watch *watch, int64_t steady_ms);

#endif
