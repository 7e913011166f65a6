#include "uptake.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

/* For so long, what a sensor has said outweighs what its other frames imply. */
#define OVERRULES_IMPLIED_MS (3 * DAY_MS)

static size_t receiver_slot(struct sensor *sensor, const char *name)
{
    for (size_t i = 0; i < sensor->receiver_count; i++)
        if (strcmp(sensor->receivers[i].name, name) == 0)
            return i;
    struct receiver_signal added = {0};
    char slug[READING_NAME_BYTES];
    slug_make(slug, sizeof slug, name);
    text_copy(added.name, sizeof added.name, name);
    snprintf(added.key, sizeof added.key, "snr_%s_db", slug[0] ? slug : "unnamed");
    size_t slot = 0;
    for (size_t i = 0; i < sensor->receiver_count; i++) {
        /* Names that differ only in signs or accents still need a field each. */
        if (strcmp(sensor->receivers[i].key, added.key) == 0)
            snprintf(added.key, sizeof added.key, "snr_%.40s_%04x_db", slug,
                     (unsigned)(hash_text(HASH_START, name) & 0xffff));
        if (sensor->receivers[i].heard_ms < sensor->receivers[slot].heard_ms)
            slot = i;
    }
    if (sensor->receiver_count < RECEIVERS_MOST)
        slot = sensor->receiver_count++;
    sensor->receivers[slot] = added;
    sensor->has_new_fields = sensor->has_news = true;
    return slot;
}

bool uptake_is_new(struct sensor *sensor, const struct observation *observation, int64_t time_ms,
                   const struct context *context)
{
    const struct reading *reading = observation->reading;
    size_t slot = receiver_slot(sensor, reading->input);
    struct receiver_signal *receiver = &sensor->receivers[slot];
    if (receiver->heard_ms < sensor->last_heard_ms)
        sensor->has_news = true;
    receiver->snr_db = reading->snr_db;
    receiver->heard_ms = MAX_OF(time_ms, sensor->last_heard_ms);

    /* A second press can come sooner than a sensor's slowest repeat. */
    int64_t window_ms = context->settings->rules.repeat_window_ms;
    int64_t gap_ms = sensor->profile.repeat_gap_ms;
    struct repeat_rule rule = {
        .own_gap_ms = observation->is_press && gap_ms > 0 ? MIN_OF(gap_ms, window_ms) : window_ms,
        .shared_gap_ms = window_ms,
        .can_be_held = observation->is_press,
    };
    struct hearing hearing = {observation->hash, time_ms, reading->time_ms, (unsigned)slot};
    sensor->last_copy_ms = time_ms;
    sensor->last_hash = observation->hash;
    sensor->is_unsaved = true;
    return repeats_is_new(&sensor->repeats, &hearing, &rule);
}

static void note_time(struct sensor *sensor, int64_t time_ms, const struct context *context)
{
    int64_t gap_ms = time_ms - sensor->occasion_ms;
    bool is_first = !sensor->is_heard_in_this_run;
    unsigned missed = 0;
    /* The time that the gateway was down says nothing of the sensor. */
    if (!is_first && gap_ms >= OCCASION_MS && sensor->profile.kind == SENSOR_PERIODIC)
        missed = rhythm_learn(&sensor->rhythm, MAX_OF(gap_ms, sensor->profile.least_period_ms));
    else if (!is_first && sensor->has_heartbeat)
        missed = rhythm_missed(sensor->profile.period_ms, gap_ms);
    if (is_first || gap_ms >= OCCASION_MS) {
        sensor->occasion_ms = time_ms;
        for (int tier = 0; tier < TIER_COUNT; tier++) {
            sensor->buckets[tier].transmissions++;
            sensor->buckets[tier].missed += missed;
        }
    }
    if (sensor->transmissions++ == 0)
        sensor->first_heard_ms = time_ms;
    sensor->last_heard_ms = time_ms;
    sensor->last_wall_ms = timeline_wall_ms(&context->timeline, time_ms);
    sensor->is_heard_in_this_run = sensor->is_heard_in_interval = sensor->has_news = true;
    const struct sensor_rules *rules = &context->settings->rules;
    sensor->has_passed |= sensor->transmissions >= rules->admit_transmissions &&
                          time_ms - sensor->first_heard_ms >= rules->admit_span_ms;
}

static struct note note_on(const struct sensor *sensor, const struct track *track,
                           enum decision decision, double value)
{
    struct note note = sensor_note(sensor, decision);
    note.field = track->key;
    note.value = value;
    return note;
}

static void count_held(struct sensor *sensor)
{
    for (int tier = 0; tier < TIER_COUNT; tier++)
        sensor->buckets[tier].held++;
}

static void book(struct sensor *sensor, struct track *track, struct counter_step step,
                 double before, struct context *context)
{
    static const struct {
        enum decision decision;
        const char *reason;
    } verdicts[] = {
        [COUNTER_GLITCH] = {DECISION_GLITCHES, "shows that the held value was a glitch"},
        [COUNTER_RISEN] = {DECISION_CONFIRMED, "confirms a large rise"},
        [COUNTER_WRAPPED] = {DECISION_WRAPS, "shows that the counter wrapped"},
        [COUNTER_RESET] = {DECISION_RESETS, "shows that the counter began again"},
        [COUNTER_JUMPED] = {DECISION_JUMPS, "confirms a jump that nothing real can explain"},
        [COUNTER_RETURNED] = {DECISION_GLITCHES, "is back on the counter's earlier course"},
    };
    const struct counter *counter = &track->tally->counter;
    const char *reason = verdicts[step.verdict].reason;
    if (reason)
        journal_note(&context->journal,
                     note_on(sensor, track, verdicts[step.verdict].decision, counter->raw),
                     "%s: from %.10g, %.10g is counted", reason, before, step.amount);
    track->level = (struct level){2, counter->raw, counter->raw_ms};
    track_book(track, &context->timeline, step.amount, step.since_ms, counter->raw_ms);
    sensor->is_urgent |= counter->raw != before || step.amount > 0;
}

static void take_count(struct sensor *sensor, struct track *track, double value,
                       bool has_just_started, struct context *context)
{
    struct counter *counter = &track->tally->counter;
    struct counter_rule rule =
        track_counter_rule(track, context->settings->rules.confirm_transmissions);
    double before = counter->sightings > 0 ? counter->raw : NAN;
    struct counter_step step =
        counter_offer(counter, &rule, value, sensor->last_heard_ms, has_just_started);
    book(sensor, track, step, before, context);
    track_count_latest(track);
    if (counter->held.count > 0) {
        count_held(sensor);
        journal_note(&context->journal, note_on(sensor, track, DECISION_HELD, value),
                     "is held until confirmed: the counter stood at %.10g", counter->raw);
    }
}

/* Returns whether the value has stepped, so that the interval's mean would mislead. */
static bool take_level(struct sensor *sensor, struct track *track, double value,
                       struct context *context)
{
    struct level *level = &track->level;
    double before = level->value;
    /* A candidate's very first value has not been shown, and may itself be the spike. */
    bool is_unproven = !sensor->is_adopted && level->sightings == 1;
    int needed = context->settings->rules.confirm_transmissions;
    enum level_verdict verdict =
        level_offer(level, value, sensor->last_heard_ms, track->rule.max_step,
                    is_unproven ? MIN_OF(needed, 2) : needed);
    if (verdict == LEVEL_HELD) {
        count_held(sensor);
        journal_note(&context->journal, note_on(sensor, track, DECISION_HELD, value),
                     "is held until confirmed: too fast a step from %.10g", before);
        return false;
    }
    if (verdict == LEVEL_STEPPED) {
        journal_note(&context->journal, note_on(sensor, track, DECISION_CONFIRMED, value),
                     "confirms a step from %.10g", before);
        track->interval = (struct summary){0};
        if (is_unproven)
            memset(track->history, 0, sizeof track->history);
    }
    if (isnan(track->first))
        track->first = value;
    track_count_latest(track);
    return verdict == LEVEL_STEPPED;
}

static bool take_value(struct sensor *sensor, const struct observed *value, bool has_just_started,
                       struct context *context)
{
    struct track *track = sensor_track(sensor, value->key, context);
    if (!track || (value->is_implied && track_has_value(track) &&
                   sensor->last_heard_ms - track->level.time_ms < OVERRULES_IMPLIED_MS))
        return false;
    enum quantity_kind kind = track->quantity->kind;
    if (!value->text && !track_is_in_range(track, value->number)) {
        count_held(sensor);
        journal_note(&context->journal,
                     note_on(sensor, track, DECISION_OUT_OF_RANGE, value->number),
                     "is refused: it is out of range");
        return false;
    }
    if (track->tally) {
        take_count(sensor, track, value->number, has_just_started, context);
        return false;
    }
    if (kind == QUANTITY_LEVEL || kind == QUANTITY_LATEST)
        return take_level(sensor, track, value->number, context);

    bool has_changed = track_latest(track) != value->number;
    track->level = (struct level){2, value->number, sensor->last_heard_ms};
    track->says_clear |= value->number == 0 && !value->is_implied;
    if (value->text)
        text_copy(track->text, sizeof track->text, value->text);
    track_count_latest(track);
    bool is_news = has_changed && (kind == QUANTITY_CONTACT || kind == QUANTITY_ALARM);
    sensor->is_urgent |= is_news;
    return is_news;
}

bool uptake_take(struct sensor *sensor, const struct observation *observation, int64_t time_ms,
                 struct context *context)
{
    int64_t gap_ms = time_ms - sensor->last_heard_ms;
    note_time(sensor, time_ms, context);
    bool is_news = sensor->transmissions == 1 || observation->is_press;
    for (size_t i = 0; i < observation->count; i++)
        is_news |=
            take_value(sensor, &observation->values[i], observation->has_just_started, context);
    if (observation->is_press && !sensor->sends_events)
        sensor->sends_events = sensor->has_new_fields = true;
    int64_t period_ms = sensor->profile.period_ms;
    sensor->has_heartbeat |= sensor->profile.kind == SENSOR_ON_CHANGE && !is_news &&
                             2 * gap_ms > period_ms && 2 * gap_ms < 3 * period_ms;
    sensor->is_urgent |= observation->is_press || sensor->transmissions == 1;
    return is_news;
}

void uptake_conclude(struct sensor *sensor, struct context *context)
{
    for (size_t i = 0; i < sensor->track_count; i++) {
        struct track *track = &sensor->tracks[i];
        if (!track->tally || track->tally->counter.held.count == 0)
            continue;
        struct counter *counter = &track->tally->counter;
        struct counter_rule rule =
            track_counter_rule(track, context->settings->rules.confirm_transmissions);
        double before = counter->raw;
        book(sensor, track, counter_conclude(counter, &rule), before, context);
        if (counter->held.count == 0)
            sensor->has_news = sensor->is_unsaved = true;
    }
}
