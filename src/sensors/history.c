#include "history.h"

#include "base/json.h"

#include <math.h>

int64_t history_step_ms(enum tier tier)
{
    return tier == TIER_FINE ? FINE_STEP_MS : tier == TIER_HOUR ? HOUR_MS : DAY_MS;
}

int64_t history_start_wall_ms(struct timeline *timeline, enum tier tier, int64_t wall_ms)
{
    return tier == TIER_DAY ? timeline_day_wall_ms(timeline, wall_ms)
                            : time_floor_ms(wall_ms, history_step_ms(tier));
}

static const char *history_key(const struct track *track)
{
    return track->tally ? track->quantity->total_key : track->key;
}

/* Printed by hand, since this runs for every sensor every few minutes of a replay. Keys are plain,
 * and numbers finite. */
void history_format(const struct sensor *sensor, enum tier tier, char text[HISTORY_VALUES_BYTES])
{
    int length = 1;
    for (size_t i = 0; i < sensor->track_count; i++) {
        const struct track *track = &sensor->tracks[i];
        const struct summary *summary = &track->history[tier];
        double mean = summary_mean(summary, track->quantity->kind);
        if (isnan(mean) || (!track->tally && track->quantity->rank == RANK_HIDDEN))
            continue;
        char *end = text + length;
        size_t room = (size_t)(HISTORY_VALUES_BYTES - length);
        const char *comma = length > 1 ? "," : "";
        if (track->tally)
            length +=
                snprintf(end, room, "%s\"%s\":[%.10g]", comma, history_key(track), summary->sum);
        else
            length += snprintf(end, room, "%s\"%s\":[%u,%.7g,%.7g,%.7g]", comma, track->key,
                               summary->count, mean, summary->min, summary->max);
    }
    text[0] = '{';
    text[length] = '}';
    text[length + 1] = '\0';
}

static double number_at(const json_t *array, size_t index)
{
    return json_number_value(json_array_get(array, index));
}

void history_restore(struct sensor *sensor, enum tier tier, const char *text)
{
    json_t *values = json_loads(text, 0, NULL);
    for (size_t i = 0; i < sensor->track_count; i++) {
        struct track *track = &sensor->tracks[i];
        const json_t *row = json_object_get(values, history_key(track));
        if (row && track->tally)
            summary_add(&track->history[tier], QUANTITY_COUNTER, number_at(row, 0));
        else if (row)
            track->history[tier] = summary_restore(
                track->quantity->kind, (unsigned)json_integer_value(json_array_get(row, 0)),
                number_at(row, 1), number_at(row, 2), number_at(row, 3));
    }
    json_decref(values);
}

void history_clear(struct sensor *sensor, enum tier tier)
{
    sensor->buckets[tier] = (struct bucket){0};
    for (size_t i = 0; i < sensor->track_count; i++)
        sensor->tracks[i].history[tier] = (struct summary){0};
}

json_t *history_values(const char *text)
{
    json_t *stored = json_loads(text, 0, NULL);
    json_t *values = json_object();
    const char *key = NULL;
    json_t *row = NULL;
    json_object_foreach(stored, key, row)
    {
        json_t *value = json_array_size(row) == 1
                            ? json_pack("{so}", "sum", json_of_rounded(number_at(row, 0), 3))
                            : json_pack("{so so so}", "mean", json_of_rounded(number_at(row, 1), 3),
                                        "min", json_of_number(number_at(row, 2)), "max",
                                        json_of_number(number_at(row, 3)));
        json_object_set_new(values, key, value);
    }
    json_decref(stored);
    return values;
}
