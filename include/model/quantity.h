/* The one table of what sensors measure. A key that it lacks is passed on as a plain value. */
#ifndef MODEL_QUANTITY_H
#define MODEL_QUANTITY_H

#include <stddef.h>

struct quantity {
    const char *key;
    const char *unit;
    double min, max; /* what is physically plausible */
};

/* NULL if the key is unknown. */
const struct quantity *quantity_find(const char *key);

#endif
