/* Turns readings into dependable sensors: repeats, admission, identity, spikes, counters,
 * intervals, stations, availability, and their memory. One thread makes every call. */
#ifndef SENSORS_REGISTRY_H
#define SENSORS_REGISTRY_H

#include "base/error.h"
#include "base/log.h"
#include "model/reading.h"
#include "sensors/settings.h"
#include "sensors/update.h"

struct decoder_settings;
struct registry;

/* Both clocks at one instant. Live, the steady one measures silences, so the other may jump. In a
 * replay `wall_ms` is the recording's time, and the real steady clock only paces the writes. */
struct moment {
    int64_t wall_ms;
    int64_t steady_ms;
};

struct registry_options {
    const char *state_dir; /* exists, and no other gateway has it; NULL keeps nothing */
    const struct decoder_settings *protocols; /* NULL for the built-in ones */
    bool is_replay;
    bool wants_readings; /* UPDATE_READING, which costs a state for each transmission */
    struct log *log;
    void (*publish)(void *context, const struct update *update); /* may not call the registry */
    void *context;
};

/* `settings` must last until a reload or the end. Publishes what it remembers before it returns.
 * NULL only without memory: a store that cannot be used is left alone, the registry works from
 * memory, and registry_problem() says why. In a replay, `now` is the first reading's time. */
struct registry *registry_new(const struct registry_settings *settings,
                              const struct registry_options *options, struct moment now,
                              struct error *err);
/* Publishes what is pending, and saves. Call it last, while the outputs still run. */
void registry_finish(struct registry *registry, struct moment now);
void registry_free(struct registry *registry); /* accepts NULL */

/* Takes a transmission, and ticks first. `reading->input` names the receiver. A live reading is
 * timed by `now`; one from a recording by its `time_ms`, and it changes nothing if its sensor has a
 * later one. */
void registry_offer(struct registry *registry, const struct reading *reading, bool is_recorded,
                    struct moment now);
/* Call about once a second. It is nearly free while nothing is due. */
void registry_tick(struct registry *registry, struct moment now);

/* Takes new settings and protocols, and lets go of the old. */
void registry_reload(struct registry *registry, const struct registry_settings *settings,
                     const struct decoder_settings *protocols, struct moment now);
/* Publishes every announcement, availability and state again; never an event. */
void registry_republish(struct registry *registry);
/* Writes the batch now, as before reading fresh history. */
void registry_save(struct registry *registry);

/* adopt        {key} or {model, channel, id}, and optionally name, area, new_key
 * ignore       {key} or {model, channel, id}, which may have wildcards
 * unignore     {model, channel, id}, as the rule is listed
 * rename       {key}, and any of name, area, new_key
 * replace      {key, with}: `with` is the key of the candidate or sensor that takes over
 * forget       {key}
 * permit_join  {seconds} or {enabled}; nothing takes the usual time
 * `arguments` may be NULL, or a bare JSON string or number: the key, or ON, OFF or seconds.
 * Returns a new object that says what was done, or NULL with `err`. */
json_t *registry_request(struct registry *registry, const char *verb, const json_t *arguments,
                         struct moment now, struct error *err);

/* Why the store cannot be read or written, or NULL. */
const char *registry_problem(const struct registry *registry);

/* These return new references.
 *
 * {sensors, online, candidates, choices: {candidate key: [sensor keys]}, permit_join,
 *  permit_join_s, store: {ok, problem}, counters: {readings, repeats, stale, ignored, admitted,
 * swaps, held, ...}} */
json_t *registry_status(const struct registry *registry);
/* [{key, name, area, model, channel, id, kind, configured, available, last_seen, period_s, snr_db,
 *   reception_pct, receivers: {name: snr_db}, state, fields, successors: [candidate keys]}]
 * `state` has the latest trusted values, and is null until the sensor is heard. `fields` is
 * [{key, label, unit, decimals, kind, device_class, diagnostic}]. */
json_t *registry_sensors(const struct registry *registry);
/* [{key, name, area, sensors, waiting_for, available, state, fields}] */
json_t *registry_stations(const struct registry *registry);
/* [{key, model, channel, id, kind, first_seen, last_seen, transmissions, snr_db, state, fields,
 *   reason, may_replace: [sensor keys]}] */
json_t *registry_candidates(const struct registry *registry);
/* [{model, channel, id, configured}] */
json_t *registry_ignores(const struct registry *registry);
/* The latest decisions on one key, or on all for NULL, newest first:
 * [{time, key, decision, reason}], and `field` and `value` where one was held or refused. */
json_t *registry_decisions(const struct registry *registry, const char *key);

#endif
