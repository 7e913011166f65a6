#include "sensor.h"

#include "protocols/catalogue.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MODEL_MOST_FIELDS 96
/* A shorter patience would flap on one burst of interference. */
#define LEAST_PATIENCE_MS (2 * MINUTE_MS)
/* Until a first gap has been seen. */
#define FIRST_PATIENCE_MS (20 * MINUTE_MS)
#define UNKNOWN_PERIOD_MS (15 * MINUTE_MS)

struct sensor *sensor_new(const struct identity *identity, const struct context *context)
{
    struct sensor *sensor = calloc(1, sizeof *sensor);
    if (sensor) {
        sensor->identity = *identity;
        sensor->profile = profile_of(context->protocols, identity->model);
    }
    return sensor;
}

void sensor_free(struct sensor *sensor)
{
    if (!sensor)
        return;
    for (size_t i = 0; i < sensor->track_count; i++)
        track_free(&sensor->tracks[i]);
    free(sensor->tracks);
    free(sensor);
}

struct track *sensor_find_track(const struct sensor *sensor, const char *key)
{
    for (size_t i = 0; i < sensor->track_count; i++)
        if (sensor->tracks[i].key[0] == key[0] && strcmp(sensor->tracks[i].key, key) == 0)
            return &sensor->tracks[i];
    return NULL;
}

static void apply_protocol(struct track *track, const struct sensor *sensor,
                           const struct decoder_settings *protocols)
{
    const char *model = sensor->identity.model;
    if (!sensor->profile.is_known) {
        /* For all we know it is a probe in a barbecue. */
        if (strcmp(track->key, "temperature_C") == 0) {
            track->rule.min = quantity_find("temperature_1_C")->min;
            track->rule.max = quantity_find("temperature_1_C")->max;
        }
    } else if (track->tally) {
        track->rule.wraps_at = catalogue_wrap(protocols, model, track->key);
    } else if (track->rule.min < track->rule.max) {
        const struct field *fields[MODEL_MOST_FIELDS];
        size_t count = catalogue_fields(protocols, model, fields, COUNT_OF(fields));
        for (size_t i = 0; i < count; i++) {
            if (strcmp(fields[i]->key, track->key) == 0 && fields[i]->min < fields[i]->max) {
                track->rule.min = MIN_OF(track->rule.min, fields[i]->min);
                track->rule.max = MAX_OF(track->rule.max, fields[i]->max);
            }
        }
    }
}

static void override(double *setting, double value)
{
    if (!isnan(value))
        *setting = value;
}

static void apply_settings(struct track *track, const struct field_setting *fields, size_t count)
{
    struct track_rule *rule = &track->rule;
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(fields[i].field, track->key) != 0)
            continue;
        if (rule->min >= rule->max) {
            rule->min = -INFINITY;
            rule->max = INFINITY;
        }
        override(&rule->min, fields[i].min);
        override(&rule->max, fields[i].max);
        override(&rule->max_step, fields[i].max_step);
        override(&rule->same_within, fields[i].same_within);
        override(&rule->wraps_at, fields[i].wraps_at);
    }
}

static void configure_track(struct track *track, const struct sensor *sensor,
                            const struct context *context)
{
    const struct quantity *quantity = track->quantity;
    const struct sensor_rules *rules = &context->settings->rules;
    const struct sensor_settings *listing = sensor->listing;
    track->rule = (struct track_rule){quantity->min, quantity->max, quantity->max_step,
                                      quantity->same_within, .factor = 1};
    apply_protocol(track, sensor, context->protocols);
    apply_settings(track, rules->fields, rules->field_count);
    if (!listing)
        return;
    apply_settings(track, listing->fields, listing->field_count);
    for (size_t i = 0; i < listing->calibration_count; i++) {
        if (strcasecmp(listing->calibrations[i].field, track->key) == 0) {
            track->rule.offset = listing->calibrations[i].offset;
            track->rule.factor = listing->calibrations[i].factor;
        }
    }
}

struct track *sensor_track(struct sensor *sensor, const char *key, const struct context *context)
{
    struct track *track = sensor_find_track(sensor, key);
    if (track || sensor->track_count == SENSOR_MOST_FIELDS)
        return track;
    struct track *tracks = realloc(sensor->tracks, (sensor->track_count + 1) * sizeof *tracks);
    if (!tracks)
        return NULL;
    sensor->tracks = tracks;
    track = &tracks[sensor->track_count];
    if (!track_init(track, key))
        return NULL;
    sensor->track_count++;
    sensor->has_new_fields = true;
    configure_track(track, sensor, context);
    return track;
}

void sensor_configure(struct sensor *sensor, const struct context *context)
{
    enum sensor_kind guess = sensor->profile.kind;
    sensor->profile = profile_of(context->protocols, sensor->identity.model);
    if (!sensor->profile.is_known)
        sensor->profile.kind = guess;
    for (size_t i = 0; i < sensor->track_count; i++) {
        struct track *track = &sensor->tracks[i];
        struct track_rule before = track->rule;
        configure_track(track, sensor, context);
        /* No mean may mix two calibrations. */
        if (track->rule.offset != before.offset || track->rule.factor != before.factor)
            track->interval = (struct summary){0};
    }
}

int64_t sensor_period_ms(const struct sensor *sensor)
{
    return sensor->rhythm.count > 0 ? sensor->rhythm.period_ms : sensor->profile.period_ms;
}

int64_t sensor_expected_gap_ms(const struct sensor *sensor)
{
    int64_t period_ms = sensor_period_ms(sensor);
    return period_ms > 0 ? period_ms : MINUTE_MS;
}

bool sensor_only_sends_events(const struct sensor *sensor)
{
    return sensor->profile.kind != SENSOR_PERIODIC && !sensor->has_heartbeat;
}

bool sensor_was_adopted(const struct sensor *sensor)
{
    return sensor->name[0] != '\0';
}

bool sensor_has_values(const struct sensor *sensor)
{
    for (size_t i = 0; i < sensor->track_count; i++)
        if (track_has_value(&sensor->tracks[i]))
            return true;
    return false;
}

int64_t sensor_patience_ms(const struct sensor *sensor, const struct context *context)
{
    const struct sensor_settings *listing = sensor->listing;
    if (listing && listing->offline_after_ms != 0)
        return listing->offline_after_ms < 0 ? NEVER_MS : listing->offline_after_ms;
    if (sensor_only_sends_events(sensor))
        return NEVER_MS;
    int64_t gap_ms = sensor->rhythm.usual_gap_ms;
    if (sensor->rhythm.count < 2)
        gap_ms = MAX_OF(gap_ms, sensor->profile.period_ms);
    if (gap_ms == 0)
        gap_ms = UNKNOWN_PERIOD_MS;
    int64_t patience_ms = gap_ms * context->settings->rules.offline_missed_periods + gap_ms / 2;
    return MAX_OF(patience_ms, sensor->rhythm.count > 0 ? LEAST_PATIENCE_MS : FIRST_PATIENCE_MS);
}

int64_t sensor_offline_time_ms(const struct sensor *sensor, const struct context *context)
{
    int64_t patience_ms = sensor_patience_ms(sensor, context);
    return patience_ms == NEVER_MS ? NEVER_MS : sensor->last_heard_ms + patience_ms;
}

int64_t sensor_clear_time_ms(const struct sensor *sensor, const struct track *track)
{
    if (track->quantity->kind != QUANTITY_ALARM || track_latest(track) != 1)
        return NEVER_MS;
    int64_t after_ms = sensor->profile.clears_after_ms;
    if (!sensor->profile.is_known && !track->says_clear)
        after_ms = track->quantity->clears_after_s * SECOND_MS;
    if (sensor->listing && sensor->listing->clear_after_ms != 0)
        after_ms = sensor->listing->clear_after_ms;
    return after_ms > 0 ? track->level.time_ms + after_ms : NEVER_MS;
}

void sensor_take_hearing(struct sensor *sensor, const struct sensor *from)
{
    if (sensor->transmissions == 0)
        sensor->first_heard_ms = from->first_heard_ms;
    sensor->transmissions += from->transmissions;
    sensor->last_heard_ms = from->last_heard_ms;
    sensor->last_wall_ms = from->last_wall_ms;
    sensor->occasion_ms = from->occasion_ms;
    sensor->last_copy_ms = from->last_copy_ms;
    sensor->last_hash = from->last_hash;
    sensor->is_heard_in_this_run = from->is_heard_in_this_run;
    sensor->is_heard_in_interval = from->is_heard_in_interval;
    sensor->sends_events |= from->sends_events;
    sensor->has_heartbeat = from->has_heartbeat;
    sensor->repeats = from->repeats;
    sensor->receiver_count = from->receiver_count;
    memcpy(sensor->receivers, from->receivers, sizeof sensor->receivers);
}

void sensor_settle(struct sensor *sensor, int64_t time_ms)
{
    for (size_t i = 0; i < sensor->track_count; i++)
        track_settle(&sensor->tracks[i]);
    sensor->shown_ms = MAX_OF(time_ms, sensor->last_heard_ms);
    sensor->has_news = false;
    sensor->is_unsaved = true;
}

void sensor_restart_interval(struct sensor *sensor)
{
    for (size_t i = 0; i < sensor->track_count; i++)
        sensor->tracks[i].interval = (struct summary){0};
}

struct note sensor_note(const struct sensor *sensor, enum decision decision)
{
    return (struct note){decision, sensor->key, .is_routine = !sensor->is_adopted};
}
