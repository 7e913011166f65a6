/* Every decision is logged with its reason and counted, and the latest are kept. */
#ifndef SENSORS_JOURNAL_H
#define SENSORS_JOURNAL_H

#include "base/log.h"
#include "model/reading.h"
#include "sensors/settings.h"
#include "sensors/timeline.h"

#define JOURNAL_ENTRIES 512

enum decision {
    DECISION_READINGS,
    DECISION_REPEATS,
    DECISION_STALE,
    DECISION_IGNORED,
    DECISION_NOTICED,
    DECISION_DROPPED,
    DECISION_ADMITTED,
    DECISION_WITHDRAWN,
    DECISION_RENAMED,
    DECISION_SWAPS,
    DECISION_SWAPS_UNDONE,
    DECISION_CHOICES,
    DECISION_OUT_OF_RANGE,
    DECISION_HELD,
    DECISION_CONFIRMED,
    DECISION_GLITCHES,
    DECISION_WRAPS,
    DECISION_RESETS,
    DECISION_JUMPS,
    DECISION_OFFLINE,
    DECISION_ONLINE,
    DECISION_CLEARED,
    DECISION_EVENTS,
    DECISION_CLOCK_JUMPS,
    DECISION_COUNT
};

struct journal_entry {
    int64_t wall_ms;
    char key[SENSOR_KEY_BYTES];
    char decision[16];
    char field[VALUE_KEY_BYTES]; /* empty unless it is about a value */
    double value;
    char reason[240];
};

struct journal {
    struct log *log;
    const struct timeline *timeline;
    int64_t counts[DECISION_COUNT];
    int64_t entry_count; /* ever; entry n stands at n modulo the size */
    struct journal_entry entries[JOURNAL_ENTRIES];
};

struct note {
    enum decision decision;
    const char *key;
    bool is_routine; /* as all about strangers is: logged for debugging only, and not kept */
    const char *field;
    double value;
};

void journal_note(struct journal *journal, struct note note, const char *reason, ...)
    PRINTF_LIKE(3, 4);

json_t *journal_counts(const struct journal *journal);
/* Newest first; NULL for all keys. */
json_t *journal_list(const struct journal *journal, const char *key);

#endif
