#include "app/command.h"
#include "base/text.h"
#include "version.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ENTRY(name) extern const struct command name##_command;
#include "commands.inc"
#undef ENTRY

static const struct command *const commands[] = {
#define ENTRY(name) &name##_command,
#include "commands.inc"
#undef ENTRY
    NULL,
};

static void print_usage(FILE *stream)
{
    fputs("radio2mqtt hears radio sensors and weather alerts, and publishes them over MQTT.\n\n"
          "Usage: radio2mqtt COMMAND [OPTION...]\n\nCommands:\n",
          stream);
    for (size_t i = 0; commands[i]; i++)
        fprintf(stream, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nEach command has --help; --version gives the version.\n\n"
          "Example:\n  radio2mqtt run -c radio2mqtt.yaml\n",
          stream);
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int start_command(const struct command *command, int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (is_help(argv[i])) {
            fputs(command->help, stdout);
            return EXIT_SUCCESS;
        }
    return command->run(argc, argv);
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    if (is_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        puts("radio2mqtt " RADIO2MQTT_VERSION);
        return EXIT_SUCCESS;
    }
    const char *names[COUNT_OF(commands)] = {0};
    size_t count = 0;
    for (; commands[count]; count++) {
        if (strcmp(argv[1], commands[count]->name) == 0)
            return start_command(commands[count], argc - 1, argv + 1);
        names[count] = commands[count]->name;
    }
    const char *nearest = text_nearest(argv[1], names, count);
    fprintf(stderr, "radio2mqtt: there is no command '%s'", argv[1]);
    if (nearest)
        fprintf(stderr, "; did you mean '%s'?", nearest);
    fputs("\nTry 'radio2mqtt --help'.\n", stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    int status = dispatch(argc, argv);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_SUCCESS) {
        perror("radio2mqtt: cannot write to standard output");
        return EXIT_FAILURE;
    }
    return status;
}
