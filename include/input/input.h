/* A source of samples, sound, pulses or readings. Every backend sits behind these four calls.
 *
 * One thread uses an input. A backend neither reopens itself nor watches for a stall: it reports
 * failure or says that nothing came, and its caller closes it and opens it again. */
#ifndef INPUT_INPUT_H
#define INPUT_INPUT_H

#include "base/error.h"
#include "base/log.h"
#include "input/settings.h"
#include "model/pulses.h"
#include "model/samples.h"

/* Why an input does not work. Their names are part of the public status. */
enum input_cause {
    CAUSE_NONE,
    CAUSE_ABSENT,        /* no such device or file */
    CAUSE_NOT_PASSED_IN, /* the machine has it, but this container was not given it */
    CAUSE_BUSY,          /* another program holds it */
    CAUSE_DVB_DRIVER,    /* the kernel's television driver holds it */
    CAUSE_PERMISSION,
    CAUSE_V4_LIBRARY, /* a Blog V4, and a librtlsdr that would mistune it */
    CAUSE_SETTINGS,   /* it refuses what the configuration asks */
    CAUSE_UNREACHABLE,
    CAUSE_STALLED,  /* it is open, but nothing comes */
    CAUSE_LOST,     /* it worked, then went away */
    CAUSE_BAD_DATA, /* what comes is not what it should be */
    CAUSE_SYSTEM,   /* no memory, a read error, and the like */
};

struct input_error {
    enum input_cause cause;
    struct error error; /* what is wrong and the cure, without the input's name */
};

enum block_kind {
    BLOCK_SAMPLES, /* complex samples, as `stream` describes */
    BLOCK_AUDIO,   /* floats from -1 to 1, one channel, at `stream.rate_hz` */
    /* int32_t microseconds: a mark if positive, a gap if negative; like signs add up. At a 0, edges
     * were lost. */
    BLOCK_LEVELS,
    BLOCK_READINGS, /* struct reading */
    /* The characters of a SAME header that somebody else heard, with its NUL. An empty one says
     * that they hear a station. */
    BLOCK_ALERT,
};

struct input_block {
    enum block_kind kind;
    const void *data; /* the input's own, valid until its next call */
    size_t count;
    struct sample_stream stream; /* the frequency applies to levels too */
    enum modulation modulation;  /* of levels */
    /* What came before does not join this: data was lost, or the tuning changed. */
    bool follows_break;
    bool is_silence;  /* it only tells that time has passed, and is no sign of life */
    int64_t break_us; /* how long the break was, where that is known */
    int64_t time_ms;  /* of the block's start, where a recording tells it; else 0 */
};

enum input_result {
    INPUT_DATA,
    INPUT_IDLE, /* nothing came in time */
    INPUT_END,  /* a recording is over */
    INPUT_FAILED,
};

/* A backend's own struct begins with this one, and keeps it up to date. */
struct input {
    const struct input_backend *backend;
    char description[256];    /* what was found, such as "Realtek RTL2838UHIDIR, serial 00000001" */
    int64_t stall_ms;         /* so long without a block means a stall; 0 if silence is normal */
    const char *stall_advice; /* what to do about one; may be NULL */
    const char *awaited;      /* what may be a minute in coming after it opens; else NULL */
    double gain_db;           /* the tuner's step nearest to what was asked */
    uint64_t lost;            /* samples, edges or messages that never reached us */
    uint64_t malformed;       /* lines or messages that were skipped */
    double progress;          /* of a recording of known length, from 0 to 1 */
    /* For a backend that reopening would not help: it is not yet known to work, or it knows what is
     * wrong and goes on trying. */
    bool is_starting;
    struct input_error trouble;
};

struct input_backend {
    /* Fills `backend` in the result. `settings` and `log` outlast the input. */
    struct input *(*open)(const struct input_settings *settings, struct log *log,
                          struct input_error *err);
    /* Gets a zeroed block. Returns within about `wait_ms`, except from a regular file. */
    enum input_result (*read)(struct input *input, struct input_block *block, int wait_ms,
                              struct input_error *err);
    /* NULL where there is nothing to tune. Blocks of the old frequency do not follow. */
    bool (*tune)(struct input *input, const struct tuning *tuning, struct input_error *err);
    void (*close)(struct input *input);
};

struct input *input_open(const struct input_settings *settings, struct log *log,
                         struct input_error *err);
/* A recording that is held in memory, and is copied; `settings->path` only names it. */
struct input *input_open_memory(const struct input_settings *settings, const void *bytes,
                                size_t size, struct log *log, struct input_error *err);
enum input_result input_read(struct input *input, struct input_block *block, int wait_ms,
                             struct input_error *err);
bool input_tune(struct input *input, const struct tuning *tuning, struct input_error *err);
void input_close(struct input *input); /* accepts NULL */

bool input_type_can_tune(enum input_type type);

/* Of one of the `count` items in a block. */
size_t input_block_item_bytes(const struct input_block *block);

/* Whether it holds samples, sound or levels. */
bool input_block_is_stream(const struct input_block *block);
/* How long the samples, sound or levels of a block last. */
int64_t input_block_duration_us(const struct input_block *block);

/* Returns false, as error_set() does. */
bool input_fail(struct input_error *err, enum input_cause cause, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Zeroed memory for free(), or NULL with `err` filled. */
void *input_allocate(size_t bytes, struct input_error *err);
/* The cause that an errno from opening a device or file stands for. */
enum input_cause input_cause_of_errno(int number);
/* Such as "not_passed_in". */
const char *input_cause_name(enum input_cause cause);

#endif
