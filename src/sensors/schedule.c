#include "registry_parts.h"

#include <stdlib.h>

/* A clock that is being nudged into step is no news. */
#define NOTABLE_JUMP_MS (10 * SECOND_MS)
/* After a long stop, the neighbours get a chance to be heard before they are forgotten. */
#define RESTART_GRACE_MS (15 * MINUTE_MS)

static int64_t drop_time_ms(const struct sensor *candidate, const struct context *context)
{
    const struct sensor_rules *rules = &context->settings->rules;
    /* A slip in the configuration must not cost years of history. */
    int64_t life_ms = sensor_was_adopted(candidate)
                          ? MAX_OF(rules->swap_within_ms, rules->candidate_life_ms)
                          : rules->candidate_life_ms;
    int64_t time_ms = candidate->last_heard_ms + life_ms;
    return candidate->is_heard_in_this_run
               ? time_ms
               : MAX_OF(time_ms, context->started_ms + RESTART_GRACE_MS);
}

static int64_t due_time_ms(const struct sensor *sensor, const struct context *context)
{
    int64_t due_ms = NEVER_MS;
    if (!sensor->is_adopted)
        due_ms = drop_time_ms(sensor, context);
    else if (sensor->is_online)
        due_ms = sensor_offline_time_ms(sensor, context);
    for (size_t i = 0; i < sensor->track_count; i++) {
        int64_t clear_ms = sensor_clear_time_ms(sensor, &sensor->tracks[i]);
        due_ms = MIN_OF(due_ms, clear_ms);
    }
    return due_ms;
}

/* Intervals follow the calendar, so that a minute's mean is that minute's. */
static int64_t next_interval_end_ms(const struct context *context)
{
    const struct timeline *timeline = &context->timeline;
    int64_t interval_ms = context->settings->interval_ms;
    return time_floor_ms(timeline_wall_ms(timeline, timeline->now_ms), interval_ms) + interval_ms -
           timeline->wall_offset_ms;
}

void schedule_watch(struct registry *registry, const struct sensor *sensor)
{
    int64_t due_ms = due_time_ms(sensor, &registry->context);
    registry->due_ms = MIN_OF(registry->due_ms, due_ms);
    if (registry->interval_end_ms == NEVER_MS)
        registry->interval_end_ms = next_interval_end_ms(&registry->context);
}

static void clear_alarms(struct registry *registry, struct sensor *sensor)
{
    int64_t now_ms = registry->context.timeline.now_ms;
    for (size_t i = 0; i < sensor->track_count; i++) {
        struct track *track = &sensor->tracks[i];
        if (sensor_clear_time_ms(sensor, track) > now_ms)
            continue;
        journal_note(&registry->context.journal, sensor_note(sensor, DECISION_CLEARED),
                     "%s is cleared: it has not been reported for %.0f s", track->key,
                     (double)(now_ms - track->level.time_ms) / SECOND_MS);
        track->level.value = 0;
        sensor->is_urgent = true;
        posting_add_state(registry, sensor);
    }
}

static void attend_to(struct registry *registry, struct sensor *sensor)
{
    struct context *context = &registry->context;
    int64_t now_ms = context->timeline.now_ms;
    clear_alarms(registry, sensor);
    if (sensor->is_online && sensor_offline_time_ms(sensor, context) <= now_ms) {
        journal_note(&context->journal, sensor_note(sensor, DECISION_OFFLINE),
                     "is offline: not heard for %.0f min",
                     (double)(now_ms - sensor->last_heard_ms) / MINUTE_MS);
        sensor->is_online = false;
        sensor->is_unsaved = true;
        posting_add(registry, sensor, POST_AVAILABILITY);
    }
}

void schedule_sweep(struct registry *registry)
{
    const struct context *context = &registry->context;
    registry->due_ms = NEVER_MS;
    for (size_t i = registry->roster.count; i-- > 0;) {
        struct sensor *sensor = registry->roster.sensors[i];
        int64_t due_ms = due_time_ms(sensor, context);
        if (due_ms <= context->timeline.now_ms) {
            attend_to(registry, sensor);
            due_ms = due_time_ms(sensor, context);
        }
        if (due_ms <= context->timeline.now_ms)
            membership_remove(registry, sensor, "it has fallen silent");
        else
            registry->due_ms = MIN_OF(registry->due_ms, due_ms);
    }
}

void schedule_end_interval(struct registry *registry, int64_t time_ms)
{
    const struct roster *roster = &registry->roster;
    for (size_t i = 0; i < roster->count; i++) {
        struct sensor *sensor = roster->sensors[i];
        unsigned postings = sensor->has_news ? POST_STATE : 0;
        /* Other news is a late copy's signal, which must not replace the last mean. */
        if (sensor->is_heard_in_interval) {
            sensor_settle(sensor, time_ms);
            sensor_restart_interval(sensor);
            postings |= POST_INTERVAL;
        }
        sensor->has_news = false;
        if (postings)
            posting_add(registry, sensor, postings);
    }
    posting_flush(registry);
    stations_end_interval(registry);
    for (size_t i = 0; i < roster->count; i++)
        roster->sensors[i]->is_heard_in_interval = false;
    registry->interval_end_ms = NEVER_MS;
}

/* More time may have passed than we have counted; `downtime_ms` of it before the start. */
static void doubt_the_gap(struct registry *registry, bool is_longer, int64_t downtime_ms)
{
    for (size_t i = 0; i < registry->roster.count; i++) {
        struct sensor *sensor = registry->roster.sensors[i];
        if (sensor->is_heard_in_this_run)
            sensor->last_wall_ms =
                timeline_wall_ms(&registry->context.timeline, sensor->last_heard_ms);
        for (size_t t = 0; t < sensor->track_count; t++) {
            struct tally *tally = sensor->tracks[t].tally;
            if (tally)
                tally->counter.gap_is_unknown |= is_longer;
            if (tally && tally->rainfall)
                rainfall_age(tally->rainfall, registry->context.started_ms - 1, downtime_ms);
        }
    }
}

/* A Pi has no clock of its own: it starts from its last known time, and is set later. */
static void follow_jump(struct registry *registry, int64_t jump_ms)
{
    if (llabs(jump_ms) < NOTABLE_JUMP_MS)
        return;
    journal_note(&registry->context.journal, (struct note){DECISION_CLOCK_JUMPS, "clock"},
                 "jumped by %+.0f s; silences and totals are unaffected",
                 (double)jump_ms / SECOND_MS);
    int64_t downtime_ms = MAX_OF(registry->downtime_ms + jump_ms, 0);
    doubt_the_gap(registry, jump_ms > 0, downtime_ms - registry->downtime_ms);
    registry->downtime_ms = downtime_ms;
}

void schedule_start(struct registry *registry, struct moment now)
{
    struct timeline *timeline = &registry->context.timeline;
    int64_t saved_wall_ms = timeline_wall_ms(timeline, timeline->now_ms);
    timeline_start(timeline, registry->options.is_replay, now.wall_ms, now.steady_ms);
    registry->context.started_ms = timeline->now_ms;
    registry->due_ms = registry->interval_end_ms = NEVER_MS;
    registry->join_until_ms = INT64_MIN;
    registry->store.saved_steady_ms = now.steady_ms;
    if (!registry->options.is_replay && now.wall_ms < saved_wall_ms)
        doubt_the_gap(registry, true, 0);
}

void schedule_advance(struct registry *registry, struct moment now)
{
    struct timeline *timeline = &registry->context.timeline;
    int64_t jump_ms = 0;
    int64_t time_ms = timeline_read(timeline, now.wall_ms, now.steady_ms, &jump_ms);
    follow_jump(registry, jump_ms);
    while (MIN_OF(registry->due_ms, registry->interval_end_ms) <= time_ms) {
        if (registry->interval_end_ms <= registry->due_ms) {
            timeline->now_ms = MAX_OF(timeline->now_ms, registry->interval_end_ms);
            /* The last interval of a day still belongs to it. */
            schedule_end_interval(registry, timeline->now_ms - 1);
        } else {
            timeline->now_ms = MAX_OF(timeline->now_ms, registry->due_ms);
            schedule_sweep(registry);
            posting_flush(registry);
        }
    }
    timeline->now_ms = time_ms;
}
