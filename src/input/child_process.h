/* A program whose output we read. */
#ifndef INPUT_CHILD_PROCESS_H
#define INPUT_CHILD_PROCESS_H

#include "input/input.h"

#include <sys/types.h>

struct child_process {
    pid_t id;
    int output, messages; /* its standard output and error; reading them never blocks */
};

/* `command` is the program and its arguments, then NULL. */
bool child_start(struct child_process *child, const char *const *command, struct input_error *err);

/* Ends it, and whatever it has started: first by asking, and after a second by force. Returns its
 * status as wait() gives it. A second call does nothing. */
int child_stop(struct child_process *child);

#endif
