#include "decode/merger.h"

#include <string.h>

/* Frames with different fields join only if they are of one burst. */
#define BURST_GAP_US 600000
/* Longer than any sensor's transmission. One that never pauses must still be reported. */
#define HELD_MOST_US 5000000

/* A frame that lacks an id or channel may still be this sensor's. */
static bool is_same_sensor(const struct reading *a, const struct reading *b)
{
    static const char *const keys[] = {"id", "channel"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const struct value *mine = reading_find(a, keys[i]), *theirs = reading_find(b, keys[i]);
        if (mine && theirs && !value_equal(mine, theirs))
            return false;
    }
    return strcmp(a->model, b->model) == 0;
}

enum likeness { DISAGREES, ADDS_FIELDS, IS_COPY };

static enum likeness likeness_of(const struct reading *heard, const struct reading *held)
{
    enum likeness likeness = IS_COPY;
    for (size_t i = 0; i < heard->value_count; i++) {
        const struct value *value = &heard->values[i], *known = reading_find(held, value->key);
        if (!known)
            likeness = ADDS_FIELDS;
        else if (!value->is_sequence && !value_equal(value, known))
            return DISAGREES;
    }
    return likeness;
}

/* Negative if the middle of what was heard lies within what is held. */
static int64_t distance_us(const struct transmission *heard, const struct transmission *held)
{
    int64_t middle_us = (heard->reading.offset_us + heard->end_us) / 2;
    if (middle_us >= held->reading.offset_us && middle_us <= held->end_us)
        return -1;
    int64_t distance =
        MAX_OF(heard->reading.offset_us - held->end_us, held->reading.offset_us - heard->end_us);
    return MAX_OF(distance, 0);
}

static void join(struct transmission *held, const struct transmission *heard, bool is_new)
{
    struct reading *reading = &held->reading;
    for (size_t i = 0; i < heard->reading.value_count && reading->value_count < READING_VALUES; i++)
        if (!reading_find(reading, heard->reading.values[i].key))
            reading->values[reading->value_count++] = heard->reading.values[i];
    reading->repeats = is_new ? reading->repeats + heard->reading.repeats
                              : MAX_OF(reading->repeats, heard->reading.repeats);
    if (heard->reading.snr_db > reading->snr_db) {
        reading->snr_db = heard->reading.snr_db;
        reading->frequency_hz = heard->reading.frequency_hz;
    }
    reading->offset_us = MIN_OF(reading->offset_us, heard->reading.offset_us);
    held->end_us = MAX_OF(held->end_us, heard->end_us);
}

static void give(struct merger *merger, struct transmission *transmission)
{
    if (!transmission->was_given)
        merger->sink.on_reading(merger->sink.context, &transmission->reading);
    transmission->was_given = true;
}

static void release(struct merger *merger, size_t index)
{
    give(merger, &merger->pending[index]);
    memmove(&merger->pending[index], &merger->pending[index + 1],
            (--merger->count - index) * sizeof merger->pending[0]);
}

static void insert(struct merger *merger, const struct transmission *heard)
{
    if (merger->count == MERGER_TRANSMISSIONS)
        release(merger, 0);
    size_t at = merger->count++;
    for (; at > 0 && merger->pending[at - 1].reading.offset_us > heard->reading.offset_us; at--)
        merger->pending[at] = merger->pending[at - 1];
    merger->pending[at] = *heard;
    if (merger->is_prompt && heard->is_urgent)
        give(merger, &merger->pending[at]);
}

/* A burst's end can be read before its beginning, and what lay between them last of all. */
static void close_up(struct merger *merger, size_t index)
{
    struct transmission *held = &merger->pending[index];
    for (size_t i = index + 1; i < merger->count; i++) {
        struct transmission *next = &merger->pending[i];
        if (!is_same_sensor(&held->reading, &next->reading))
            continue;
        int64_t distance = distance_us(next, held);
        if (likeness_of(&next->reading, &held->reading) != IS_COPY ||
            distance > held->repeat_gap_us)
            return;
        join(held, next, distance >= 0);
        held->was_given |= next->was_given;
        memmove(next, next + 1, (--merger->count - i) * sizeof *next);
        return;
    }
}

void merger_add(struct merger *merger, const struct transmission *heard)
{
    /* Only the sensor's nearest transmission can be joined: open, closed, open is three. */
    struct transmission *nearest = NULL;
    for (size_t i = 0; i < merger->count; i++) {
        struct transmission *held = &merger->pending[i];
        if (is_same_sensor(&held->reading, &heard->reading) &&
            (!nearest || distance_us(heard, held) <= distance_us(heard, nearest)))
            nearest = held;
    }
    if (!nearest) {
        insert(merger, heard);
        return;
    }
    int64_t distance = distance_us(heard, nearest);
    enum likeness likeness = likeness_of(&heard->reading, &nearest->reading);
    int64_t gap_us =
        likeness == IS_COPY ? heard->repeat_gap_us : MIN_OF(heard->repeat_gap_us, BURST_GAP_US);
    if (likeness != DISAGREES && distance <= gap_us) {
        join(nearest, heard, distance >= 0);
        close_up(merger, nearest - merger->pending);
    } else if (distance >= 0) { /* a sensor does not say two things at once */
        insert(merger, heard);
    }
}

void merger_advance(struct merger *merger, int64_t settled_us)
{
    for (size_t i = 0; i < merger->count;) {
        const struct transmission *held = &merger->pending[i];
        /* An urgent one has been given, and a held button must stay one press. */
        bool is_endless = merger->is_prompt && !held->is_urgent &&
                          held->end_us - held->reading.offset_us > HELD_MOST_US;
        if (is_endless || held->end_us + held->repeat_gap_us < settled_us)
            release(merger, i);
        else if (merger->is_prompt)
            i++;
        else
            break;
    }
}
