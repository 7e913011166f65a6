/* Holds a step that is faster than its quantity can move, until later transmissions confirm it. */
#ifndef SENSORS_LEVEL_H
#define SENSORS_LEVEL_H

#include "base/common.h"

/* Frames closer than this are one occasion, so the same value in both proves nothing. It lies
 * between the slowest repeat, 2.5 s, and the shortest period, 4 s. */
#define OCCASION_MS 3500

struct level {
    int sightings; /* of the trusted track, counted to 2; 0 if there is no value yet */
    double value;
    int64_t time_ms;
    double trend; /* the last step of a confirmed fast change that may still be going on */
    int held_count;
    double held, held_step;
    int64_t held_ms;
};

enum level_verdict { LEVEL_ACCEPTED, LEVEL_HELD, LEVEL_STEPPED };

/* `max_step` is for a minute, and 0 holds nothing. `needed` transmissions confirm a step. */
enum level_verdict level_offer(struct level *level, double value, int64_t time_ms, double max_step,
                               int needed);

#endif
