#include "journal.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/text.h"

#include <stdarg.h>
#include <strings.h>

static const struct {
    const char *counter, *decision;
} names[DECISION_COUNT] = {
    [DECISION_READINGS] = {"readings", "reading"},
    [DECISION_REPEATS] = {"repeats", "repeat"},
    [DECISION_STALE] = {"stale", "stale"},
    [DECISION_IGNORED] = {"ignored", "ignored"},
    [DECISION_NOTICED] = {"noticed", "noticed"},
    [DECISION_DROPPED] = {"dropped", "dropped"},
    [DECISION_ADMITTED] = {"admitted", "admitted"},
    [DECISION_WITHDRAWN] = {"withdrawn", "withdrawn"},
    [DECISION_RENAMED] = {"renamed", "renamed"},
    [DECISION_SWAPS] = {"swaps", "swap"},
    [DECISION_SWAPS_UNDONE] = {"swaps_undone", "swap_undone"},
    [DECISION_CHOICES] = {"choices", "choice"},
    [DECISION_OUT_OF_RANGE] = {"out_of_range", "out_of_range"},
    [DECISION_HELD] = {"held", "held"},
    [DECISION_CONFIRMED] = {"confirmed", "confirmed"},
    [DECISION_GLITCHES] = {"glitches", "glitch"},
    [DECISION_WRAPS] = {"wraps", "wrap"},
    [DECISION_RESETS] = {"resets", "reset"},
    [DECISION_JUMPS] = {"jumps", "jump"},
    [DECISION_OFFLINE] = {"went_offline", "offline"},
    [DECISION_ONLINE] = {"came_online", "online"},
    [DECISION_CLEARED] = {"self_cleared", "self_cleared"},
    [DECISION_EVENTS] = {"events", "event"},
    [DECISION_CLOCK_JUMPS] = {"clock_jumps", "clock_jump"},
};

void journal_note(struct journal *journal, struct note note, const char *reason, ...)
{
    journal->counts[note.decision]++;
    if (note.is_routine && (!journal->log || journal->log->level < LEVEL_DEBUG))
        return;

    struct journal_entry entry = {.value = note.value};
    char text[2 * sizeof entry.reason];
    va_list values;
    va_start(values, reason);
    vsnprintf(text, sizeof text, reason, values);
    va_end(values);
    enum log_level level = note.is_routine ? LEVEL_DEBUG : LEVEL_INFO;
    if (note.field)
        log_write(journal->log, level, "%s: %s %.10g %s", note.key, note.field, note.value, text);
    else
        log_write(journal->log, level, "%s: %s", note.key, text);
    if (note.is_routine)
        return;

    entry.wall_ms = timeline_wall_ms(journal->timeline, journal->timeline->now_ms);
    text_copy(entry.key, sizeof entry.key, note.key);
    text_copy(entry.decision, sizeof entry.decision, names[note.decision].decision);
    text_copy(entry.field, sizeof entry.field, note.field ? note.field : "");
    text_copy(entry.reason, sizeof entry.reason, text);
    journal->entries[journal->entry_count++ % JOURNAL_ENTRIES] = entry;
}

json_t *journal_counts(const struct journal *journal)
{
    json_t *counts = json_object();
    for (int decision = 0; decision < DECISION_COUNT; decision++)
        json_object_set_new(counts, names[decision].counter,
                            json_integer(journal->counts[decision]));
    return counts;
}

json_t *journal_list(const struct journal *journal, const char *key)
{
    json_t *list = json_array();
    int64_t oldest = MAX_OF(journal->entry_count - JOURNAL_ENTRIES, 0);
    for (int64_t n = journal->entry_count; n-- > oldest;) {
        const struct journal_entry *entry = &journal->entries[n % JOURNAL_ENTRIES];
        if (!entry->decision[0] || (key && strcasecmp(entry->key, key) != 0))
            continue;
        char time[TIME_TEXT_BYTES];
        time_format(entry->wall_ms, time);
        json_t *item =
            json_pack("{ss so so so}", "time", time, "key", json_of_text(entry->key), "decision",
                      json_of_text(entry->decision), "reason", json_of_text(entry->reason));
        if (entry->field[0]) {
            json_object_set_new(item, "field", json_of_text(entry->field));
            json_object_set_new(item, "value", json_of_number(entry->value));
        }
        json_array_append_new(list, item);
    }
    return list;
}
