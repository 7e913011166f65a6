#include "registry_parts.h"

const char *admission_reason(enum wait wait)
{
    static const char *const reasons[] = {
        [WAIT_NOTHING] = "it is adopted at its next transmission",
        [WAIT_TRANSMISSIONS] = "it has not been heard often or long enough yet",
        [WAIT_BY_HAND] = "sensors are adopted by hand",
        [WAIT_ONLY_EVENTS] = "tyre sensors, and devices that only send events, are adopted by hand "
                             "or while joining is permitted",
        [WAIT_PREDECESSOR] = "it may be a known sensor with new batteries",
        [WAIT_CHOICE] = "it may be a known sensor with new batteries, but there is more than one "
                        "fit: choose with replace or adopt",
        [WAIT_ROOM] = "rules.max_sensors is reached",
        [WAIT_IGNORED] = "an ignore rule covers it",
    };
    return reasons[wait];
}

bool admission_permits_joining(const struct registry *registry)
{
    return registry->context.timeline.now_ms < registry->join_until_ms;
}

static bool has_followed_kin(const struct registry *registry, const struct identity *identity)
{
    const struct sensor *kin = NULL;
    while ((kin = roster_next_kin(&registry->roster, identity, kin)))
        if (succession_is_followed(kin, &registry->context))
            return true;
    return false;
}

struct sensor *admission_notice(struct registry *registry, const struct identity *identity)
{
    struct sensor *sensor = listing_complete(registry, identity);
    if (sensor)
        return sensor;
    /* Ignoring a whole model must not lose the user's own at its next battery swap. */
    enum ignoring ignoring = ignores_judge(registry, identity);
    if (ignoring == IGNORED_BY_ID ||
        (ignoring == IGNORED_BY_MODEL && !has_followed_kin(registry, identity))) {
        journal_note(&registry->context.journal,
                     (struct note){DECISION_IGNORED, identity->model, .is_routine = true},
                     "id %s is ignored by a rule", identity->id);
        return NULL;
    }
    membership_make_room(registry, 1);
    sensor = membership_add_candidate(registry, identity);
    if (sensor)
        journal_note(&registry->context.journal, sensor_note(sensor, DECISION_NOTICED),
                     "is a new candidate");
    return sensor;
}

static enum wait ordinary_wait(const struct registry *registry, const struct sensor *sensor)
{
    if (sensor_only_sends_events(sensor))
        return WAIT_ONLY_EVENTS;
    if (registry->context.settings->adopts_by_hand)
        return WAIT_BY_HAND;
    return sensor->has_passed ? WAIT_NOTHING : WAIT_TRANSMISSIONS;
}

bool admission_is_earned(const struct registry *registry, const struct sensor *sensor)
{
    return ordinary_wait(registry, sensor) == WAIT_NOTHING;
}

/* The neighbours' thermometers, which were there before, do not join with a new doorbell. */
static bool is_joining(const struct registry *registry, const struct sensor *candidate)
{
    return admission_permits_joining(registry) &&
           (candidate->profile.kind != SENSOR_PERIODIC ||
            candidate->first_heard_ms >= registry->join_from_ms);
}

static void make_wait(struct registry *registry, struct sensor *candidate, enum wait wait)
{
    struct journal *journal = &registry->context.journal;
    if (wait == WAIT_IGNORED)
        journal_note(journal, sensor_note(candidate, DECISION_IGNORED), "is ignored by a rule");
    else if (wait != candidate->wait && wait == WAIT_CHOICE)
        journal_note(journal, (struct note){DECISION_CHOICES, candidate->key}, "%s",
                     admission_reason(wait));
    else if (wait != candidate->wait)
        log_write(journal->log, wait == WAIT_ROOM ? LEVEL_WARNING : LEVEL_DEBUG, "%s waits: %s",
                  candidate->key, admission_reason(wait));
    candidate->wait = wait;
}

struct sensor *admission_judge(struct registry *registry, struct sensor *candidate)
{
    enum ignoring ignoring = ignores_judge(registry, &candidate->identity);
    enum wait wait = WAIT_NOTHING;
    struct sensor *sensor =
        ignoring == IGNORED_BY_ID ? NULL : succession_judge(registry, candidate, &wait);
    if (sensor)
        return sensor;
    bool joins = is_joining(registry, candidate);
    if (ignoring != IGNORED_NOT && wait != WAIT_CHOICE)
        wait = WAIT_IGNORED;
    if (wait == WAIT_NOTHING && !joins)
        wait = ordinary_wait(registry, candidate);
    if (wait == WAIT_NOTHING &&
        registry->adopted_count >= (size_t)registry->context.settings->rules.max_sensors)
        wait = WAIT_ROOM;
    if (wait == WAIT_NOTHING) {
        candidate->is_chosen = joins;
        membership_adopt(registry, candidate,
                         joins ? "joining is permitted" : "it was heard often and long enough");
    } else {
        make_wait(registry, candidate, wait);
    }
    return candidate;
}
