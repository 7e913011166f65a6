/* Turns odds into marks and gaps, by where they change sign. */
#ifndef RADIO_EDGES_H
#define RADIO_EDGES_H

#include "envelope.h"
#include "model/pulses.h"

#define PULSES_MOST 8192

/* Positions in points: a rise, a fall, a rise and so on, ending with a fall. */
struct edges {
    size_t count;
    float at[2 * PULSES_MOST];
};

/* Runs shorter than `least_us` are taken for noise. */
void edges_find(const struct odds *odds, float least_us, struct edges *edges);

/* Each sureness is the least that the odds give within the run, away from its edges. The last gap
 * reaches to the end of the odds. Returns the count of pulses. */
size_t edges_to_pulses(const struct edges *edges, const struct odds *odds, struct pulse *pulses);

/* Of the silence just before the first edge: a mark that was missed leaves it in doubt. */
float edges_opening_sureness(const struct edges *edges, const struct odds *odds);

#endif
