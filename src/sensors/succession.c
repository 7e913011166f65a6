/* Tells a known sensor with new batteries from a stranger, and declines to guess. */
#include "registry_parts.h"

#include <math.h>
#include <strings.h>

bool succession_is_followed(const struct sensor *sensor, const struct context *context)
{
    if (!sensor->is_adopted || sensor->transmissions == 0 ||
        sensor->profile.kind != SENSOR_PERIODIC)
        return false;
    if (sensor->listing && sensor->listing->follows_battery_swaps != CHOICE_DEFAULT)
        return sensor->listing->follows_battery_swaps == CHOICE_YES;
    return context->settings->rules.follows_battery_swaps && sensor->profile.id_may_change;
}

bool succession_is_possible(const struct sensor *sensor, const struct sensor *newcomer)
{
    return sensor->is_adopted && sensor != newcomer && newcomer->transmissions > 0 &&
           (sensor->transmissions == 0 || sensor->last_heard_ms < newcomer->first_heard_ms);
}

static bool track_fits(const struct track *known, const struct track *other, int64_t first_ms)
{
    if (!other || !track_has_value(known) || !track_has_value(other))
        return true;
    if (known->tally)
        return track_bridge(known, other, first_ms) >= 0;
    /* The weather moves on during a silence, though seldom by more than a day's swing. */
    double hours = (double)MAX_OF(first_ms - known->level.time_ms, 0) / HOUR_MS;
    double within = known->rule.same_within * MIN_OF(1 + sqrt(hours) / 3, 2.5);
    /* It may be carried indoors for its batteries, or carried off afterwards. */
    return within <= 0 || fabs(other->first - known->level.value) <= within ||
           fabs(other->level.value - known->level.value) <= within;
}

static bool could_succeed(const struct sensor *sensor, const struct sensor *newcomer,
                          const struct context *context)
{
    if (!succession_is_possible(sensor, newcomer) || !succession_is_followed(sensor, context) ||
        newcomer->first_heard_ms - sensor->last_heard_ms > context->settings->rules.swap_within_ms)
        return false;
    for (size_t i = 0; i < sensor->track_count; i++) {
        const struct track *track = &sensor->tracks[i];
        if (!track_fits(track, sensor_find_track(newcomer, track->key), newcomer->first_heard_ms))
            return false;
    }
    return true;
}

static int64_t missed_span_ms(const struct sensor *sensor, const struct context *context)
{
    return context->settings->rules.swap_missed_periods * sensor_expected_gap_ms(sensor);
}

/* While the gateway or its radio was down, nobody could have been heard. So it must also have
 * missed a turn beside the newcomer. */
static bool is_gone(const struct sensor *sensor, const struct sensor *newcomer,
                    const struct context *context)
{
    int64_t listened_ms =
        newcomer->last_heard_ms - MAX_OF(newcomer->first_heard_ms, context->started_ms);
    return newcomer->last_heard_ms - sensor->last_heard_ms >= missed_span_ms(sensor, context) &&
           listened_ms >= 3 * sensor_expected_gap_ms(sensor) / 2;
}

/* A stray decode of a wrong id is a rival only until it has failed to come again. */
static enum wait judge_rivals(struct registry *registry, const struct sensor *sensor,
                              struct sensor *candidate)
{
    const struct context *context = &registry->context;
    enum wait wait = WAIT_NOTHING;
    struct sensor *rival = NULL;
    while ((rival = roster_next_kin(&registry->roster, &candidate->identity, rival))) {
        if (rival == candidate || rival->is_adopted || !could_succeed(sensor, rival, context))
            continue;
        if (rival->has_passed)
            candidate->is_contested = rival->is_contested = rival->is_unsaved = true;
        else if (candidate->last_heard_ms - rival->last_heard_ms < missed_span_ms(sensor, context))
            wait = WAIT_PREDECESSOR;
    }
    return candidate->is_contested ? WAIT_CHOICE : wait;
}

/* Long after a swap, one frame with the old id is likelier a bit error than a return. */
static struct sensor *undo_if_back(struct registry *registry, struct sensor *candidate,
                                   enum wait *wait)
{
    struct sensor *sensor = NULL;
    while ((sensor = roster_next_kin(&registry->roster, &candidate->identity, sensor))) {
        for (size_t i = 0; sensor->is_adopted && i < sensor->former_count; i++) {
            int64_t age_ms = candidate->last_heard_ms - sensor->formers[i].until_ms;
            if (strcasecmp(sensor->formers[i].id, candidate->identity.id) != 0 ||
                age_ms > registry->context.settings->rules.swap_within_ms ||
                candidate->first_heard_ms < sensor->formers[i].until_ms)
                continue;
            if (age_ms < SWAP_SETTLES_MS || candidate->has_passed) {
                handover_undo(registry, sensor, candidate, i);
                return sensor;
            }
            *wait = WAIT_PREDECESSOR;
        }
    }
    return NULL;
}

struct sensor *succession_judge(struct registry *registry, struct sensor *candidate,
                                enum wait *wait)
{
    struct sensor *sensor = undo_if_back(registry, candidate, wait);
    if (sensor || *wait != WAIT_NOTHING)
        return sensor;
    size_t fitting = 0;
    bool are_all_gone = true;
    struct sensor *kin = NULL;
    while ((kin = roster_next_kin(&registry->roster, &candidate->identity, kin))) {
        if (could_succeed(kin, candidate, &registry->context)) {
            sensor = kin;
            fitting++;
            are_all_gone &= is_gone(kin, candidate, &registry->context);
        }
    }
    if (!sensor)
        return NULL;
    if (!are_all_gone || !candidate->has_passed)
        *wait = WAIT_PREDECESSOR;
    else
        *wait = fitting > 1 ? WAIT_CHOICE : judge_rivals(registry, sensor, candidate);
    if (*wait != WAIT_NOTHING)
        return NULL;
    handover_swap(registry, sensor, candidate);
    return sensor;
}
