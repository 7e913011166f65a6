#include "app/command.h"
#include "app/model_list.h"
#include "base/json.h"
#include "config/flex.h"
#include "config/protocols.h"
#include "protocols/catalogue.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define GO_ON (-1)

static const char help[] =
    "Usage: radio2mqtt protocols [OPTION...] [WORD...]\n"
    "\n"
    "Lists the models and their fields. With words, only those whose name or brand has one.\n"
    "\n"
    "Options:\n"
    "      --format FORMAT   table, json or markdown (default: table on a terminal, else json)\n"
    "      --protocols FILE  add your own protocols, written in YAML; may be repeated\n"
    "      --yaml MODEL      print a model's protocol as YAML, to start your own from\n"
    "      --flex LINE       print an rtl_433 flex decoder, the line after its -X, as YAML\n"
    "\n"
    "Examples:\n"
    "  radio2mqtt protocols ecowitt\n"
    "  radio2mqtt protocols --yaml Digitech-XC0324 > mine.yaml\n"
    "  radio2mqtt protocols --flex 'n=bell,m=OOK_PWM,s=400,l=1200,r=9000,bits=25'\n";

enum list_format { LIST_TABLE, LIST_JSON, LIST_MARKDOWN };

struct job {
    struct decoder_settings settings;
    struct protocol_set own;
    enum list_format format;
    const char *yaml_model, *flex_line;
};

static int complain(int status, const char *text)
{
    fprintf(stderr, "radio2mqtt protocols: %s\n", text);
    return status;
}

static int print_flex(const char *line)
{
    struct flex_conversion conversion;
    struct error err;
    if (!flex_convert(line, &conversion, &err))
        return complain(EXIT_USAGE, err.text);
    for (char *next, *note = strtok_r(conversion.notes, "\n", &next); note;
         note = strtok_r(NULL, "\n", &next))
        printf("# %s\n", note);
    puts("protocols:");
    protocol_print(stdout, &conversion.draft.protocol);
    return EXIT_SUCCESS;
}

static int print_yaml(const struct decoder_settings *settings, const char *model)
{
    struct error err;
    if (!catalogue_require(settings, model, &err))
        return complain(EXIT_USAGE, err.text);
    const struct protocol *protocol;
    size_t printed = 0;
    for (size_t i = 0; (protocol = decoder_settings_protocol(settings, i)); i++) {
        if (!protocol_has_model(protocol, model) || !protocol_is_table(protocol))
            continue;
        fputs(printed++ ? "" : "protocols:\n", stdout);
        protocol_print(stdout, protocol);
    }
    error_set(&err, "the protocol of %s is partly written in C, so it has no YAML form", model);
    return printed ? EXIT_SUCCESS : complain(EXIT_FAILURE, err.text);
}

static bool mentions(const json_t *entry, const char *word)
{
    const json_t *brands = json_object_get(entry, "sold_as");
    for (size_t i = 0; i < json_array_size(brands); i++)
        if (strcasestr(json_string_value(json_array_get(brands, i)), word))
            return true;
    return strcasestr(json_string_value(json_object_get(entry, "model")), word) != NULL;
}

static int print_list(const struct job *job, char **words, int word_count)
{
    json_t *models = model_list_new(&job->settings);
    for (size_t i = json_array_size(models); word_count && i-- > 0;) {
        bool is_wanted = false;
        for (int j = 0; j < word_count; j++)
            is_wanted |= mentions(json_array_get(models, i), words[j]);
        if (!is_wanted)
            json_array_remove(models, i);
    }
    size_t count = json_array_size(models);
    if (count && job->format == LIST_TABLE)
        model_list_print_table(stdout, models);
    if (count && job->format == LIST_MARKDOWN)
        model_list_print_page(stdout, models);
    for (size_t i = 0; i < count && job->format == LIST_JSON; i++) {
        json_dumpf(json_array_get(models, i), stdout, JSON_LINE);
        putchar('\n');
    }
    json_decref(models);
    return count
               ? EXIT_SUCCESS
               : complain(
                     EXIT_FAILURE,
                     "no model has such a name or brand; 'radio2mqtt analyze' works out new ones");
}

static int read_option(struct job *job, int option, char **argv)
{
    static const char *const formats[] = {"table", "json", "markdown"};
    struct error err;
    switch (option) {
    case 'F':
        for (size_t i = 0; i < COUNT_OF(formats); i++) {
            job->format = (enum list_format)i;
            if (strcasecmp(optarg, formats[i]) == 0)
                return GO_ON;
        }
        return usage_error("protocols", "--format takes table, json or markdown, not '%s'", optarg);
    case 'p':
        return protocol_set_load(&job->own, optarg, &err) ? GO_ON : complain(EXIT_USAGE, err.text);
    case 'y':
        job->yaml_model = optarg;
        return GO_ON;
    case 'X':
        job->flex_line = optarg;
        return GO_ON;
    default:
        return option_error(argv, option);
    }
}

static int run(int argc, char **argv)
{
    static const struct option options[] = {{"format", required_argument, NULL, 'F'},
                                            {"protocols", required_argument, NULL, 'p'},
                                            {"yaml", required_argument, NULL, 'y'},
                                            {"flex", required_argument, NULL, 'X'},
                                            {0}};
    struct job job = {catalogue_settings(),
                      .format = isatty(STDOUT_FILENO) ? LIST_TABLE : LIST_JSON};
    int status = GO_ON;
    for (int option;
         status == GO_ON && (option = getopt_long(argc, argv, ":", options, NULL)) != -1;)
        status = read_option(&job, option, argv);
    job.settings.user = job.own.family;
    if (status == GO_ON && (job.yaml_model != NULL) + (job.flex_line != NULL) + (optind < argc) > 1)
        status = usage_error("protocols", "give only one of --yaml, --flex and words to look for");
    if (status == GO_ON)
        status = job.flex_line    ? print_flex(job.flex_line)
                 : job.yaml_model ? print_yaml(&job.settings, job.yaml_model)
                                  : print_list(&job, argv + optind, argc - optind);
    protocol_set_free(&job.own);
    return status;
}

const struct command protocols_command = {"protocols", "List the models and their fields", help,
                                          run};
