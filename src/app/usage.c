#include "app/command.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

int usage_error(const char *command, const char *format, ...)
{
    char text[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    fprintf(stderr, "radio2mqtt %s: %s\nTry 'radio2mqtt %s --help'.\n", command, text, command);
    return EXIT_USAGE;
}

int option_error(char **argv, int option)
{
    const char *word = argv[optind - 1];
    if (option == ':')
        return usage_error(argv[0], "%s needs a value", word);
    if (optopt && strncmp(word, "--", 2) != 0)
        return usage_error(argv[0], "there is no option -%c", optopt);
    return usage_error(argv[0], "there is no option %s", word);
}
