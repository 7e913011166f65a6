#include "counter.h"

#include "level.h"
#include "sensors/timeline.h"

#include <math.h>

/* Conversions between units leave crumbs. */
#define NO_CHANGE 1e-6
/* How long the gateway may have been down when its clock cannot say. */
#define UNKNOWN_GAP_MS (2 * DAY_MS)

static double hours_of(int64_t gap_ms)
{
    return (double)MAX_OF(gap_ms, 0) / HOUR_MS;
}

/* Three bounds on a rise. The heaviest falls on record grow with the root of their duration, so the
 * wider two do as well: for rain they are 2 and 32 mm in a minute, 31 and 242 mm in an hour. */
static double ordinary_rise(const struct counter *counter, const struct counter_rule *rule,
                            int64_t gap_ms)
{
    double hours = hours_of(gap_ms);
    double usual = MIN_OF(rule->heavy_per_h * hours, 2 * rule->small_step);
    double going_on = 1.5 * counter->rise_per_h * MIN_OF(hours, 0.1);
    return rule->small_step + MAX_OF(usual, going_on);
}

static double likely_rise(const struct counter_rule *rule, int64_t gap_ms)
{
    double hours = hours_of(gap_ms);
    return rule->small_step + rule->heavy_per_h * MIN_OF(hours, sqrt(hours) / 2);
}

static double possible_rise(const struct counter_rule *rule, int64_t gap_ms)
{
    double hours = hours_of(gap_ms);
    return 2 * rule->small_step + rule->heavy_per_h * MIN_OF(30 * hours, 4 * sqrt(hours));
}

static double wrap_of(const struct counter *counter, const struct counter_rule *rule)
{
    if (rule->wraps_at > counter->raw)
        return rule->wraps_at;
    return rule->is_whole ? exp2(MAX_OF(ceil(log2(counter->raw + 1)), 7)) : INFINITY;
}

/* A reset also lands near 0, so the counter must have been near its limit: the nearer, the less it
 * has counted since. */
static bool has_wrapped(const struct counter *counter, const struct counter_rule *rule,
                        double ordinary, double likely)
{
    double first = counter->held.first;
    double left = wrap_of(counter, rule) - counter->raw;
    return !counter->held.has_just_started && left + first <= 3 * MAX_OF(ordinary, likely) &&
           left <= MAX_OF(2 * ordinary, MIN_OF(likely, 20 * first));
}

static bool has_returned(const struct counter *counter, const struct counter_rule *rule)
{
    int64_t gap_ms = counter->held.first_ms - counter->abandoned.time_ms;
    double rise = counter->held.first - counter->abandoned.raw;
    return counter->abandoned.exists && gap_ms < DAY_MS && rise > -NO_CHANGE &&
           rise <= likely_rise(rule, gap_ms) && rise < fabs(counter->held.first - counter->raw);
}

struct explanation {
    enum counter_verdict verdict;
    double amount; /* negative if too much has been booked */
    bool is_likely;
};

/* What took the counter to the first held value, if that was no glitch. */
static struct explanation explain(const struct counter *counter, const struct counter_rule *rule)
{
    double first = counter->held.first;
    double rise = first - counter->raw;
    int64_t gap_ms = counter->held.first_ms - counter->raw_ms;
    double ordinary = ordinary_rise(counter, rule, gap_ms);
    double surely = MAX_OF(likely_rise(rule, gap_ms), ordinary);
    double likely = likely_rise(rule, gap_ms + (counter->gap_is_unknown ? UNKNOWN_GAP_MS : 0));

    if (has_returned(counter, rule))
        return (struct explanation){COUNTER_RETURNED,
                                    first - counter->abandoned.raw - counter->abandoned.risen_since,
                                    true};
    if (rise > 0 && rise <= MAX_OF(possible_rise(rule, gap_ms), likely))
        return (struct explanation){COUNTER_RISEN, rise, rise <= surely};
    if (rise > 0)
        return (struct explanation){COUNTER_JUMPED};
    if (has_wrapped(counter, rule, ordinary, likely)) {
        rise += wrap_of(counter, rule);
        return (struct explanation){COUNTER_WRAPPED, rise, rise <= surely};
    }
    /* The last rise was a glitch small enough to have been believed. */
    bool takes_back = counter->sightings == 1 && first >= counter->raw_before && first > 0;
    if (takes_back || (-rise <= rule->small_step && first > rule->small_step))
        return (struct explanation){COUNTER_RETURNED, rise};
    if (counter->is_established && first <= surely && first < counter->raw / 2)
        return (struct explanation){COUNTER_RESET, first};
    return (struct explanation){first < NO_CHANGE ? COUNTER_RESET : COUNTER_JUMPED};
}

static double settle_debt(struct counter *counter, double rise)
{
    counter->abandoned.risen_since += rise;
    double amount = rise - counter->debt;
    counter->debt = MAX_OF(-amount, 0);
    return amount > NO_CHANGE ? amount : 0;
}

static void trust(struct counter *counter, double value, int64_t time_ms, double rise)
{
    bool is_same = fabs(value - counter->raw) < NO_CHANGE;
    if (!is_same || time_ms - counter->raw_ms >= OCCASION_MS) {
        counter->sightings = is_same ? 2 : 1;
        counter->rise_per_h = rise / hours_of(MAX_OF(time_ms - counter->raw_ms, OCCASION_MS));
        counter->is_established = true;
    }
    if (!is_same)
        counter->raw_before = counter->raw;
    counter->raw = value;
    counter->raw_ms = time_ms;
    counter->gap_is_unknown = false;
    counter->held.count = 0;
}

static struct counter_step accept_held(struct counter *counter, struct explanation explanation)
{
    struct counter_step step = {explanation.verdict, 0, counter->raw_ms};
    bool breaks = explanation.verdict == COUNTER_RESET || explanation.verdict == COUNTER_JUMPED;
    if (breaks) {
        counter->abandoned.raw = counter->raw;
        counter->abandoned.time_ms = counter->raw_ms;
        counter->abandoned.risen_since = 0;
    }
    counter->abandoned.exists = breaks;
    double rise = explanation.amount + counter->held.latest - counter->held.first;
    step.amount = settle_debt(counter, rise);
    trust(counter, counter->held.latest, counter->held.latest_ms, MAX_OF(rise, 0));
    counter->raw_before = counter->raw;
    return step;
}

static bool carries_on(const struct counter *counter, const struct counter_rule *rule, double value,
                       int64_t time_ms)
{
    double rise = value - counter->held.latest;
    bool is_back = counter->held.latest < counter->raw && value >= counter->raw;
    return counter->held.count > 0 && !is_back && rise > -NO_CHANGE &&
           rise <= possible_rise(rule, time_ms - counter->held.latest_ms);
}

static bool is_ordinary(const struct counter *counter, const struct counter_rule *rule,
                        double value, int64_t time_ms)
{
    double rise = value - counter->raw;
    return rise > -NO_CHANGE && rise <= ordinary_rise(counter, rule, time_ms - counter->raw_ms);
}

struct counter_step counter_offer(struct counter *counter, const struct counter_rule *rule,
                                  double value, int64_t time_ms, bool has_just_started)
{
    struct counter_step step = {COUNTER_HELD, 0, counter->raw_ms};
    if (counter->sightings == 0) {
        *counter = (struct counter){1, .raw = value, .raw_before = value, .first_raw = value,
                                    .raw_ms = time_ms};
        return (struct counter_step){COUNTER_FOLLOWED, 0, time_ms};
    }
    if (!is_ordinary(counter, rule, value, time_ms) && carries_on(counter, rule, value, time_ms)) {
        if (value == counter->held.latest && time_ms - counter->held.latest_ms < OCCASION_MS)
            return step;
        struct explanation explanation = explain(counter, rule);
        if (++counter->held.count < (explanation.is_likely ? 2 : rule->needed)) {
            counter->held.latest = value;
            counter->held.latest_ms = time_ms;
            return step;
        }
        /* This value vouches for those before it, and is then judged like any other. */
        step = accept_held(counter, explanation);
    }
    if (is_ordinary(counter, rule, value, time_ms)) {
        if (step.verdict == COUNTER_HELD)
            step.verdict = counter->held.count > 0 ? COUNTER_GLITCH : COUNTER_FOLLOWED;
        double rise = MAX_OF(value - counter->raw, 0);
        step.amount += settle_debt(counter, rise);
        trust(counter, value, time_ms, rise);
        return step;
    }
    counter->held.count = 1;
    counter->held.has_just_started = has_just_started;
    counter->held.first = counter->held.latest = value;
    counter->held.first_ms = counter->held.latest_ms = time_ms;
    return step;
}

struct counter_step counter_conclude(struct counter *counter, const struct counter_rule *rule)
{
    if (counter->held.count == 0)
        return (struct counter_step){COUNTER_FOLLOWED};
    struct explanation explanation = explain(counter, rule);
    double onward = counter->held.latest - counter->held.first;
    double before = explanation.verdict == COUNTER_RISEN ? explanation.amount : 0;
    bool is_steady = onward <= 1.5 * before + likely_rise(rule, counter->held.latest_ms -
                                                                    counter->held.first_ms);
    if (!is_steady || (counter->held.count == 1 && !explanation.is_likely))
        return (struct counter_step){COUNTER_FOLLOWED};
    return accept_held(counter, explanation);
}

double counter_bridge(const struct counter *counter, const struct counter_rule *rule,
                      double first_raw, int64_t first_ms)
{
    double likely = likely_rise(rule, first_ms - counter->raw_ms);
    if (first_raw >= counter->raw && first_raw - counter->raw <= likely)
        return first_raw - counter->raw;
    /* It is heard soon after its batteries go in, however long the old ones were flat. */
    return first_raw <= MIN_OF(likely, likely_rise(rule, HOUR_MS)) ? first_raw : -1;
}
