/* Prints the doctor's steps as they are made, and at the end names the first that failed. */
#ifndef APP_CHECKUP_H
#define APP_CHECKUP_H

#include "app/diagnosis.h"

#include <stdio.h>

/* Set the first two members, and leave the rest zero. */
struct checkup {
    FILE *stream;
    bool is_json; /* a line of JSON for each step, and no verdict */
    size_t failures, warnings;
    char first_failure[160];
};

/* `input` is the name of the input that the step is about, or NULL. */
void checkup_add(struct checkup *checkup, const char *input, const struct diagnosis_step *step);
void checkup_add_all(struct checkup *checkup, const char *input, const struct diagnosis *diagnosis);

/* Returns whether no step failed. */
bool checkup_finish(const struct checkup *checkup);

#endif
