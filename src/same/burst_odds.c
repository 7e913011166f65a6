/* Learns what each tone looks like from the bits around, and judges every bit against that.
 *
 * Most encoders keep each tone's phase steady or turning evenly. Knowing the phase is worth 2 dB,
 * and lets bursts add up without loss. Where it cannot be followed, amplitude alone decides. */
#include "burst.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PASSES 3
#define REFERENCE_REACH_BITS 32
#define LOCAL_REACH_BITS 6
#define NOISE_BLOCK_BITS 32
#define LEAST_NOISE_SHARE 1e-3f /* of the signal's power */
#define LEAST_COHERENCE 0.6f
/* Without the phase, the misfit is measured in one dimension of two, which flatters the odds. */
#define NONCOHERENT_TRUST 0.6f
/* A misfit is a squared distance over the noise's power: 2 on average. */
#define USUAL_MISFIT 3.0f
#define ABSENT_MARGIN 8.0f
/* Interference can fake any certainty. With this limit, two bursts outvote one. */
#define MOST_ODDS 16.0f

struct tone_track {
    float complex seen[BURST_MOST_BITS];
    float complex expected[BURST_MOST_BITS]; /* were the tone sent */
    float chance[BURST_MOST_BITS];           /* that it was */
    float noise;
};

struct burst_workspace {
    size_t count;
    struct tone_track tracks[TONE_COUNT];
    float trust[BURST_MOST_BITS]; /* 1 in the usual noise; less in more; 0 without a signal */
    float odds[BURST_MOST_BITS];
    float presence[BURST_MOST_BITS], misfit[BURST_MOST_BITS];
    double complex value_sums[BURST_MOST_BITS + 1];
    double weight_sums[BURST_MOST_BITS + 1];
};

struct burst_workspace *burst_workspace_new(void)
{
    return calloc(1, sizeof(struct burst_workspace));
}

static void set_chance_of_mark(struct burst_workspace *w, size_t bit, float chance)
{
    w->tracks[MARK].chance[bit] = bit < SYNC_BITS ? (float)sync_header_bit(bit) : chance;
    w->tracks[SPACE].chance[bit] = 1 - w->tracks[MARK].chance[bit];
}

/* The first guess: the stronger tone, each measured against its level in the known bits. */
static void guess_bits(struct burst_workspace *w, const struct burst_signal *signal)
{
    float levels[TONE_COUNT] = {0}, counts[TONE_COUNT] = {0};
    for (size_t bit = 0; bit < w->count; bit++) {
        struct tones tones = burst_tones_of_bit(signal, bit);
        for (int tone = 0; tone < TONE_COUNT; tone++)
            w->tracks[tone].seen[bit] = tones.of[tone];
        if (bit < SYNC_BITS) {
            int sent = sync_header_bit(bit);
            levels[sent] += power_of(tones.of[sent]);
            counts[sent]++;
        }
    }
    float mark_level = levels[MARK] / counts[MARK], space_level = levels[SPACE] / counts[SPACE];
    for (size_t bit = 0; bit < w->count; bit++) {
        float mark = power_of(w->tracks[MARK].seen[bit]);
        float space = power_of(w->tracks[SPACE].seen[bit]);
        set_chance_of_mark(w, bit, mark * space_level > space * mark_level ? 1 : 0);
        float excess = (mark + space) / (4 * (mark_level + space_level) + 1e-30f);
        w->trust[bit] = excess > 1 ? 1 / excess : 1;
    }
}

static float weight_of(const struct burst_workspace *w, const struct tone_track *track, size_t bit)
{
    return track->chance[bit] * w->trust[bit];
}

/* How far the tone's phase turns in a bit, in radians. Each longer lag sharpens the last. */
static double turn_per_bit(const struct burst_workspace *w, const struct tone_track *track)
{
    static const size_t lags[] = {1, 3, 8, 32};
    double turn = 0;
    for (size_t i = 0; i < COUNT_OF(lags); i++) {
        size_t lag = lags[i];
        float complex sum = 0;
        for (size_t bit = lag; bit < w->count; bit++)
            sum += weight_of(w, track, bit) * weight_of(w, track, bit - lag) * track->seen[bit] *
                   conjf(track->seen[bit - lag]);
        turn += carg(sum * cexp(-I * turn * (double)lag)) / (double)lag;
    }
    return turn;
}

/* The mean of the values that were summed near a bit. Its own is left out, or noise would vouch
 * for itself. */
static double complex mean_around(const struct burst_workspace *w, size_t bit)
{
    size_t from = bit - MIN_OF(bit, REFERENCE_REACH_BITS);
    size_t to = MIN_OF(bit + REFERENCE_REACH_BITS + 1, w->count);
    const double complex *values = w->value_sums;
    const double *weights = w->weight_sums;
    return (values[to] - values[bit + 1] + values[bit] - values[from]) /
           (weights[to] - weights[bit + 1] + weights[bit] - weights[from] + 1e-6);
}

static void expect_tone(struct burst_workspace *w, struct tone_track *track, bool is_coherent)
{
    double complex turn = is_coherent ? cexp(I * turn_per_bit(w, track)) : 1, phase = 1;
    for (size_t bit = 0; bit < w->count; bit++) {
        float complex seen = track->seen[bit];
        float weight = weight_of(w, track, bit);
        phase = is_coherent ? phase * turn : seen / (sqrtf(power_of(seen)) + 1e-20f);
        track->expected[bit] = (float complex)phase;
        w->value_sums[bit + 1] = w->value_sums[bit] + weight * seen * conj(phase);
        w->weight_sums[bit + 1] = w->weight_sums[bit] + weight;
    }
    for (size_t bit = 0; bit < w->count; bit++)
        track->expected[bit] *= (float complex)mean_around(w, bit);
}

/* The share of the tone's amplitude that survives averaging with its phase, squared. */
static float coherence(const struct burst_workspace *w, const struct tone_track *track)
{
    float kept = 0, all = 1e-30f;
    for (size_t bit = 0; bit < w->count; bit++) {
        kept += weight_of(w, track, bit) * sqrtf(power_of(track->expected[bit]));
        all += weight_of(w, track, bit) * sqrtf(power_of(track->seen[bit]));
    }
    return kept * kept / (all * all);
}

static int compare_floats(const void *a, const void *b)
{
    float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

/* The median over blocks, which a spoiled stretch does not move. Returns the tone's power. */
static float measure_noise(const struct burst_workspace *w, struct tone_track *track)
{
    float blocks[BURST_MOST_BITS / NOISE_BLOCK_BITS] = {0}, power = 0, weight = 1e-6f;
    size_t block_count = w->count / NOISE_BLOCK_BITS;
    for (size_t bit = 0; bit < block_count * NOISE_BLOCK_BITS; bit++) {
        float chance = track->chance[bit];
        blocks[bit / NOISE_BLOCK_BITS] +=
            chance * power_of(track->seen[bit] - track->expected[bit]) +
            (1 - chance) * power_of(track->seen[bit]);
        power += w->trust[bit] * power_of(track->expected[bit]);
        weight += w->trust[bit];
    }
    qsort(blocks, block_count, sizeof *blocks, compare_floats);
    power /= weight;
    track->noise = blocks[block_count / 2] / NOISE_BLOCK_BITS + LEAST_NOISE_SHARE * power + 1e-30f;
    return power;
}

static void compare_with_expected(struct burst_workspace *w)
{
    for (size_t bit = 0; bit < w->count; bit++) {
        float sent[TONE_COUNT], silent[TONE_COUNT];
        for (int tone = 0; tone < TONE_COUNT; tone++) {
            const struct tone_track *track = &w->tracks[tone];
            sent[tone] =
                fminf(power_of(track->seen[bit] - track->expected[bit]) / track->noise, 1e9f);
            silent[tone] = fminf(power_of(track->seen[bit]) / track->noise, 1e9f);
        }
        float as_mark = sent[MARK] + silent[SPACE], as_space = silent[MARK] + sent[SPACE];
        float as_neither = silent[MARK] + silent[SPACE], best = fminf(as_mark, as_space);
        w->odds[bit] = as_space - as_mark;
        w->presence[bit] = as_neither - best;
        w->misfit[bit] = fminf(best, as_neither);
    }
}

/* Lowers the odds where the noise is above its usual level, and drops them where no tone is. */
static void weigh_by_surroundings(struct burst_workspace *w, float most_trust)
{
    for (size_t bit = 0; bit < w->count; bit++) {
        size_t from = bit - MIN_OF(bit, LOCAL_REACH_BITS);
        size_t to = MIN_OF(bit + LOCAL_REACH_BITS + 1, w->count);
        float misfit = 0, presence = 0;
        for (size_t near = from; near < to; near++) {
            misfit += w->misfit[near] / (float)(to - from);
            presence += w->presence[near];
        }
        misfit = fmaxf(misfit, w->misfit[bit] / 3);
        float trust = USUAL_MISFIT / fmaxf(misfit, USUAL_MISFIT);
        bool is_absent = trust * fminf(presence, w->presence[bit]) < -ABSENT_MARGIN;
        w->trust[bit] = is_absent ? 0 : trust;
        float odds = w->odds[bit] * w->trust[bit] * most_trust;
        w->odds[bit] = CLAMP(odds, -MOST_ODDS, MOST_ODDS);
        set_chance_of_mark(w, bit, 1 / (1 + expf(-w->odds[bit])));
    }
}

void burst_find_odds(const struct burst_signal *signal, size_t bit_count, struct burst_workspace *w,
                     struct soft_burst *burst)
{
    w->count = bit_count;
    guess_bits(w, signal);
    for (int pass = 0; pass < PASSES; pass++) {
        bool is_coherent = true;
        for (int tone = 0; tone < TONE_COUNT; tone++) {
            expect_tone(w, &w->tracks[tone], true);
            is_coherent &= coherence(w, &w->tracks[tone]) > LEAST_COHERENCE;
        }
        burst->snr = 0;
        for (int tone = 0; tone < TONE_COUNT; tone++) {
            struct tone_track *track = &w->tracks[tone];
            if (!is_coherent)
                expect_tone(w, track, false);
            float power = measure_noise(w, track);
            burst->snr += power / track->noise / TONE_COUNT;
        }
        compare_with_expected(w);
        weigh_by_surroundings(w, is_coherent ? 1 : NONCOHERENT_TRUST);
    }
    burst->bit_count = bit_count - SYNC_PREAMBLE_BITS;
    memset(burst->odds, 0, sizeof burst->odds);
    memcpy(burst->odds, w->odds + SYNC_PREAMBLE_BITS, burst->bit_count * sizeof *burst->odds);
}
