#include "sync.h"

#include <math.h>

/* Encoders that round a bit to whole samples are up to 1 % off. Half this step moves the ends of
 * the pattern by a sixth of a bit. */
#define RATE_STEP 0.006

/* Noise scores 0 with a deviation of 1/sqrt(SYNC_BITS), which is 0.094; a burst at an Eb/N0 of 3 dB
 * scores 0.7. A false header is weeded out later, but nothing checks an end of message. */
#define LEAST_HEADER_SCORE 0.52f
#define LEAST_END_SCORE 0.62f
/* The preamble alone fits the pattern at every byte, so the word must also fit by itself. */
#define LEAST_WORD_SHARE 0.55f

/* Most of the time, a look at a few bytes at the nominal rate shows that there is no preamble. */
#define GATE_BITS 32
#define LEAST_GATE_MEAN 0.18f
#define SEARCH_EVERY_STEPS 2

static bool pattern_bit(const char *word, size_t index)
{
    int byte =
        index < SYNC_PREAMBLE_BITS ? SAME_PREAMBLE_BYTE : word[(index - SYNC_PREAMBLE_BITS) / 8];
    return byte >> index % 8 & 1;
}

bool sync_header_bit(size_t index)
{
    return pattern_bit("ZCZC", index);
}

static double bit_steps_at(int rate)
{
    return STEPS_PER_BIT * (1 + RATE_STEP * (rate - (SYNC_RATES - 1) / 2.0));
}

void sync_search_init(struct sync_search *search)
{
    *search = (struct sync_search){0};
    for (size_t bit = 0; bit < SYNC_BITS; bit++) {
        search->header_signs[bit] = sync_header_bit(bit) ? 1 : -1;
        search->end_signs[bit] = pattern_bit("NNNN", bit) ? 1 : -1;
        for (int rate = 0; rate < SYNC_RATES; rate++)
            search->lags[rate][bit] =
                (int)lround((double)(SYNC_BITS - 1 - bit) * bit_steps_at(rate));
    }
}

static bool may_follow_preamble(const struct sync_search *search, const float *contrast)
{
    const int *lags = search->lags[SYNC_RATES / 2];
    float sum = 0;
    /* Five of a preamble's eight bits are marks; without its mean, a steady tone scores 0. */
    for (size_t bit = SYNC_PREAMBLE_BITS - GATE_BITS; bit < SYNC_PREAMBLE_BITS; bit++)
        sum += contrast[-lags[bit]] * (search->header_signs[bit] - 0.25f);
    return sum > LEAST_GATE_MEAN * GATE_BITS;
}

static struct sync_match match_at(const struct sync_search *search, const float *contrast, int rate)
{
    const int *lags = search->lags[rate];
    float values[SYNC_BITS], mean = 0;
    for (size_t bit = 0; bit < SYNC_BITS; bit++) {
        values[bit] = contrast[-lags[bit]];
        mean += values[bit] / SYNC_BITS;
    }
    float energy = 1e-9f, preamble = 0, header = 0, end = 0;
    for (size_t bit = 0; bit < SYNC_BITS; bit++) {
        float value = values[bit] - mean; /* tilted audio favours one tone */
        energy += value * value;
        if (bit < SYNC_PREAMBLE_BITS) {
            preamble += value * search->header_signs[bit];
        } else {
            header += value * search->header_signs[bit];
            end += value * search->end_signs[bit];
        }
    }
    float word = fmaxf(header, end);
    struct sync_match match = {.is_end = end > header,
                               .bit_steps = bit_steps_at(rate),
                               .score = (preamble + word) / sqrtf(energy * SYNC_BITS)};
    bool word_fits =
        word / (SYNC_BITS - SYNC_PREAMBLE_BITS) > LEAST_WORD_SHARE * preamble / SYNC_PREAMBLE_BITS;
    if (!word_fits || match.score < (match.is_end ? LEAST_END_SCORE : LEAST_HEADER_SCORE))
        match.score = 0;
    return match;
}

bool sync_search_step(struct sync_search *search, const float *contrast, int64_t step,
                      struct sync_match *match)
{
    if (step % SEARCH_EVERY_STEPS)
        return false;
    if (may_follow_preamble(search, contrast)) {
        for (int rate = 0; rate < SYNC_RATES; rate++) {
            struct sync_match found = match_at(search, contrast, rate);
            if (found.score > search->best.score) {
                found.first_step = (double)(step - search->lags[rate][0]);
                search->best = found;
                search->best_step = step;
            }
        }
    }
    return step - search->best_step >= SYNC_HOLD_BITS * STEPS_PER_BIT &&
           sync_search_flush(search, match);
}

bool sync_search_flush(struct sync_search *search, struct sync_match *match)
{
    if (!sync_search_is_waiting(search))
        return false;
    *match = search->best;
    search->best.score = 0;
    return true;
}
