/* The registry's life cycle, and the way of a transmission through it. */
#include "registry_parts.h"
#include "uptake.h"

#include <stdlib.h>

void registry_republish(struct registry *registry)
{
    for (size_t i = 0; i < registry->roster.count; i++)
        posting_add(registry, registry->roster.sensors[i], POST_ALL);
    posting_flush(registry);
    stations_republish(registry);
}

static void apply_settings(struct registry *registry)
{
    listing_apply(registry);
    ignores_apply(registry);
    membership_make_room(registry, 0);
    for (size_t i = 0; i < registry->roster.count; i++) {
        struct sensor *sensor = registry->roster.sensors[i];
        if (sensor->is_adopted && sensor->transmissions > 0 &&
            sensor_offline_time_ms(sensor, &registry->context) == NEVER_MS)
            sensor->is_online = true;
        registry->store.is_urgent |= sensor->is_urgent;
    }
    schedule_sweep(registry);
    registry_republish(registry);
}

struct registry *registry_new(const struct registry_settings *settings,
                              const struct registry_options *options, struct moment now,
                              struct error *err)
{
    struct registry *registry = calloc(1, sizeof *registry);
    if (!registry) {
        error_set(err, "out of memory");
        return NULL;
    }
    struct context *context = &registry->context;
    registry->options = *options;
    registry->stations = json_object();
    context->settings = settings;
    context->protocols = options->protocols;
    context->journal.log = options->log;
    context->journal.timeline = &context->timeline;
    store_open(&registry->store, options->state_dir, options->is_replay, &registry->roster,
               context);
    for (size_t i = 0; i < registry->roster.count; i++)
        registry->adopted_count += registry->roster.sensors[i]->is_adopted;
    schedule_start(registry, now);

    json_t *withdrawn = store_list(&registry->store, "withdrawn");
    size_t remembered = json_array_size(withdrawn);
    registry->has_postings = true;
    /* A disk that takes nothing should be known at once, not at the first adoption. */
    registry->store.is_urgent = true;
    apply_settings(registry);
    for (; remembered > 0 && registry->withdrawals_sent > 0; remembered--) {
        json_array_remove(withdrawn, 0);
        registry->withdrawals_sent--;
    }
    return registry;
}

void registry_reload(struct registry *registry, const struct registry_settings *settings,
                     const struct decoder_settings *protocols, struct moment now)
{
    schedule_advance(registry, now);
    if (settings->interval_ms != registry->context.settings->interval_ms)
        schedule_end_interval(registry, registry->context.timeline.now_ms);
    registry->context.settings = settings;
    registry->context.protocols = protocols;
    apply_settings(registry);
}

void registry_finish(struct registry *registry, struct moment now)
{
    schedule_advance(registry, now);
    for (size_t i = 0; registry->options.is_replay && i < registry->roster.count; i++)
        if (registry->roster.sensors[i]->is_heard_in_this_run)
            uptake_conclude(registry->roster.sensors[i], &registry->context);
    schedule_end_interval(registry, registry->context.timeline.now_ms);
    registry_save(registry);
}

void registry_free(struct registry *registry)
{
    if (!registry)
        return;
    store_close(&registry->store);
    roster_free(&registry->roster);
    json_decref(registry->stations);
    free(registry);
}

void registry_save(struct registry *registry)
{
    store_save(&registry->store, SAVE_ALL);
}

const char *registry_problem(const struct registry *registry)
{
    return registry->store.has_problem ? registry->store.problem.text : NULL;
}

void registry_tick(struct registry *registry, struct moment now)
{
    schedule_advance(registry, now);
    store_save(&registry->store, SAVE_IF_DUE);
}

/* Whether it is news: neither older than what the sensor has said, nor a copy of that. */
static bool is_fresh(struct registry *registry, struct sensor *sensor,
                     const struct observation *observation, int64_t time_ms, bool is_recorded)
{
    struct context *context = &registry->context;
    int64_t window_ms = context->settings->rules.repeat_window_ms;
    bool is_remembered = sensor->transmissions > 0 && !sensor->is_heard_in_this_run;
    int64_t ahead_ms = sensor->transmissions > 0 ? time_ms - sensor->last_heard_ms : 0;
    bool is_stale = is_recorded && (is_remembered ? ahead_ms <= 0 : ahead_ms < -window_ms);
    if (!is_stale) {
        bool is_old_copy = is_remembered && observation->hash == sensor->last_hash &&
                           time_ms - sensor->last_copy_ms <= window_ms;
        if (is_old_copy || !uptake_is_new(sensor, observation, time_ms, context)) {
            context->journal.counts[DECISION_REPEATS]++;
            return false;
        }
    }
    if (!is_stale && !(is_recorded && ahead_ms < 0))
        return true;
    journal_note(&context->journal, (struct note){DECISION_STALE, sensor->key, .is_routine = true},
                 "a recorded reading is no later than its latest");
    return false;
}

static void post_news(struct registry *registry, struct sensor *sensor, bool is_news)
{
    struct context *context = &registry->context;
    if (!sensor->is_online && sensor_offline_time_ms(sensor, context) > context->timeline.now_ms) {
        sensor->is_online = true;
        if (sensor->transmissions > 1)
            journal_note(&context->journal, sensor_note(sensor, DECISION_ONLINE), "is heard again");
        posting_add(registry, sensor, POST_AVAILABILITY);
        is_news = true;
    }
    if (sensor->transmissions == 1)
        posting_add(registry, sensor, POST_ANNOUNCEMENT | POST_AVAILABILITY);
    if (is_news)
        posting_add_state(registry, sensor);
}

static void take(struct registry *registry, struct sensor *sensor,
                 const struct observation *observation, int64_t time_ms)
{
    struct context *context = &registry->context;
    store_roll_history(&registry->store, sensor, timeline_wall_ms(&context->timeline, time_ms));
    bool is_news = uptake_take(sensor, observation, time_ms, context);
    if (sensor->is_adopted)
        post_news(registry, sensor, is_news);
    else
        sensor = admission_judge(registry, sensor);
    schedule_watch(registry, sensor);
    if (!sensor->is_adopted)
        return;
    posting_flush(registry);
    if (observation->is_press) {
        journal_note(&context->journal, (struct note){DECISION_EVENTS, sensor->key, true},
                     "is pressed");
        posting_send_event(registry, sensor, observation_press(observation, &sensor->profile));
    }
    if (registry->options.wants_readings)
        posting_send_reading(registry, sensor);
}

void registry_offer(struct registry *registry, const struct reading *reading, bool is_recorded,
                    struct moment now)
{
    struct context *context = &registry->context;
    registry_tick(registry, now);
    context->journal.counts[DECISION_READINGS]++;
    if (observation_is_only_a_clock(reading))
        return;
    struct identity identity = identity_of_reading(reading);
    struct sensor *sensor = roster_find(&registry->roster, &identity);
    if (!sensor && !(sensor = admission_notice(registry, &identity)))
        return;

    int64_t time_ms = context->timeline.now_ms;
    if (is_recorded && reading->time_ms != 0)
        time_ms = reading->time_ms - context->timeline.wall_offset_ms;
    struct observation observation;
    observation_make(&observation, reading, &sensor->profile);
    if (is_fresh(registry, sensor, &observation, time_ms, is_recorded))
        take(registry, sensor, &observation, time_ms);
    else if (sensor->has_news)
        schedule_watch(registry, sensor);
}
