/* Tries every protocol on a train, and keeps the frames that the evidence supports. */
#ifndef DECODE_SEARCH_H
#define DECODE_SEARCH_H

#include "decode/decoder.h"
#include "decode/findings.h"

struct search;

struct search *search_new(const struct decoder_settings *settings); /* NULL if there is no memory */
void search_free(struct search *search);                            /* accepts NULL */

/* Adds to the findings, with `handicap` taken off each score. Returns the furthest rejection, or
 * VERDICT_ACCEPTED if there was none. */
enum verdict search_train(struct search *search, const struct pulse_train *train, float handicap,
                          struct findings *findings);

#endif
