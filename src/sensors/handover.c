#include "base/text.h"
#include "history.h"
#include "registry_parts.h"

#include <string.h>

static void forget_values(struct sensor *sensor)
{
    for (size_t i = 0; i < sensor->track_count; i++) {
        struct track *track = &sensor->tracks[i];
        track->level = (struct level){0};
        track->interval = (struct summary){0};
        if (track->tally)
            track->tally->counter = (struct counter){0};
    }
}

/* Books what fell between the two transmitters, and what the new one has counted since. */
static void carry_count(struct track *track, const struct track *from,
                        const struct sensor *successor, bool follows_on,
                        const struct timeline *timeline)
{
    struct tally *tally = track->tally;
    tally->before_swap = tally->counter;
    tally->total_before_swap = tally->total;
    if (follows_on) {
        double bridge = track_bridge(track, from, successor->first_heard_ms);
        track_book(track, timeline, MAX_OF(bridge, 0), tally->counter.raw_ms,
                   successor->first_heard_ms);
        track_take_total(track, from, timeline, successor->first_heard_ms);
    }
    tally->counter = from->tally->counter;
}

/* What a stranger's gauge added stays in the total, and is set against the next rises. */
static void resume_count(struct track *track, const struct track *from,
                         const struct context *context)
{
    struct tally *tally = track->tally;
    const struct counter *latest = &from->tally->counter;
    struct counter_rule rule =
        track_counter_rule(track, context->settings->rules.confirm_transmissions);
    tally->counter = tally->before_swap;
    tally->counter.debt += (tally->total - tally->total_before_swap) / track->rule.factor;
    struct counter_step step =
        counter_offer(&tally->counter, &rule, latest->raw, latest->raw_ms, false);
    track_book(track, &context->timeline, step.amount, step.since_ms, latest->raw_ms);
    track->level = (struct level){2, tally->counter.raw, tally->counter.raw_ms};
}

enum counting { COUNTS_ON, COUNTS_AFRESH, COUNTS_AS_BEFORE };

static void take_values(struct sensor *sensor, const struct sensor *successor,
                        enum counting counting, const struct context *context)
{
    for (size_t i = 0; i < successor->track_count; i++)
        sensor_track(sensor, successor->tracks[i].key, context);
    for (size_t i = 0; i < sensor->track_count; i++) {
        struct track *track = &sensor->tracks[i];
        const struct track *from = sensor_find_track(successor, track->key);
        track->interval = (struct summary){0};
        if (!from || !track_has_value(from)) {
            if (track->tally && counting == COUNTS_AS_BEFORE)
                track->tally->counter = track->tally->before_swap;
            else if (track->tally)
                track->tally->counter = (struct counter){0};
            continue;
        }
        track->level = from->level;
        text_copy(track->text, sizeof track->text, from->text);
        if (track->tally && counting == COUNTS_AS_BEFORE)
            resume_count(track, from, context);
        else if (track->tally)
            carry_count(track, from, successor, counting == COUNTS_ON, &context->timeline);
        track_count_latest(track);
    }
}

static void take_over(struct registry *registry, struct sensor *sensor, struct sensor *successor,
                      enum counting counting)
{
    struct identity identity = successor->identity;
    store_roll_history(&registry->store, sensor, successor->last_wall_ms);
    if (!identity_is_kin(&identity, &sensor->identity) || sensor->rhythm.count == 0)
        sensor->rhythm = successor->rhythm;
    roster_set_identity(&registry->roster, sensor, &identity);
    sensor->profile = successor->profile;
    sensor_configure(sensor, &registry->context);
    take_values(sensor, successor, counting, &registry->context);
    sensor_take_hearing(sensor, successor);
    membership_remove(registry, successor, "it carries on under another key");

    sensor->is_online =
        sensor_offline_time_ms(sensor, &registry->context) > registry->context.timeline.now_ms;
    sensor->is_urgent = true;
    posting_add_state(registry, sensor);
    posting_add(registry, sensor, POST_ANNOUNCEMENT | POST_AVAILABILITY);
    schedule_watch(registry, sensor);
}

void handover_expect(struct registry *registry, struct sensor *sensor,
                     const struct identity *identity)
{
    roster_set_identity(&registry->roster, sensor, identity);
    sensor_configure(sensor, &registry->context);
    forget_values(sensor);
    sensor->former_count = 0;
    sensor->is_heard_in_this_run = false;
    sensor->is_urgent = true;
    posting_add(registry, sensor, POST_ANNOUNCEMENT);
}

void handover_replace(struct registry *registry, struct sensor *sensor, struct sensor *successor,
                      const char *reason)
{
    struct identity identity = successor->identity;
    char name[SENSOR_NAME_BYTES];
    identity_name(&identity, name);
    journal_note(&registry->context.journal, sensor_note(sensor, DECISION_SWAPS),
                 "carries on as %s: %s", name, reason);
    sensor->former_count = 0;
    if (successor->transmissions == 0) {
        membership_remove(registry, successor, "it carries on under another key");
        handover_expect(registry, sensor, &identity);
        return;
    }
    /* Two gauges that stood side by side have counted the same rain. */
    take_over(registry, sensor, successor,
              succession_is_possible(sensor, successor) ? COUNTS_ON : COUNTS_AFRESH);
}

void handover_swap(struct registry *registry, struct sensor *sensor, struct sensor *successor)
{
    journal_note(&registry->context.journal, sensor_note(sensor, DECISION_SWAPS),
                 "new batteries: id %s fell silent, and id %s alone fits", sensor->identity.id,
                 successor->identity.id);
    sensor->former_count = MIN_OF(sensor->former_count + 1, FORMER_IDS_MOST);
    memmove(&sensor->formers[1], &sensor->formers[0],
            (sensor->former_count - 1) * sizeof sensor->formers[0]);
    sensor->formers[0].until_ms = successor->last_heard_ms;
    text_copy(sensor->formers[0].id, sizeof sensor->formers[0].id, sensor->identity.id);
    take_over(registry, sensor, successor, COUNTS_ON);
}

static void erase_history_since(struct registry *registry, struct sensor *sensor, int64_t time_ms)
{
    int64_t wall_ms = timeline_wall_ms(&registry->context.timeline, time_ms);
    store_erase_history(&registry->store, sensor, wall_ms);
    for (int tier = 0; tier < TIER_COUNT; tier++)
        if (sensor->buckets[tier].start_wall_ms >= wall_ms)
            history_clear(sensor, tier);
}

void handover_undo(struct registry *registry, struct sensor *sensor, struct sensor *successor,
                   size_t former)
{
    journal_note(&registry->context.journal, sensor_note(sensor, DECISION_SWAPS_UNDONE),
                 "id %s speaks again, so id %s is another sensor", successor->identity.id,
                 sensor->identity.id);
    int64_t swapped_ms = sensor->formers[former].until_ms;
    bool is_recent = successor->last_heard_ms - swapped_ms < SWAP_SETTLES_MS;
    if (is_recent)
        erase_history_since(registry, sensor, swapped_ms);
    sensor->former_count -= former + 1;
    memmove(&sensor->formers[0], &sensor->formers[former + 1],
            sensor->former_count * sizeof sensor->formers[0]);

    struct identity other_identity = sensor->identity;
    int64_t other_heard_ms = sensor->last_heard_ms;
    take_over(registry, sensor, successor,
              is_recent && former == 0 ? COUNTS_AS_BEFORE : COUNTS_AFRESH);

    /* Known to have been heard beside the sensor, it can never pass for its successor again. */
    struct sensor *other = membership_add_candidate(registry, &other_identity);
    if (!other)
        return;
    other->transmissions = registry->context.settings->rules.admit_transmissions;
    other->first_heard_ms = swapped_ms;
    other->last_heard_ms = other_heard_ms;
    other->last_wall_ms = timeline_wall_ms(&registry->context.timeline, other_heard_ms);
    other->has_passed = other->is_unsaved = true;
}
