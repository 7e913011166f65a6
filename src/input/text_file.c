/* Recordings that are lines of text. A damaged line is skipped and named; the rest is read. */
#include "input/event_json.h"
#include "pulse_text.h"
#include "recording.h"
#include "text_lines.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define MOST_LINE_BYTES (1 << 20) /* some converters put a whole .sub on one line */
#define LEVELS_IN_BLOCK 4096
#define MOST_LINES_AT_ONCE 4096
#define MOST_WARNINGS 5
/* So many bad lines with no good one mean a file of some other kind. */
#define MOST_OPENING_BAD_LINES 100

struct text_file {
    struct input input;
    struct recording *recording;
    struct text_lines lines;
    struct level_batch batch;
    struct ook_parser ook;
    struct heard_event event;
    bool has_event, has_data;
    struct error first_problem;
    char line[MOST_LINE_BYTES];
    int32_t levels_us[LEVELS_IN_BLOCK + MOST_LINE_BYTES / 2 + 1];
};

static enum line_result parse_event(struct text_file *file, const char *line, struct error *err)
{
    enum event_kind kind = event_from_json(line, strlen(line), &file->event, err);
    file->has_event = kind == EVENT_READING || kind == EVENT_ALERT;
    return file->has_event ? LINE_DATA : kind == EVENT_BAD ? LINE_BAD : LINE_HEADER;
}

static enum line_result parse(struct text_file *file, const char *line, struct error *err)
{
    if (!line) {
        error_set(err, "it is over %d MB long", MOST_LINE_BYTES >> 20);
        return LINE_BAD;
    }
    if (!line[0] || line[0] == '#')
        return LINE_HEADER;
    if (file->recording->format == FILE_OOK)
        return ook_parse_line(&file->ook, line, &file->batch, err);
    if (file->recording->format == FILE_SUB)
        return flipper_parse_line(line, &file->batch, err);
    return parse_event(file, line, err);
}

static void note_bad_line(struct text_file *file, const struct error *problem)
{
    level_batch_break(&file->batch, 0);
    uint64_t count = ++file->input.malformed;
    if (count == 1)
        file->first_problem = *problem;
    if (count <= MOST_WARNINGS)
        log_warning(file->recording->log, "%s: %s; skipped%s", file->recording->name, problem->text,
                    count == MOST_WARNINGS ? ", as any more will be" : "");
}

static enum input_result refuse(const struct text_file *file, struct input_error *err)
{
    input_fail(err, CAUSE_BAD_DATA, "it cannot be read as .%s: %s",
               file_format_names[file->recording->format], file->first_problem.text);
    return INPUT_FAILED;
}

static bool take_block(struct text_file *file, struct input_block *block)
{
    const struct recording *recording = file->recording;
    if (file->has_event) {
        file->has_event = false;
        event_to_block(&file->event, block);
        return true;
    }
    if (!level_batch_take(&file->batch, block))
        return false;
    if (recording->frequency_hz || !block->stream.frequency_hz)
        block->stream.frequency_hz =
            recording->frequency_hz ? recording->frequency_hz : recording->named_frequency_hz;
    return true;
}

static enum input_result text_file_read(struct input *input, struct input_block *block, int wait_ms,
                                        struct input_error *err)
{
    struct text_file *file = (struct text_file *)input;
    for (size_t i = 0; i < MOST_LINES_AT_ONCE; i++) {
        char *line;
        enum input_result result = text_lines_next(&file->lines, &line, i ? 0 : wait_ms, err);
        if (result != INPUT_DATA) {
            if (result != INPUT_FAILED && take_block(file, block))
                return INPUT_DATA;
            bool is_all_bad = result == INPUT_END && input->malformed && !file->has_data;
            return is_all_bad ? refuse(file, err) : result;
        }
        struct error problem;
        enum line_result kind = parse(file, line, &problem);
        file->has_data |= kind == LINE_DATA || file->batch.block.count;
        if (kind == LINE_BAD || kind == LINE_REFUSED)
            error_prefix(&problem, "line %" PRIu64, file->lines.number);
        if (kind == LINE_REFUSED) {
            input_fail(err, CAUSE_BAD_DATA, "%s", problem.text);
            return INPUT_FAILED;
        }
        if (kind == LINE_BAD)
            note_bad_line(file, &problem);
        if (!file->has_data && input->malformed >= MOST_OPENING_BAD_LINES)
            return refuse(file, err);
        bool can_go_on =
            kind == LINE_DATA && !file->has_event && file->batch.block.count < LEVELS_IN_BLOCK;
        if (!can_go_on && take_block(file, block))
            return INPUT_DATA;
    }
    return take_block(file, block) ? INPUT_DATA : INPUT_IDLE;
}

static void text_file_close(struct input *input)
{
    free(input);
}

struct input *text_file_open(struct recording *recording, struct input_error *err)
{
    static const struct input_backend backend = {.read = text_file_read, .close = text_file_close};
    struct text_file *file = input_allocate(sizeof *file, err);
    if (!file)
        return NULL;
    file->input.backend = &backend;
    file->recording = recording;
    file->lines = (struct text_lines){&recording->source, file->line, sizeof file->line};
    file->batch = (struct level_batch){file->levels_us, COUNT_OF(file->levels_us)};
    return &file->input;
}
