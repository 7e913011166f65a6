/* A board on a serial port. It finds the baud rate and the dialect by listening. */
#include "backends.h"
#include "base/clock.h"
#include "base/text.h"
#include "input/dialect.h"
#include "serial_port.h"
#include "text_lines.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Opening resets an Arduino, whose bootloader takes what is sent in the next two seconds. */
#define BOOT_MS 2500
#define ASK_EVERY_MS 30000
#define FIRST_QUESTIONS "\nV\n10;VERSION;\r\n"
#define UNKNOWN_STALL_MS 150000
/* Stray bytes at a reset are fewer than this. A board that was understood gets more patience. */
#define RUBBISH_CHARACTERS 6
#define RUBBISH_CHARACTERS_WHEN_KNOWN 400
#define RUBBISH_MS 300
#define STRANGE_LINES 10
/* Longer than the next part of a burst takes to arrive. */
#define SILENCE_AFTER_MS 150
#define GATHER_MS 20

static const int usual_bauds[] = {115200, 57600, 500000, 9600};

static const struct board {
    const char *title;
    int baud;
    int64_t stall_ms;
    const char *greeting; /* sent once it is recognised, and not stored by the board */
    const char *question; /* that makes it answer */
    bool sends_packets;   /* and tells nothing of the time between them */
} boards[] = {
    [DIALECT_AUTO] = {"a board", 115200, UNKNOWN_STALL_MS, NULL, FIRST_QUESTIONS},
    [DIALECT_RADIO2MQTT] = {"the radio2mqtt firmware", 500000, 5000},
    [DIALECT_ARDUINO_WEATHER_OS] = {"ArduinoWeatherOS", 115200, UNKNOWN_STALL_MS},
    /* RFUDEBUG shows the pulses that RFLink cannot read itself. */
    [DIALECT_RFLINK] = {"RFLink", 57600, UNKNOWN_STALL_MS, "10;RFUDEBUG=ON;\r\n", "10;PING;\r\n",
                        true},
    [DIALECT_SIGNALDUINO] = {"SIGNALduino", 57600, UNKNOWN_STALL_MS, NULL, "V\n", true},
};

struct serial_input {
    struct input input;
    const struct input_settings *settings;
    struct log *log;
    enum serial_dialect dialect; /* DIALECT_AUTO until a line is understood */
    int baud;
    unsigned bauds_tried, strange_lines;
    int64_t rubbish_since_ms, next_question_ms, accounted_ms;
    const char *advised;
    struct dialect_output output;
    struct level_batch batch;
    struct text_lines lines;
    char line[DIALECT_MOST_LINE_BYTES];
    int32_t levels_us[2 * DIALECT_MOST_LEVELS + 16];
    struct byte_source source;
};

static void say(struct serial_input *serial, const char *text)
{
    /* A port that takes nothing shows as a failure of the next read. */
    if (text && write(serial->source.descriptor, text, strlen(text)) < 0)
        log_debug(serial->log, "input \"%s\": cannot write to the port", serial->settings->name);
}

static void adopt(struct serial_input *serial, enum serial_dialect dialect)
{
    struct input *input = &serial->input;
    serial->dialect = dialect;
    snprintf(input->description, sizeof input->description, "%s at %d baud on %s",
             boards[dialect].title, serial->baud, serial->settings->device);
    input->stall_ms = boards[dialect].stall_ms;
    say(serial, boards[dialect].greeting);
}

static void note_strange_line(struct serial_input *serial, const char *line)
{
    const struct input_settings *settings = serial->settings;
    struct input *input = &serial->input;
    input->malformed++;
    log_debug(serial->log, "input \"%s\": skipped: %.200s", settings->name, line ? line : "");
    if (!line)
        input_fail(&input->trouble, CAUSE_BAD_DATA,
                   "%s sends a line with no end; check the baud rate and the board's firmware",
                   settings->device);
    else if (++serial->strange_lines == STRANGE_LINES && !serial->rubbish_since_ms)
        input_fail(&input->trouble, CAUSE_BAD_DATA,
                   "%s sends lines that are not of %s, such as \"%.60s\"; check the port, the "
                   "dialect and the board's firmware",
                   settings->device,
                   settings->dialect == DIALECT_AUTO ? "a known dialect"
                                                     : boards[settings->dialect].title,
                   line);
}

/* Tells the decoder how long nothing has been heard. */
static void account_for_silence(struct serial_input *serial, int64_t now_ms)
{
    if (boards[serial->dialect].sends_packets &&
        now_ms - serial->accounted_ms >= SILENCE_AFTER_MS) {
        level_batch_add(&serial->batch, (serial->accounted_ms - now_ms) * 1000);
        serial->accounted_ms = now_ms;
    }
}

/* Returns whether the line was understood. */
static bool take_line(struct serial_input *serial, const char *line)
{
    struct dialect_output *output = &serial->output;
    if (line && !line[0])
        return false;
    size_t level_count = serial->batch.block.count;
    output->reply = output->advice = NULL;
    enum serial_dialect dialect =
        line ? dialect_parse(serial->settings->dialect, line, output) : DIALECT_AUTO;
    if (output->advice && output->advice != serial->advised) {
        log_warning(serial->log, "input \"%s\": %s", serial->settings->name, output->advice);
        say(serial, output->reply);
        serial->advised = output->advice;
    }
    if (dialect == DIALECT_AUTO) {
        note_strange_line(serial, line);
        return false;
    }
    if (dialect != serial->dialect)
        adopt(serial, dialect);
    if (serial->batch.block.count > level_count)
        serial->accounted_ms = clock_steady_ms();
    serial->input.lost = output->lost;
    serial->input.trouble.cause = CAUSE_NONE;
    serial->lines.odd_count = serial->strange_lines = serial->bauds_tried = 0;
    serial->rubbish_since_ms = 0;
    return true;
}

static void try_next_baud(struct serial_input *serial, int64_t now_ms)
{
    size_t at = 0;
    while (at < COUNT_OF(usual_bauds) && usual_bauds[at] != serial->baud)
        at++;
    serial->baud = usual_bauds[(at + 1) % COUNT_OF(usual_bauds)];
    serial_port_set_baud(serial->source.descriptor, serial->baud);
    adopt(serial, DIALECT_AUTO);
    serial->next_question_ms = now_ms;
}

/* Bytes that are no text are what a wrong baud rate gives. */
static void watch_for_rubbish(struct serial_input *serial, int64_t now_ms)
{
    const struct input_settings *settings = serial->settings;
    bool is_known = serial->dialect != DIALECT_AUTO;
    if (serial->lines.odd_count < (is_known ? RUBBISH_CHARACTERS_WHEN_KNOWN : RUBBISH_CHARACTERS))
        return;
    if (!serial->rubbish_since_ms)
        serial->rubbish_since_ms = now_ms;
    if (now_ms - serial->rubbish_since_ms < RUBBISH_MS)
        return;
    serial->lines.odd_count = serial->lines.length = serial->strange_lines = 0;
    serial->lines.is_skipping = false;
    serial->rubbish_since_ms = 0;
    if (settings->baud) {
        input_fail(&serial->input.trouble, CAUSE_BAD_DATA,
                   "%s sends rubbish at %d baud, so the baud rate is probably wrong; leave out "
                   "baud: to have it found",
                   settings->device, serial->baud);
        return;
    }
    log_write(serial->log, serial->bauds_tried ? LEVEL_DEBUG : LEVEL_INFO,
              "input \"%s\": rubbish at %d baud; trying other baud rates", settings->name,
              serial->baud);
    try_next_baud(serial, now_ms);
    if (++serial->bauds_tried == COUNT_OF(usual_bauds))
        input_fail(&serial->input.trouble, CAUSE_BAD_DATA,
                   "%s sends rubbish at every usual baud rate; set baud: to the board's, and check "
                   "that this is the right port",
                   settings->device);
}

static void ask_if_due(struct serial_input *serial, int64_t now_ms)
{
    if (now_ms < serial->next_question_ms)
        return;
    serial->next_question_ms = now_ms + ASK_EVERY_MS;
    say(serial, boards[serial->dialect ? serial->dialect : serial->settings->dialect].question);
}

/* Gathers the lines that come within a moment of the first, so that a stream makes few blocks. */
static enum input_result take_lines(struct serial_input *serial, int wait_ms, bool *is_alive,
                                    struct input_error *err)
{
    int64_t until_ms = clock_steady_ms() + wait_ms;
    while (!serial->output.has_reading && serial->batch.block.count < DIALECT_MOST_LEVELS) {
        char *line;
        int64_t left_ms = until_ms - clock_steady_ms();
        if (left_ms <= 0 && *is_alive)
            break;
        enum input_result result =
            text_lines_next(&serial->lines, &line, (int)MAX_OF(left_ms, 0), err);
        /* What unplugging cut short is no line. */
        if (result == INPUT_FAILED || serial->source.is_exhausted)
            return INPUT_FAILED;
        if (result == INPUT_DATA && take_line(serial, line) && !*is_alive) {
            *is_alive = true;
            until_ms = MIN_OF(until_ms, clock_steady_ms() + GATHER_MS);
        }
        if (left_ms <= 0)
            break;
    }
    return INPUT_DATA;
}

static enum input_result serial_read(struct input *input, struct input_block *block, int wait_ms,
                                     struct input_error *err)
{
    struct serial_input *serial = (struct serial_input *)input;
    bool is_alive = serial->output.has_reading;
    if (take_lines(serial, wait_ms, &is_alive, err) == INPUT_FAILED && !is_alive) {
        input_fail(err, CAUSE_LOST, "%s went away; it is opened again when it returns",
                   serial->settings->device);
        return INPUT_FAILED;
    }
    int64_t now_ms = clock_steady_ms();
    watch_for_rubbish(serial, now_ms);
    ask_if_due(serial, now_ms);
    if (serial->output.has_reading && !serial->batch.block.count) {
        serial->output.has_reading = false;
        *block = (struct input_block){BLOCK_READINGS, &serial->output.reading, 1};
        return INPUT_DATA;
    }
    account_for_silence(serial, now_ms);
    if (level_batch_take(&serial->batch, block))
        block->is_silence = !is_alive;
    else if (is_alive)
        block->kind = BLOCK_READINGS; /* none, but the board has answered */
    else
        return INPUT_IDLE;
    return INPUT_DATA;
}

static struct input *serial_open(const struct input_settings *settings, struct log *log,
                                 struct input_error *err)
{
    int baud = settings->baud ? settings->baud : boards[settings->dialect].baud;
    struct serial_input *serial = input_allocate(sizeof *serial, err);
    int descriptor = serial ? serial_port_open(settings->device, baud, err) : -1;
    if (descriptor < 0) {
        free(serial);
        return NULL;
    }
    serial->input.backend = &serial_backend;
    serial->input.stall_advice = "check the port, and that the board has its firmware";
    serial->input.awaited = "its first line";
    serial->settings = settings;
    serial->log = log;
    serial->baud = baud;
    serial->accounted_ms = clock_steady_ms();
    serial->next_question_ms = serial->accounted_ms + BOOT_MS;
    byte_source_init(&serial->source, descriptor);
    serial->lines =
        (struct text_lines){&serial->source, serial->line, sizeof serial->line, ENCODING_BYTES};
    serial->batch = (struct level_batch){serial->levels_us,
                                         COUNT_OF(serial->levels_us),
                                         {.stream.frequency_hz = settings->tuning.frequency_hz}};
    serial->output.batch = &serial->batch;
    adopt(serial, DIALECT_AUTO);
    return &serial->input;
}

static void serial_close(struct input *input)
{
    close(((struct serial_input *)input)->source.descriptor);
    free(input);
}

const struct input_backend serial_backend = {
    .open = serial_open, .read = serial_read, .close = serial_close};
