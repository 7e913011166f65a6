#include "registry_parts.h"

struct sensor *membership_add_candidate(struct registry *registry, const struct identity *identity)
{
    struct sensor *sensor = sensor_new(identity, &registry->context);
    if (!sensor)
        return NULL;
    sensor->number = registry->store.next_number++;
    roster_make_key(&registry->roster, identity, sensor->key);
    return roster_add(&registry->roster, sensor) ? sensor : NULL;
}

/* However many cars pass, they push out only each other. */
static int worth_of(const struct sensor *candidate)
{
    if (sensor_was_adopted(candidate))
        return 3;
    if (candidate->profile.kind == SENSOR_TYRE)
        return 0;
    return candidate->has_passed ? 2 : 1;
}

static bool is_worth_less(const struct sensor *a, const struct sensor *b)
{
    return worth_of(a) != worth_of(b) ? worth_of(a) < worth_of(b)
                                      : a->last_heard_ms < b->last_heard_ms;
}

void membership_make_room(struct registry *registry, size_t wanted)
{
    const struct roster *roster = &registry->roster;
    size_t most = (size_t)registry->context.settings->rules.max_candidates;
    while (roster->count - registry->adopted_count + wanted > most) {
        struct sensor *least = NULL;
        for (size_t i = 0; i < roster->count; i++) {
            struct sensor *sensor = roster->sensors[i];
            if (!sensor->is_adopted && (!least || is_worth_less(sensor, least)))
                least = sensor;
        }
        if (!least)
            return;
        membership_remove(registry, least, "the list of candidates is full");
    }
}

void membership_adopt(struct registry *registry, struct sensor *sensor, const char *reason)
{
    if (sensor->is_adopted)
        return;
    sensor->is_adopted = sensor->is_urgent = true;
    registry->adopted_count++;
    if (!sensor->name[0])
        identity_name(&sensor->identity, sensor->name);
    journal_note(&registry->context.journal, sensor_note(sensor, DECISION_ADMITTED), "adopted: %s",
                 reason);
    sensor->is_online =
        sensor->transmissions > 0 &&
        sensor_offline_time_ms(sensor, &registry->context) > registry->context.timeline.now_ms;
    posting_add_state(registry, sensor);
    posting_add(registry, sensor, POST_ANNOUNCEMENT | POST_AVAILABILITY);
    schedule_watch(registry, sensor);
}

void membership_withdraw(struct registry *registry, struct sensor *sensor, const char *reason)
{
    if (!sensor->is_adopted)
        return;
    journal_note(&registry->context.journal, sensor_note(sensor, DECISION_WITHDRAWN),
                 "withdrawn: %s", reason);
    if (sensor->transmissions > 0)
        posting_withdraw(registry, sensor->key);
    sensor->is_adopted = sensor->is_chosen = sensor->is_online = false;
    sensor->is_urgent = registry->store.is_urgent = true;
    sensor->outbox = 0;
    sensor->wait = WAIT_BY_HAND;
    registry->adopted_count--;
}

void membership_remove(struct registry *registry, struct sensor *sensor, const char *reason)
{
    if (sensor->is_adopted)
        membership_withdraw(registry, sensor, reason);
    else
        journal_note(&registry->context.journal, sensor_note(sensor, DECISION_DROPPED),
                     "dropped: %s", reason);
    store_erase(&registry->store, sensor);
    roster_remove(&registry->roster, sensor);
}

void membership_set_key(struct registry *registry, struct sensor *sensor, const char *key)
{
    if (sensor->is_adopted && sensor->transmissions > 0)
        posting_withdraw(registry, sensor->key);
    if (sensor->is_adopted)
        journal_note(&registry->context.journal, (struct note){DECISION_RENAMED, key},
                     "its key was %s", sensor->key);
    roster_set_key(&registry->roster, sensor, key);
    sensor->is_urgent = true;
    posting_add(registry, sensor, POST_ALL);
}
