/* Where the states and events of sensors go. src/output/NAME.c defines one kind. */
#ifndef OUTPUT_OUTPUT_H
#define OUTPUT_OUTPUT_H

#include "sensors/update.h"

/* The first member of each kind's own struct. The gateway's loop makes every call, so `take` never
 * waits for a disk or a network, except in a replay, where it drops nothing. */
struct output {
    void (*take)(struct output *output, const struct update *update);
    /* A new object for bridge/status. It always has `type`, `dropped` and `error` (null while all
     * is well); an error makes the gateway's health say so. */
    json_t *(*status)(struct output *output);
    /* Writes what is queued, within a few seconds, and frees the output. */
    void (*close)(struct output *output);
    bool wants_readings; /* UPDATE_READING */
};

#endif
