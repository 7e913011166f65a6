#include "analyze/coding.h"

#include "analyze/lengths.h"
#include "decode/timing.h"

#include <math.h>
#include <stdlib.h>

#define GUESSES_MOST 2048

static bool is_near(float a, float b)
{
    return fabsf(a - b) <= 0.1f * (a + b);
}

bool coding_is_alike(const struct coding_guess *a, const struct coding_guess *b)
{
    if (!a->explained_pulses || !b->explained_pulses || a->is_manchester != b->is_manchester ||
        a->timing.modulation != b->timing.modulation || a->timing.coding != b->timing.coding)
        return false;
    if (a->timing.coding == CODING_PCM)
        return is_near(a->timing.short_us, b->timing.short_us);
    return is_near(timing_shape(&a->timing, false).period_us,
                   timing_shape(&b->timing, false).period_us) &&
           is_near(timing_shape(&a->timing, true).period_us,
                   timing_shape(&b->timing, true).period_us);
}

struct guesses {
    struct coding_guess guesses[GUESSES_MOST];
    size_t captures[GUESSES_MOST]; /* which each came from */
    float scratch[GUESSES_MOST];
    size_t count;
};

/* The count of captures that have a burst like this one. */
static size_t support_of(const struct guesses *all, const struct coding_guess *guess)
{
    size_t count = 0, last = SIZE_MAX;
    for (size_t i = 0; i < all->count; i++) {
        if (all->captures[i] != last && coding_is_alike(guess, &all->guesses[i])) {
            last = all->captures[i];
            count++;
        }
    }
    return count;
}

#define TAKE_MEDIAN(all, member, result)                                                   \
    do {                                                                                   \
        for (size_t i = 0; i < (all)->count; i++)                                          \
            (all)->scratch[i] = (float)(all)->guesses[i].timing.member;                    \
        (result)->member =                                                                 \
            (__typeof__((result)->member))roundf(median_of((all)->scratch, (all)->count)); \
    } while (0)

static void take_medians(struct guesses *all, struct timing *timing)
{
    TAKE_MEDIAN(all, short_us, timing);
    TAKE_MEDIAN(all, long_us, timing);
    TAKE_MEDIAN(all, short_rest_us, timing);
    TAKE_MEDIAN(all, long_rest_us, timing);
    TAKE_MEDIAN(all, lead_mark_us, timing);
    TAKE_MEDIAN(all, lead_gap_us, timing);
    TAKE_MEDIAN(all, lead_count, timing);
    TAKE_MEDIAN(all, first_lead_count, timing);
    TAKE_MEDIAN(all, frame_gap_us, timing);
    TAKE_MEDIAN(all, deviation_hz, timing);
    if (timing->first_lead_count == timing->lead_count)
        timing->first_lead_count = 0;
    if (timing->lead_count + timing->first_lead_count == 0)
        timing->lead_mark_us = timing->lead_gap_us = 0;
}

struct coding_guess coding_of_captures(const struct specimen *captures, size_t count,
                                       size_t *agreeing)
{
    struct coding_guess best = {0};
    struct guesses *all = calloc(1, sizeof *all);
    *agreeing = 0;
    if (!all)
        return best;
    for (size_t c = 0; c < count; c++) {
        /* Each capture has its share of the room, so that all of them are counted. */
        size_t end = all->count + GUESSES_MOST / count;
        for (size_t i = 0; i < captures[c].burst_count && all->count < end; i++) {
            all->guesses[all->count] = coding_of_burst(&captures[c].bursts[i]);
            all->captures[all->count] = c;
            all->count += all->guesses[all->count].explained_pulses > 0;
        }
    }
    for (size_t i = 0; i < all->count; i++) {
        size_t support = support_of(all, &all->guesses[i]);
        if (support > *agreeing ||
            (support == *agreeing && all->guesses[i].explained_pulses > best.explained_pulses)) {
            *agreeing = support;
            best = all->guesses[i];
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < all->count; i++)
        if (coding_is_alike(&best, &all->guesses[i]))
            all->guesses[kept++] = all->guesses[i];
    all->count = kept;
    take_medians(all, &best.timing);
    free(all);
    return best;
}
