#include "ook.h"

#include "carrier.h"
#include "fold.h"

#include <math.h>
#include <string.h>

/* Filters for marks and gaps from 80 µs to 1 ms. A mismatch of half a step costs under 1 dB. */
static const float widths_us[] = {32, 128, 200, 300, 430, 620, 900};
#define WIDTHS COUNT_OF(widths_us)
/* The filters through which a period is looked for. */
static const size_t fold_rungs[] = {3, 5};
/* For carriers that sweep, and for the shortest pulses. */
static const float wide_widths_us[] = {32, 96, 224, 420};

/* At this clarity slicing errs less than once in 10,000 bits, and below the other one in 20. */
#define CLEAN_CLARITY 7.0f
#define LEAST_CLARITY 3.1f
/* Copies this clear would have been read apart, and if they differ their mean is none of them. */
#define FOLD_CLARITY_MOST 7.0f
#define SILENCE_US 12000.0f
#define GLITCH_SHARE 0.25f
#define WIDE_LEAST_RATIO 3.0f
#define WIDE_RUN_POINTS 8192

struct ook {
    struct workshop *shop;
    const struct burst *burst;
    struct envelope whole; /* its count and times */
    struct envelope envelope;
    const struct fold *fold; /* NULL while the copies are read apart */
    float clarity;           /* the best of any filter, unfolded */
};

static size_t points_of(const struct envelope *envelope, float width_us)
{
    return (size_t)fmax(1, round(width_us / envelope->step_us));
}

static float measure(struct ook *ook)
{
    envelope_measure(&ook->envelope, ook->shop->scratch);
    ook->shop->work_points += 2.0 * ook->envelope.count;
    return envelope_clarity(&ook->envelope);
}

static float filter(struct ook *ook, size_t rung)
{
    size_t width = points_of(&ook->envelope, widths_us[rung]);
    ook->envelope = ook->whole;
    envelope_coherent(&ook->envelope, ook->shop->points[0], width);
    ook->shop->work_points += 2.0 * ook->envelope.count;
    if (ook->fold)
        fold_apply(ook->fold, &ook->envelope, WORKSHOP_POINTS, (float *)ook->shop->points[1]);
    float clarity = measure(ook);
    if (!ook->fold)
        ook->clarity = fmaxf(ook->clarity, clarity);
    return clarity;
}

/* Whether the silence at one end is no longer than the gaps beside it. */
static bool is_cut(const struct pulse *pulses, size_t count, float silence_us)
{
    for (size_t n = 0; n < count; n++)
        if (silence_us < 1.5f * pulses[n].gap_us && silence_us < SILENCE_US)
            return true;
    return false;
}

static bool offer(struct ook *ook, const struct odds *odds, size_t count)
{
    struct workshop *shop = ook->shop;
    if (count < TRAIN_PULSES_LEAST)
        return false;
    const struct pulse *last = &shop->pulses[count - 1];
    size_t near = TRAIN_PULSES_LEAST - 1;
    float silence_us = shop->edges.at[0] * odds->step_us;
    shop->train.opening_sureness = edges_opening_sureness(&shop->edges, odds);
    shop->train.is_cut_before = ook->fold || is_cut(shop->pulses, near, silence_us);
    shop->train.is_cut_after = ook->fold || is_cut(last - near, near, last->gap_us);
    return workshop_offer(shop, count, odds->first_us + silence_us, odds->blur_us);
}

static bool slice(struct ook *ook)
{
    struct workshop *shop = ook->shop;
    struct odds odds = {shop->nats};
    envelope_odds(&ook->envelope, shop->scratch, &odds);
    edges_find(&odds, GLITCH_SHARE * odds.blur_us, &shop->edges);
    shop->work_points += 3.0 * odds.count;
    return offer(ook, &odds, edges_to_pulses(&shop->edges, &odds, shop->pulses));
}

static void take_narrow(struct ook *ook)
{
    const struct burst *burst = ook->burst;
    struct iq *points = ook->shop->points[0];
    struct cut cut = channel_cut(burst, burst->first, burst->end, NARROW_RATE_HZ, WORKSHOP_POINTS);
    workshop_take(ook->shop, burst, &cut, points);
    ook->envelope = ook->whole =
        (struct envelope){ook->shop->level, cut.count, band_time_us(burst->band, cut.first),
                          cut_step_us(burst, &cut)};
    float radians = carrier_lock(points, cut.count);
    ook->shop->train.offset_hz += radians / (2 * M_PI) * 1e6 / ook->envelope.step_us;
    envelope_integrate(points, cut.count);
}

/* Starts from the shortest filter that gives a clean signal, since it blurs least. */
static bool try_narrow(struct ook *ook)
{
    float clarity[WIDTHS];
    size_t start = 0, top = 0;
    for (; top < WIDTHS; top++) {
        clarity[top] = filter(ook, top);
        /* Once a filter outgrows the marks, a longer one only adds noise. */
        if (top > 0 && clarity[start] > LEAST_CLARITY && clarity[top] < 1.03f * clarity[start])
            break;
        if (clarity[top] > clarity[start] || top == 0) {
            start = top;
            workshop_note_level(ook->shop, ook->envelope.on,
                                points_of(&ook->envelope, widths_us[top]), ook->envelope.step_us);
        }
        if (clarity[top] >= CLEAN_CLARITY)
            break;
    }
    if (clarity[start] < LEAST_CLARITY)
        return false;
    if (top != start)
        filter(ook, start);
    if (slice(ook))
        return true;
    if (ook->shop->effort == EFFORT_GLANCE)
        return false;
    for (size_t rung = start; rung-- > 0 && clarity[rung] >= LEAST_CLARITY;) {
        filter(ook, rung);
        if (slice(ook))
            return true;
    }
    for (size_t rung = start + 1; rung < MIN_OF(start + 3, WIDTHS); rung++)
        if (filter(ook, rung) >= LEAST_CLARITY && slice(ook))
            return true;
    return false;
}

static bool try_folds(struct ook *ook)
{
    struct workshop *shop = ook->shop;
    float periods[FOLD_PERIODS_MOST];
    size_t count = 0, rung = 0;
    for (size_t n = 0; n < COUNT_OF(fold_rungs) && count == 0; n++) {
        filter(ook, rung = fold_rungs[n]);
        count = fold_periods(&ook->envelope, &shop->lags, periods);
        shop->work_points += 20.0 * shop->lags.size;
    }
    for (size_t n = 0; n < count; n++) {
        struct fold fold;
        if (n > 0)
            filter(ook, rung);
        shop->work_points += 20.0 * ook->envelope.count;
        if (!fold_align(&ook->envelope, periods[n], shop->scratch, &fold))
            continue;
        ook->fold = &fold;
        shop->train.folded_copies = fold.copies;
        shop->train.fold_period_us = fold.period * ook->whole.step_us;
        bool was_read = try_narrow(ook);
        ook->fold = NULL;
        if (was_read)
            return true;
    }
    shop->train.folded_copies = 1;
    return false;
}

/* Leaves the power of a channel 45 kHz wide in `powers`. Returns the points in each value. */
static size_t take_wide(struct ook *ook, float *powers)
{
    const struct burst *burst = ook->burst;
    struct iq *points = ook->shop->points[0];
    struct cut whole = channel_cut(burst, burst->first, burst->end, WIDE_RATE_HZ, SIZE_MAX);
    size_t group = MAX_OF(2, whole.count / WORKSHOP_POINTS + 1), count = whole.count / group;
    for (size_t done = 0, run; done < count; done += run) {
        run = MIN_OF(WIDE_RUN_POINTS, count - done);
        struct cut cut = {whole.first + done * group * whole.step, whole.step, run * group, NAN};
        workshop_take(ook->shop, burst, &cut, points);
        for (size_t n = 0; n < run; n++) {
            float sum = 0;
            for (size_t k = 0; k < group; k++)
                sum += iq_power(points[n * group + k]);
            powers[done + n] = sum / group;
        }
    }
    ook->envelope = ook->whole;
    ook->envelope.count = count;
    ook->envelope.step_us = group * cut_step_us(burst, &whole);
    return group;
}

static bool try_wide(struct ook *ook)
{
    float *powers = (float *)ook->shop->points[1];
    size_t group = take_wide(ook, powers), clean = 0;
    for (size_t rung = 0; rung < COUNT_OF(wide_widths_us) && clean < 2; rung++) {
        size_t width = points_of(&ook->envelope, wide_widths_us[rung]);
        /* Neighbouring points share much of their noise. */
        envelope_of_powers(&ook->envelope, powers, width, 0.45f + width * group / 1.93f);
        float clarity = measure(ook);
        if (clarity < LEAST_CLARITY)
            continue;
        workshop_note_level(ook->shop, ook->envelope.on, 1, ook->envelope.step_us / group);
        if (slice(ook))
            return true;
        clean += clarity >= CLEAN_CLARITY;
    }
    return false;
}

bool ook_demodulate(struct workshop *shop, const struct burst *burst)
{
    struct ook ook = {shop, burst};
    shop->train.modulation = MODULATION_OOK;
    shop->train.offset_hz = burst->carrier_hz;
    shop->train.deviation_hz = 0;
    shop->train.may_be_one_tone = shop->has_two_tones;
    take_narrow(&ook);
    if (try_narrow(&ook))
        return true;
    if (burst->is_in_shadow)
        return false;
    if (shop->effort == EFFORT_DEEP && ook.clarity < FOLD_CLARITY_MOST && try_folds(&ook))
        return true;
    return shop->effort > EFFORT_GLANCE && burst->peak_ratio > WIDE_LEAST_RATIO &&
           !burst->has_stronger_neighbour && try_wide(&ook);
}
