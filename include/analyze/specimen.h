/* What the workbench is given: the bursts of some recordings of one sensor. */
#ifndef ANALYZE_SPECIMEN_H
#define ANALYZE_SPECIMEN_H

#include "base/common.h"
#include "model/pulses.h"

#define CAPTURES_MOST 1000
#define SPECIMEN_BURSTS 64     /* later ones are left out */
#define SPECIMEN_PULSES 20000u /* of all its bursts together */

/* One capture. Begins zeroed, but for its name, which it does not own. */
struct specimen {
    const char *name;
    struct pulse_train bursts[SPECIMEN_BURSTS];
    size_t burst_count, pulse_count;
    bool is_cut; /* there was more than it can hold */
};

/* Copies the train. */
void specimen_add(struct specimen *specimen, const struct pulse_train *train);
/* The same, with marks and gaps exchanged. */
void specimen_add_inverted(struct specimen *specimen, const struct pulse_train *train);
void specimen_clear(struct specimen *specimen);

/* How far a finding can be relied on. */
enum sureness { SURENESS_GUESS, SURENESS_LIKELY, SURENESS_CERTAIN };

/* From the bits of evidence that are left once every rival explanation has been paid for. */
static inline enum sureness sureness_of_margin(double margin_bits)
{
    return margin_bits >= 24   ? SURENESS_CERTAIN
           : margin_bits >= 10 ? SURENESS_LIKELY
                               : SURENESS_GUESS;
}

#endif
