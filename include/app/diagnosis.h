/* Judges an input from its status, stage by stage. The doctor and the page both show the result. */
#ifndef APP_DIAGNOSIS_H
#define APP_DIAGNOSIS_H

#include "base/common.h"

#include <jansson.h>

#define DIAGNOSIS_MOST_STEPS 5

enum step_outcome { STEP_OK, STEP_WARNING, STEP_FAILED };

struct diagnosis_step {
    const char *stage; /* such as "noise" */
    enum step_outcome outcome;
    char finding[32]; /* a lasting name for the trouble, such as "no_antenna"; empty if none */
    char text[640];   /* a sentence on what was seen */
    char cure[640];   /* empty if there is nothing to do */
};

/* The steps end with the first that fails. */
struct diagnosis {
    struct diagnosis_step steps[DIAGNOSIS_MOST_STEPS];
    size_t count;
};

/* `status` is an input's, with `on_air` added if it listens for weather alerts. */
void diagnose_input(const json_t *status, struct diagnosis *diagnosis);

/* The step that failed, or else the first warning, or else NULL. */
const struct diagnosis_step *diagnosis_trouble(const struct diagnosis *diagnosis);

/* A step that passed, and the same step with a trouble. */
struct diagnosis_step diagnosis_step(const char *stage, const char *format, ...) PRINTF_LIKE(2, 3);
struct diagnosis_step diagnosis_troubled(struct diagnosis_step step, enum step_outcome outcome,
                                         const char *finding, const char *cure);

/* A failed step from one of our errors, which say "what is wrong; the cure". */
struct diagnosis_step diagnosis_step_of_error(const char *stage, const char *finding,
                                              const char *error);

/* Gives a message a capital and a full stop. */
void diagnosis_make_sentence(char *text, size_t size);

#endif
