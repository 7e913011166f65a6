/* Seeded random numbers, the same on every machine. For simulation, never for secrets. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

struct random {
    uint64_t state; /* any value is a good seed */
};

uint64_t random_next(struct random *random);
uint32_t random_below(struct random *random, uint32_t limit);
double random_between(struct random *random, double least, double most);
/* Mean 0, standard deviation 1. */
double random_normal(struct random *random);

#endif
