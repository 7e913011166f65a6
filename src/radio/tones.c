#include "tones.h"

#include "carrier.h"
#include "series.h"

#include <math.h>
#include <string.h>

/* Deviations of 10 to 100 kHz, and some room. */
#define SHIFT_LEAST_HZ 12e3
#define SHIFT_MOST_HZ 220e3
/* A filter for fast bits, and one for slow bits that are too weak for it. */
static const float gate_widths_us[] = {48, 200};
#define GATE_CLEAN_LEVEL 6.0f
/* Even a packet of nearly all zeros spends this share of its time on the other tone. */
#define SECOND_TONE_SHARE 0.04f
#define SECOND_TONE_SIGMAS 4.5f
/* A tone at 20 kbit/s is this wide. */
#define TONE_WIDTH_HZ 10e3

struct search {
    struct workshop *shop;
    const struct burst *burst;
    struct cut cut;
    size_t width;
    struct envelope own, other;
};

static void take_tone(struct search *search, int which, float hz)
{
    search->cut.carrier_hz = hz;
    workshop_take(search->shop, search->burst, &search->cut, search->shop->points[which]);
    envelope_integrate(search->shop->points[which], search->cut.count);
}

/* The level of the stronger points, each weighed by its power. */
static float on_level(const struct envelope *envelope)
{
    float cubes = 0, squares = 1e-9f;
#pragma omp simd reduction(+ : cubes, squares)
    for (size_t n = 0; n < envelope->count; n++) {
        float level = envelope->level[n], excess = level > 1.6f ? level * level : 0;
        squares += excess;
        cubes += excess * level;
    }
    return cubes / squares;
}

/* The energy in each bin while the burst's own tone is off. Returns that of noise alone. */
static float gated_spectrum(struct search *search, float threshold, float *energy)
{
    struct workshop *shop = search->shop;
    const struct ring *ring = search->burst->band->ring;
    size_t bins = shop->frame.size, step = search->cut.step, samples = search->cut.count * step;
    float *gains = shop->scratch, *window = shop->bin_power[1], weight = 0;
    memset(energy, 0, bins * sizeof(float));
    /* The window is flat but for its ends, as a short packet has no energy to spare. */
    for (size_t n = 0; n < bins; n++)
        window[n] = fminf(1, (MIN_OF(n, bins - 1 - n) + 0.5f) * 8 / bins);
    for (size_t first = 0; first + bins <= samples; first += bins) {
        for (size_t n = 0, point = first / step, rest = first % step; n < bins; n++) {
            float gain = search->own.level[point] < threshold ? window[n] : 0;
            gains[2 * n] = gains[2 * n + 1] = gain;
            weight += gain * gain;
            if (++rest == step)
                rest = 0, point++;
        }
        ring_read(ring, search->cut.first - step / 2 + first, bins, gains, shop->frame.in);
        fourier_run(&shop->frame);
        ring->kernels->add_power(shop->frame.out, 1, bins, energy);
    }
    shop->work_points += 3.0 * samples;
    return weight * search->burst->noise;
}

/* NAN if there is none. */
static float second_tone_hz(struct search *search, float own_on)
{
    const struct burst *burst = search->burst;
    size_t bins = burst->band->bins;
    float *energy = search->shop->bin_power[0], bin_hz = burst->band->rate_hz / bins;
    float noise = gated_spectrum(search, (own_on + search->own.off) / 2, energy);
    int reach = (int)(TONE_WIDTH_HZ / 2 / bin_hz),
        own_bin = (int)lroundf(burst->carrier_hz / bin_hz);
    float best = 0, best_hz = NAN;
    for (int bin = 0; bin < (int)bins; bin++) {
        float shift_hz = fabsf(remainderf((bin - own_bin) * bin_hz, burst->band->rate_hz));
        if (shift_hz < SHIFT_LEAST_HZ || shift_hz > SHIFT_MOST_HZ)
            continue;
        float sum = 0, moment = 0;
        for (int near = -reach; near <= reach; near++) {
            float excess = energy[(size_t)(bin + near) & (bins - 1)] - noise;
            sum += excess;
            moment += near * excess;
        }
        if (sum > best) {
            best = sum;
            best_hz = remainderf((bin + CLAMP(moment / sum, -reach, reach)) * bin_hz,
                                 burst->band->rate_hz);
        }
    }
    /* Both as the noise of so many samples. */
    float own_energy =
        (series_dot(search->own.level, search->own.level, search->own.count) - search->own.count) *
        1.5f / CHANNEL_TAP_POINTS * channel_sum_noise(search->width) /
        (search->width * search->width);
    float frames = fmaxf(noise / burst->noise / bins, 1);
    bool stands_out = best > SECOND_TONE_SIGMAS * noise * sqrtf((2 * reach + 1) / frames);
    float share = best / bins / burst->noise / own_energy;
    return stands_out && share > SECOND_TONE_SHARE && share < 1 / SECOND_TONE_SHARE ? best_hz : NAN;
}

/* In FSK one tone is silent while the other sounds; a second transmitter takes no such care. */
static bool take_turns(const struct search *search, float own_on)
{
    const float *own = search->own.level, *other = search->other.level;
    size_t count = search->own.count, first = 0, end = count, counts[2] = {0};
    float threshold = (own_on + search->own.off) / 2, sums[2] = {0};
    while (first < end && own[first] < own_on)
        first++;
    while (end > first && own[end - 1] < own_on)
        end--;
    for (size_t n = first; n < end; n++) {
        bool is_on = own[n] > threshold;
        sums[is_on] += other[n] * other[n] - 1;
        counts[is_on]++;
    }
    return counts[0] > 0 && counts[1] > 0 && sums[0] / counts[0] > 2 * sums[1] / counts[1];
}

/* The detector's peak may be a sideband of a fast tone, so each is measured while it sounds. */
static float refine_hz(struct search *search, int which, float hz)
{
    const struct envelope *mine = which ? &search->other : &search->own;
    const struct envelope *rival = which ? &search->own : &search->other;
    struct iq *points = search->shop->points[which];
    float least = on_level(mine) / 2;
    for (size_t n = search->cut.count; n-- > 0;) {
        bool sounds = n > 0 && mine->level[n] > least && mine->level[n] > rival->level[n];
        points[n] = sounds
                        ? (struct iq){points[n].i - points[n - 1].i, points[n].q - points[n - 1].q}
                        : (struct iq){0, 0};
    }
    size_t lag = MAX_OF(CHANNEL_TAP_POINTS, search->width / 2);
    struct iq sum = carrier_lag_sum(points, search->cut.count, lag);
    return hz + atan2f(sum.q, sum.i) / (2 * M_PI) * 1e6 / (lag * mine->step_us);
}

bool tones_find(struct workshop *shop, const struct burst *burst, int64_t first, int64_t end,
                struct tones *tones)
{
    struct search search = {shop, burst,
                            channel_cut(burst, first, end, WIDE_RATE_HZ, WORKSHOP_POINTS)};
    double step_us = cut_step_us(burst, &search.cut);
    search.own = (struct envelope){shop->level, search.cut.count, 0, step_us};
    search.other = (struct envelope){shop->nats, search.cut.count, 0, step_us};
    take_tone(&search, 0, burst->carrier_hz);
    for (size_t rung = 0; rung < COUNT_OF(gate_widths_us); rung++) {
        search.width = (size_t)fmax(1, round(gate_widths_us[rung] / step_us));
        envelope_coherent(&search.own, shop->points[0], search.width);
        float own_on = on_level(&search.own), other_hz = second_tone_hz(&search, own_on);
        if (!isnan(other_hz)) {
            take_tone(&search, 1, other_hz);
            envelope_coherent(&search.other, shop->points[1], search.width);
        }
        if (!isnan(other_hz) && take_turns(&search, own_on)) {
            float own_hz = refine_hz(&search, 0, burst->carrier_hz);
            other_hz = refine_hz(&search, 1, other_hz);
            *tones = (struct tones){fminf(own_hz, other_hz), fmaxf(own_hz, other_hz)};
            return true;
        }
        if (own_on > GATE_CLEAN_LEVEL)
            break;
    }
    return false;
}
