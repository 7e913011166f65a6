/* Finds the bits that hold a known value, and how they hold it. */
#ifndef ANALYZE_FIELD_SEARCH_H
#define ANALYZE_FIELD_SEARCH_H

#include "analyze/specimen.h"
#include "decode/protocol.h"

struct observation {
    const struct bits *frame;
    double value; /* in the key's unit */
};

struct field_question {
    const char *key;
    double resolution; /* of the display, in the key's unit */
    const struct observation *observations;
    size_t count;
    const struct bits *taken; /* a 1 for each bit that is known to be something else */
};

struct found_field {
    struct field field; /* of no width if none was found */
    size_t agreeing, observed;
    double margin_bits;
    double cost; /* how far-fetched its form is, in bits */
};

/* A few wrong values do no harm. */
struct found_field field_search(const struct field_question *question);

/* Whether the field gives the observed value, as nearly as the display can show. */
bool field_agrees(const struct field *field, double resolution,
                  const struct observation *observation);
/* Sets a 1 for each bit that the field reads. */
void field_mark(const struct field *field, struct bits *taken);

#endif
