/* The likeliest header for the odds of each bit, and how sure that is. */
#ifndef SAME_GRAMMAR_H
#define SAME_GRAMMAR_H

#include "burst.h"

struct header_guess {
    char text[ALERT_HEADER_SIZE];
    double doubt; /* the chance that something else was sent, be it a header or not */
};

void grammar_guess_header(const float odds[TEXT_BITS], struct header_guess *guess);

#endif
