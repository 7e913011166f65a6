/* What the files of the registry share. */
#ifndef SENSORS_REGISTRY_PARTS_H
#define SENSORS_REGISTRY_PARTS_H

#include "sensors/registry.h"
#include "sheet.h"
#include "store.h"

struct registry {
    struct registry_options options;
    struct context context;
    struct roster roster;
    struct store store;
    size_t adopted_count;
    int64_t due_ms;          /* no sensor needs attention before */
    int64_t interval_end_ms; /* NEVER_MS until something is heard */
    int64_t join_from_ms, join_until_ms;
    int64_t downtime_ms; /* that a clock set after the start has revealed */
    bool has_postings;
    size_t withdrawals_sent;
    json_t *stations; /* by key: {fields, online, heard}, as last published */
    struct sheet sheet, member_sheet;
};

/* --- membership.c: entering and leaving --- */

/* NULL without memory. */
struct sensor *membership_add_candidate(struct registry *registry, const struct identity *identity);
/* Drops candidates until `wanted` more would fit. */
void membership_make_room(struct registry *registry, size_t wanted);
void membership_adopt(struct registry *registry, struct sensor *sensor, const char *reason);
/* Makes it a candidate again, which keeps its totals and history for a time. */
void membership_withdraw(struct registry *registry, struct sensor *sensor, const char *reason);
/* Frees it, and erases all that is stored of it. */
void membership_remove(struct registry *registry, struct sensor *sensor, const char *reason);
void membership_set_key(struct registry *registry, struct sensor *sensor, const char *key);

/* --- ignores.c --- */

enum ignoring { IGNORED_NOT, IGNORED_BY_MODEL, IGNORED_BY_ID };
enum ignoring ignores_judge(struct registry *registry, const struct identity *identity);
/* Withdraws and drops what the rules now cover. */
void ignores_apply(struct registry *registry);
bool ignores_add(struct registry *registry, const struct ignore_rule *rule, struct error *err);
bool ignores_remove(struct registry *registry, const struct ignore_rule *rule);
json_t *ignores_describe(const struct ignore_rule *rule);

/* --- admission.c --- */

/* For an identity that the roster lacks. NULL if it is ignored. */
struct sensor *admission_notice(struct registry *registry, const struct identity *identity);
/* Decides on a candidate that has just been heard. Returns it, or the sensor that it has become. */
struct sensor *admission_judge(struct registry *registry, struct sensor *candidate);
/* Whether it would be admitted without being asked for. */
bool admission_is_earned(const struct registry *registry, const struct sensor *sensor);
bool admission_permits_joining(const struct registry *registry);
/* Why a candidate waits. */
const char *admission_reason(enum wait wait);

/* --- succession.c: battery swaps --- */

bool succession_is_followed(const struct sensor *sensor, const struct context *context);
/* Whether a newcomer was first heard after an adopted sensor of its kin fell silent. */
bool succession_is_possible(const struct sensor *sensor, const struct sensor *newcomer);
/* Returns the sensor that has taken the candidate over and freed it. Else NULL, and sets `wait` if
 * the candidate may yet be a successor. */
struct sensor *succession_judge(struct registry *registry, struct sensor *candidate,
                                enum wait *wait);

/* --- handover.c: a sensor carries on with another transmitter --- */

/* Each of these three frees `successor`. */
void handover_replace(struct registry *registry, struct sensor *sensor, struct sensor *successor,
                      const char *reason);
/* The same, but it can be undone. */
void handover_swap(struct registry *registry, struct sensor *sensor, struct sensor *successor);
void handover_undo(struct registry *registry, struct sensor *sensor, struct sensor *successor,
                   size_t former);
/* For a transmitter that has not been heard yet. */
void handover_expect(struct registry *registry, struct sensor *sensor,
                     const struct identity *identity);

/* --- listing.c: the sensors of the configuration --- */

void listing_apply(struct registry *registry);
/* The unheard sensor, listed without its channel or id, that now takes this identity; or NULL. */
struct sensor *listing_complete(struct registry *registry, const struct identity *identity);

/* --- posting.c: to the outputs, but to the store first --- */

enum posting {
    POST_ANNOUNCEMENT = 1,
    POST_STATE = 2,
    POST_OLD_STATE = 4,
    POST_INTERVAL = 8,
    POST_AVAILABILITY = 16,
    POST_ALL = POST_ANNOUNCEMENT | POST_OLD_STATE | POST_AVAILABILITY,
};

void posting_add(struct registry *registry, struct sensor *sensor, unsigned postings);
/* Settles its state, and posts that. */
void posting_add_state(struct registry *registry, struct sensor *sensor);
void posting_withdraw(struct registry *registry, const char *key);
void posting_flush(struct registry *registry);
/* These go out at once, so flush first. They take any payload. */
void posting_publish(const struct registry *registry, struct update update);
void posting_send_event(struct registry *registry, const struct sensor *sensor, json_t *payload);
void posting_send_reading(struct registry *registry, const struct sensor *sensor);

/* --- schedule.c: what time alone brings about --- */

void schedule_start(struct registry *registry, struct moment now);
void schedule_advance(struct registry *registry, struct moment now);
/* Call when a sensor has been heard. */
void schedule_watch(struct registry *registry, const struct sensor *sensor);
/* Attends to every sensor whose time has come. */
void schedule_sweep(struct registry *registry);
void schedule_end_interval(struct registry *registry, int64_t time_ms);

/* --- station.c --- */

/* Publishes those with a member that was heard in the interval. */
void stations_end_interval(struct registry *registry);
void stations_update_availability(struct registry *registry);
/* Withdraws those that the configuration has lost, and publishes the rest again. */
void stations_republish(struct registry *registry);

#endif
