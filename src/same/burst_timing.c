#include "burst.h"

#include <math.h>

/* A burst is taken to run so far past its measured end, which noise blurs. */
#define END_MARGIN_BITS 24

#define MOST_RATE_ERROR 0.03

struct levels {
    float signal[TONE_COUNT]; /* each tone's amplitude while it is sent */
    float absent;             /* and the power of one that is not */
};

static struct tones tones_at(const struct burst_signal *signal, double step)
{
    struct tones tones = {0};
    if (step < 0 || step + 1 >= (double)signal->count)
        return tones;
    const struct tones *before = signal->tones + (size_t)step;
    float share = (float)(step - floor(step));
    for (int tone = 0; tone < TONE_COUNT; tone++)
        tones.of[tone] = (1 - share) * before[0].of[tone] + share * before[1].of[tone];
    return tones;
}

struct tones burst_tones_of_bit(const struct burst_signal *signal, size_t bit)
{
    return tones_at(signal, signal->first_step + (double)bit * signal->bit_steps);
}

static struct levels levels_of_known_bits(const struct burst_signal *signal)
{
    struct levels levels = {0};
    float counts[TONE_COUNT] = {0};
    for (size_t bit = 0; bit < SYNC_BITS; bit++) {
        struct tones tones = burst_tones_of_bit(signal, bit);
        int sent = sync_header_bit(bit);
        levels.signal[sent] += power_of(tones.of[sent]);
        levels.absent += power_of(tones.of[!sent]) / SYNC_BITS;
        counts[sent]++;
    }
    for (int tone = 0; tone < TONE_COUNT; tone++)
        levels.signal[tone] = sqrtf(levels.signal[tone] / counts[tone]) + 1e-15f;
    return levels;
}

/* The length over which the power most exceeds a level between burst and noise. That bridges a
 * dropout, and needs no exact timing. The level lies low, so that a burst may fade. */
size_t burst_length_bits(const struct burst_signal *signal)
{
    struct levels levels = levels_of_known_bits(signal);
    float on = levels.signal[MARK] * levels.signal[SPACE] + levels.absent;
    float between = sqrtf(on * fmaxf(2 * levels.absent, on / 100));
    double arrived = ((double)signal->count - signal->first_step) / signal->bit_steps;
    size_t most = (size_t)CLAMP(arrived, SYNC_BITS, BURST_MOST_BITS), length = SYNC_BITS;
    float sum = 0, best = 0;
    for (size_t bit = SYNC_BITS; bit < most; bit++) {
        struct tones tones = burst_tones_of_bit(signal, bit);
        sum += fminf(power_of(tones.of[MARK]) + power_of(tones.of[SPACE]), 3 * between) - between;
        if (sum > best) {
            best = sum;
            length = bit + 1;
        }
    }
    return MIN_OF(length + END_MARGIN_BITS, most);
}

/* How clearly one tone beats the other in each bit. The limit keeps a crash of static from
 * outweighing the rest. */
static float clarity(const struct burst_signal *signal, const struct levels *levels, size_t count)
{
    float sum = 0;
    for (size_t bit = 0; bit < count; bit++) {
        struct tones tones = burst_tones_of_bit(signal, bit);
        float lead = sqrtf(power_of(tones.of[MARK])) / levels->signal[MARK] -
                     sqrtf(power_of(tones.of[SPACE])) / levels->signal[SPACE];
        lead = CLAMP(lead, -2, 2);
        sum += bit >= SYNC_BITS ? fabsf(lead) : sync_header_bit(bit) ? lead : -lead;
    }
    return sum;
}

/* Tries the first and the last of `count` bits at so many spacings to either side. */
static void search(struct burst_signal *signal, const struct levels *levels, size_t count,
                   int first_reach, int last_reach, double spacing_steps)
{
    struct burst_signal start = *signal, trial = *signal;
    float best = -INFINITY;
    for (int first = -first_reach; first <= first_reach; first++) {
        for (int last = -last_reach; last <= last_reach; last++) {
            trial.first_step = start.first_step + first * spacing_steps;
            trial.bit_steps = start.bit_steps + (last - first) * spacing_steps / (double)count;
            if (fabs(trial.bit_steps / STEPS_PER_BIT - 1) > MOST_RATE_ERROR)
                continue;
            float score = clarity(&trial, levels, count);
            if (score > best) {
                best = score;
                *signal = trial;
            }
        }
    }
}

/* Each fit predicts the timing of a stretch twice as long to well within half a bit. */
void burst_fit_timing(struct burst_signal *signal, size_t bit_count)
{
    struct levels levels = levels_of_known_bits(signal);
    size_t count = SYNC_BITS;
    search(signal, &levels, count, 4, 4, 1);
    search(signal, &levels, count, 1, 1, 0.5);
    while (count < bit_count) {
        count = MIN_OF(2 * count, bit_count);
        search(signal, &levels, count, 0, 4, 1);
        search(signal, &levels, count, 1, 1, 0.5);
    }
    search(signal, &levels, count, 1, 1, 0.25);
}
