/* Sound from a program such as rtl_fm: mono, signed 16-bit, little-endian. */
#include "backends.h"
#include "base/text.h"
#include "child_process.h"
#include "sample_file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define USUAL_RATE_HZ 24000 /* rtl_fm's */
#define STALL_MS 30000
#define MOST_MESSAGE_READS 16 /* at a time: a chatterer must not keep us from its sound */

struct command {
    struct input input;
    struct log *log;
    struct child_process child;
    struct byte_source source;
    struct input *reader;
    char line[200], last_line[200]; /* of its standard error, which explains a failure */
};

static void close_command(struct input *input)
{
    struct command *command = (struct command *)input;
    input_close(command->reader);
    child_stop(&command->child);
    free(command);
}

static struct input *open_command(const struct input_settings *settings, struct log *log,
                                  struct input_error *err)
{
    struct command *command = calloc(1, sizeof *command);
    if (!command) {
        input_fail(err, CAUSE_SYSTEM, "no memory for a command");
        return NULL;
    }
    command->log = log;
    command->input = (struct input){
        .backend = &audio_command_backend,
        .stall_ms = STALL_MS,
        .description = "the command",
        .stall_advice = "it must write sound without a pause, so turn any squelch off"};
    if (child_start(&command->child, settings->command, err)) {
        byte_source_init(&command->source, command->child.output);
        struct sample_layout layout = {.encoding = {NUMBER_SIGNED, 2},
                                       .sound_channels = 1,
                                       .rate_hz =
                                           settings->rate_hz ? settings->rate_hz : USUAL_RATE_HZ,
                                       .end_position = INT64_MAX,
                                       .segments = &(struct sample_segment){0},
                                       .segment_count = 1};
        command->reader = sample_file_open(&command->source, &layout, err);
    }
    if (command->reader)
        return &command->input;
    close_command(&command->input);
    return NULL;
}

static void read_messages(struct command *command)
{
    char bytes[4096];
    ssize_t count;
    for (int reads = 0; reads < MOST_MESSAGE_READS &&
                        (count = read(command->child.messages, bytes, sizeof bytes)) > 0;
         reads++) {
        for (const char *c = bytes; c < bytes + count; c++) {
            size_t length = strlen(command->line);
            if (*c != '\n' && *c != '\r' && length + 1 < sizeof command->line) {
                command->line[length] = *c;
                command->line[length + 1] = '\0';
            } else if (length) {
                log_debug(command->log, "the command says: %s", command->line);
                text_copy(command->last_line, sizeof command->last_line, command->line);
                command->line[0] = '\0';
            }
        }
    }
}

static enum input_result read_command(struct input *input, struct input_block *block, int wait_ms,
                                      struct input_error *err)
{
    struct command *command = (struct command *)input;
    enum input_result result = input_read(command->reader, block, wait_ms, err);
    read_messages(command);
    if (result != INPUT_END)
        return result;
    int status = child_stop(&command->child);
    const char *said = command->line[0] ? command->line : command->last_line;
    input_fail(err, CAUSE_LOST, "the command ended %s %d%s%s",
               WIFSIGNALED(status) ? "by signal" : "with status",
               WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status),
               said[0] ? ", after saying: " : "", said);
    return INPUT_FAILED;
}

const struct input_backend audio_command_backend = {
    .open = open_command, .read = read_command, .close = close_command};
