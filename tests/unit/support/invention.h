/* Invents sensors at random, and holds the workbench to them. The benchmark uses this too. */
#ifndef SUPPORT_INVENTION_H
#define SUPPORT_INVENTION_H

#include "base/common.h"

#include <stdio.h>

#define INVENTION_CAPTURES 40
#define INVENTION_UNSEEN 20

struct invention_result {
    bool found_check;      /* of the same width, or none where there is none */
    unsigned right, wrong; /* of the unseen captures */
    double analysis_s;     /* processor time, from samples or pulses to the protocol */
};

/* Gives the workbench captures with their values, one of them misread and one damaged, then reads
 * unseen ones with the YAML that it writes. Tells `log`, if not NULL, about a failure. */
struct invention_result invention_try(uint64_t seed, bool is_over_the_air, FILE *log);

#endif
