#include "track.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct quantity plain = {"", "", "", NULL, QUANTITY_LATEST, 2};

bool track_init(struct track *track, const char *key)
{
    const struct quantity *quantity = quantity_find(key);
    *track = (struct track){.quantity = quantity ? quantity : &plain, .first = NAN, .shown = NAN};
    track->rule.factor = 1;
    text_copy(track->key, sizeof track->key, key);
    if (track->quantity->kind != QUANTITY_COUNTER)
        return true;
    track->tally = calloc(1, sizeof *track->tally);
    if (!track->tally || strcmp(key, "rain_mm") != 0)
        return track->tally != NULL;
    track->tally->rainfall = calloc(1, sizeof *track->tally->rainfall);
    if (!track->tally->rainfall)
        track_free(track);
    return track->tally != NULL;
}

void track_free(struct track *track)
{
    if (track->tally)
        free(track->tally->rainfall);
    free(track->tally);
    track->tally = NULL;
}

bool track_is_plain(const struct track *track)
{
    return track->quantity == &plain;
}

bool track_has_value(const struct track *track)
{
    return track->level.sightings > 0;
}

bool track_is_in_range(const struct track *track, double value)
{
    if (track->tally && value < 0)
        return false;
    return track->rule.min >= track->rule.max ||
           (value >= track->rule.min && value <= track->rule.max);
}

double track_latest(const struct track *track)
{
    const struct quantity *quantity = track->quantity;
    if (!track_has_value(track))
        return NAN;
    if (track->tally || quantity_is_binary(quantity))
        return track->level.value;
    double value = track->level.value * track->rule.factor + track->rule.offset;
    if (quantity->kind == QUANTITY_DIRECTION)
        return fmod(fmod(value, 360) + 360, 360);
    /* No calibration takes humidity past 100 %, or a speed below nothing. */
    if (strcmp(quantity->unit, "%") == 0)
        return CLAMP(value, 0, 100);
    return quantity->min == 0 && quantity->max > 0 ? MAX_OF(value, 0) : value;
}

struct counter_rule track_counter_rule(const struct track *track, int needed)
{
    const struct quantity *quantity = track->quantity;
    double step = track->rule.max_step > 0 ? track->rule.max_step : quantity->max_step;
    return (struct counter_rule){
        .small_step = step,
        .heavy_per_h = quantity->heavy_per_h * step / quantity->max_step,
        .wraps_at = track->rule.wraps_at,
        .is_whole = quantity->unit[0] == '\0',
        .needed = needed,
    };
}

void track_count_latest(struct track *track)
{
    enum quantity_kind kind = track->quantity->kind;
    if (kind == QUANTITY_TEXT)
        return;
    /* A dry step has a rise of 0, where one without a report has none. */
    double value = track->tally ? 0 : track_latest(track);
    summary_add(&track->interval, kind, value);
    for (int tier = 0; tier < TIER_COUNT; tier++)
        summary_add(&track->history[tier], kind, value);
}

void track_book(struct track *track, const struct timeline *timeline, double amount,
                int64_t since_ms, int64_t time_ms)
{
    amount *= track->rule.factor;
    if (amount <= 0)
        return;
    track->tally->total += amount;
    if (track->tally->rainfall)
        rainfall_add(track->tally->rainfall, timeline, (struct shower){since_ms, time_ms, amount});
    for (int tier = 0; tier < TIER_COUNT; tier++)
        summary_add(&track->history[tier], QUANTITY_COUNTER, amount);
}

double track_bridge(const struct track *track, const struct track *successor, int64_t first_ms)
{
    struct counter_rule rule = track_counter_rule(track, 0);
    if (track->tally->counter.sightings == 0)
        return 0;
    return counter_bridge(&track->tally->counter, &rule, successor->tally->counter.first_raw,
                          first_ms);
}

void track_take_total(struct track *track, const struct track *successor,
                      const struct timeline *timeline, int64_t first_ms)
{
    const struct rainfall *recent = successor->tally->rainfall;
    double earlier = successor->tally->total;
    for (size_t i = 0; recent && i < recent->count; i++)
        earlier -= recent->showers[i].amount_mm;
    if (earlier > 1e-6)
        track_book(track, timeline, earlier, first_ms, first_ms);
    for (size_t i = 0; recent && i < recent->count; i++) {
        const struct shower *shower = &recent->showers[i];
        track_book(track, timeline, shower->amount_mm, shower->from_ms, shower->to_ms);
    }
}

void track_settle(struct track *track)
{
    enum quantity_kind kind = track->quantity->kind;
    double merged = NAN;
    if (kind == QUANTITY_LEVEL || kind == QUANTITY_DIRECTION)
        merged = summary_mean(&track->interval, kind);
    else if (kind == QUANTITY_GUST && track->interval.count > 0)
        merged = track->interval.max;
    track->shown = isnan(merged) ? track_latest(track) : merged;
}
