#include "decode/symbol_fit.h"

#include <math.h>

/* Through a filter so much longer than its shortest mark, a symbol takes on other shapes. */
#define BLUR_MOST 1.8f
#define RUN_LEAST 6
#define RUN_COST_MOST 6.0f
#define SEED_SLACK 0.06f /* one pulse tells the clock only so well */

/* Neighbouring pulses that are all symbols, under one clock. */
struct run {
    unsigned counts[2];
    float marks_us[2], periods_us[2]; /* sums */
    size_t first, end;
    float clock, bias_us;
};

static unsigned run_length(const struct run *run)
{
    return run->counts[0] + run->counts[1];
}

/* A run of one symbol could as well be the other at another clock, so variety counts. */
static unsigned run_merit(const struct run *run)
{
    return run_length(run) + 2 * MIN_OF(run->counts[0], run->counts[1]);
}

static void make_templates(const struct shape shapes[2], float blur_us, struct template symbols[2])
{
    float mark_slack_us = 0.125f * (shapes[0].mark_us + shapes[1].mark_us) + 60 + 0.3f * blur_us;
    for (int i = 0; i < 2; i++)
        symbols[i] = (struct template){shapes[i], 1 / mark_slack_us,
                                       1 / (0.1f * shapes[i].period_us + 40 + 0.2f * blur_us)};
}

static struct shape bent(struct shape shape, const struct run *run)
{
    return (struct shape){shape.mark_us * run->clock + run->bias_us, shape.period_us * run->clock};
}

static void run_add(struct run *run, const struct shape described[2], int symbol,
                    const struct pulse *pulse)
{
    run->counts[symbol]++;
    run->marks_us[symbol] += pulse->mark_us;
    run->periods_us[symbol] += pulse->mark_us + pulse->gap_us;
    float shorts = (float)run->counts[0], longs = (float)run->counts[1];
    run->clock = (run->periods_us[0] + run->periods_us[1]) /
                 (shorts * described[0].period_us + longs * described[1].period_us);
    float expected_us = run->clock * (shorts * described[0].mark_us + longs * described[1].mark_us);
    run->bias_us = (run->marks_us[0] + run->marks_us[1] - expected_us) / (shorts + longs);
}

/* Returns the cost of the symbol that the pulse is nearest to. */
static float classify(const struct template symbols[2], const struct pulse *pulse, int *symbol)
{
    float period_us = pulse->mark_us + pulse->gap_us;
    float as_short = template_cost(&symbols[0], pulse->mark_us, period_us);
    float as_long = template_cost(&symbols[1], pulse->mark_us, period_us);
    *symbol = as_long < as_short;
    return MIN_OF(as_short, as_long);
}

/* Whether two pulses are one symbol with a brief glitch or dropout in it. */
static bool is_broken_symbol(const struct template symbols[2], const struct pulse pair[2])
{
    float brief_us = 0.15f * symbols[0].shape.period_us,
          between_us = pair[0].gap_us + pair[1].mark_us;
    struct pulse joined = {pair[0].mark_us, between_us + pair[1].gap_us};
    if (pair[0].gap_us < pair[1].mark_us)
        joined = (struct pulse){pair[0].mark_us + between_us, pair[1].gap_us};
    int symbol;
    return MIN_OF(pair[0].gap_us, pair[1].mark_us) < brief_us &&
           classify(symbols, &joined, &symbol) <= RUN_COST_MOST;
}

static void run_grow(struct run *run, const struct pulse_train *train,
                     const struct shape described[2])
{
    struct template symbols[2];
    make_templates((struct shape[]){bent(described[0], run), bent(described[1], run)},
                   train->blur_us, symbols);
    for (run->end = run->first + 1; run->end < train->count; run->end++) {
        const struct pulse *pulse = &train->pulses[run->end];
        int symbol;
        symbols[0].shape = bent(described[0], run);
        symbols[1].shape = bent(described[1], run);
        if (classify(symbols, pulse, &symbol) <= RUN_COST_MOST)
            run_add(run, described, symbol, pulse);
        else if (run->end + 1 < train->count && is_broken_symbol(symbols, pulse))
            run->end++;
        else
            return;
    }
}

static struct run best_run(const struct pulse_train *train, const struct timing *timing,
                           const struct shape described[2])
{
    struct clock_range clocks = timing_clocks(timing);
    float bias_most_us = MARK_BIAS_MOST_US + 0.1f * described[0].mark_us + train->blur_us / 2;
    struct run best = {0};
    for (size_t i = 0, step = 1; i + RUN_LEAST <= train->count; i += step) {
        const struct pulse *pulse = &train->pulses[i];
        float period_us = pulse->mark_us + pulse->gap_us;
        step = 1;
        for (int symbol = 0; symbol < 2; symbol++) {
            if (period_us < described[symbol].period_us * (clocks.least - SEED_SLACK) ||
                period_us > described[symbol].period_us * (clocks.most + SEED_SLACK))
                continue;
            struct run run = {.first = i};
            run_add(&run, described, symbol, pulse);
            if (fabsf(run.bias_us) > bias_most_us)
                continue;
            run_grow(&run, train, described);
            step = MAX_OF(step, run.end - i);
            if (run_merit(&run) > run_merit(&best) && run.clock >= clocks.least &&
                run.clock <= clocks.most && fabsf(run.bias_us) <= bias_most_us)
                best = run;
        }
    }
    return best;
}

static void measure_jitter(const struct pulse_train *train, const struct run *run,
                           struct symbol_fit *fit)
{
    float marks = 0, periods = 0;
    for (size_t i = run->first; i < run->end; i++) {
        float mark_us = train->pulses[i].mark_us, period_us = mark_us + train->pulses[i].gap_us;
        int symbol;
        if (classify(fit->symbols, &train->pulses[i], &symbol) > 2 * RUN_COST_MOST)
            continue;
        const struct shape *shape = &fit->symbols[symbol].shape;
        marks += (mark_us - shape->mark_us) * (mark_us - shape->mark_us);
        periods += (period_us - shape->period_us) * (period_us - shape->period_us);
    }
    /* The best run flatters the rest, the more so the longer the filter. */
    float least_us = 4 + 0.12f * train->blur_us, freedom = (float)run_length(run) - 2;
    fit->mark_jitter_us = MAX_OF(sqrtf(marks / freedom), least_us);
    fit->period_jitter_us = MAX_OF(sqrtf(periods / freedom), least_us);
}

/* A carrier that sweeps out of the filter cuts long marks short, and most of them alike. */
static float measure_contrast(const struct pulse_train *train, const struct symbol_fit *fit,
                              const struct shape described[2])
{
    float sums_us[2] = {0}, counts[2] = {0};
    for (size_t i = 0; i < train->count; i++) {
        int symbol;
        if (classify(fit->symbols, &train->pulses[i], &symbol) <= RUN_COST_MOST) {
            sums_us[symbol] += train->pulses[i].mark_us;
            counts[symbol]++;
        }
    }
    if (counts[0] == 0 || counts[1] == 0)
        return 1;
    return (sums_us[1] / counts[1] - sums_us[0] / counts[0]) /
           (fit->clock * (described[1].mark_us - described[0].mark_us));
}

/* Fills in the halves of symbols that a description leaves open: for each symbol, the length that
 * holds a majority among the pulses whose other half fits. */
static struct timing with_heard_rests(const struct pulse_train *train, struct timing timing)
{
    bool is_pwm = timing.coding == CODING_PWM;
    float rests_us[2] = {0};
    int votes[2] = {0};
    for (size_t i = 0; i < train->count; i++) {
        const struct pulse *pulse = &train->pulses[i];
        float carrier_us = is_pwm ? pulse->mark_us : pulse->gap_us;
        float rest_us = is_pwm ? pulse->gap_us : pulse->mark_us;
        bool is_long = 2 * carrier_us > timing.short_us + timing.long_us;
        if (fabsf(carrier_us / (is_long ? timing.long_us : timing.short_us) - 1) > 0.4f)
            continue;
        if (votes[is_long] == 0)
            rests_us[is_long] = rest_us;
        if (fabsf(rest_us - rests_us[is_long]) > 0.25f * rest_us)
            votes[is_long]--;
        else
            rests_us[is_long] += (rest_us - rests_us[is_long]) / (float)++votes[is_long];
    }
    timing.short_rest_us = rests_us[0];
    timing.long_rest_us = rests_us[1];
    return timing;
}

static float half_square(float deviations)
{
    return MIN_OF(0.5f * deviations * deviations, 6);
}

bool symbol_fit_find(const struct pulse_train *train, const struct timing *timing,
                     struct symbol_fit *fit)
{
    const struct timing whole =
        timing->short_rest_us > 0 ? *timing : with_heard_rests(train, *timing);
    const struct shape described[2] = {timing_shape(&whole, false), timing_shape(&whole, true)};
    struct run run = best_run(train, timing, described);
    float shortest_us = MIN_OF(whole.short_us, MIN_OF(described[0].mark_us, described[1].mark_us));
    if (run_length(&run) < RUN_LEAST || train->blur_us > BLUR_MOST * shortest_us * run.clock)
        return false;
    struct clock_range clocks = timing_clocks(timing);
    *fit = (struct symbol_fit){.clock = run.clock, .bias_us = run.bias_us};
    fit->misfit = half_square((run.clock - 1) / (0.25f * (clocks.most - clocks.least))) +
                  half_square(run.bias_us / 100);
    struct shape shapes[2];
    for (int i = 0; i < 2; i++) {
        /* The description weighs as much as one pulse, so a symbol that the run lacks has a shape.
         */
        struct shape expected = bent(described[i], &run);
        float count = (float)run.counts[i] + 1;
        shapes[i] = (struct shape){(run.marks_us[i] + expected.mark_us) / count,
                                   (run.periods_us[i] + expected.period_us) / count};
        fit->misfit +=
            half_square((shapes[i].period_us / expected.period_us - 1) / 0.03f) +
            half_square((shapes[i].mark_us - expected.mark_us) / (0.04f * expected.period_us));
    }
    make_templates(shapes, train->blur_us, fit->symbols);
    measure_jitter(train, &run, fit);
    fit->contrast = timing->coding == CODING_PWM ? measure_contrast(train, fit, described) : 1;
    return true;
}
