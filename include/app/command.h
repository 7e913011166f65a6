/* A command of the program. src/app/command_NAME.c defines `NAME_command`. */
#ifndef APP_COMMAND_H
#define APP_COMMAND_H

#include "base/common.h"

enum { EXIT_USAGE = 2 }; /* wrong usage or configuration */

struct command {
    const char *name;
    const char *summary; /* one line */
    const char *help;    /* usage, options and an example; printed for --help */
    /* argv[0] is the command's name. Returns the exit status. */
    int (*run)(int argc, char **argv);
};

/* Prints the complaint and where to find help. Returns EXIT_USAGE. */
int usage_error(const char *command, const char *format, ...) PRINTF_LIKE(2, 3);

/* The complaint for the '?' or ':' that getopt_long() gives when its short options begin with ':'.
 */
int option_error(char **argv, int option);

#endif
