#include "floor.h"

#include "series.h"
#include "spectrum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SHAPE_BLOCKS 256 /* about 2 s */
#define LEVEL_BLOCKS 32
/* A few strong bins count as no more than this many times the rest. */
#define BIN_WEIGHT_MOST 2.0f
/* Noise alone moves the whole band by 3 % from block to block. More is a spark or a new gain. */
#define BAND_JUMP 1.12f
/* Noise never falls this far in the long span, so what raised the bin has gone. */
#define BIN_FALL 0.6f
/* Two bins differ by 0.14 of their sum in noise, and by 0.5 in a spark, whose highest bin may stand
 * 16 times above the rest. */
#define ROUGHNESS_OF_NOISE 0.16f
#define SPARK_MOST 16.0f
/* About 45 kHz: wider than a tone of FSK or a carrier that sweeps. */
#define BESIDE_BINS 22
#define HISTORY_ROWS (SPAN_STEP + SPAN_LONG_BLOCKS)

bool floor_init(struct floor *floor, size_t bins, float least_noise)
{
    float *rows = calloc((3 + HISTORY_ROWS) * bins, sizeof(float));
    *floor = (struct floor){.bins = bins, .least_noise = least_noise, .shape = rows};
    if (!rows)
        return false;
    floor->learning = rows + bins;
    floor->ratio[SPAN_LONG] = rows + 2 * bins;
    floor->history = rows + 3 * bins;
    floor_forget(floor);
    return true;
}

void floor_release(struct floor *floor)
{
    free(floor->shape);
}

void floor_forget(struct floor *floor)
{
    floor->blocks = 0;
    floor->level = NAN;
    for (size_t n = 0; n < (3 + HISTORY_ROWS) * floor->bins; n++)
        floor->shape[n] = 1;
}

static float *short_row(const struct floor *floor, int64_t block)
{
    return floor->history + (block & (SPAN_STEP - 1)) * floor->bins;
}

static float *middle_row(const struct floor *floor, int64_t block)
{
    return floor->history + (SPAN_STEP + (block & (SPAN_LONG_BLOCKS - 1))) * floor->bins;
}

/* How far most of the band stands above its noise. */
static float band_ratio(const float *ratio, size_t bins)
{
    float band = 1, before;
    do {
        float most = BIN_WEIGHT_MOST * band, sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t bin = 0; bin < bins; bin++)
            sum += ratio[bin] < most ? ratio[bin] : most;
        before = band;
        band = sum / bins;
    } while (band > 1.2f * before || band < 0.8f * before);
    return band;
}

/* A spark lifts the band in one frame, so the bins scatter far more than a mean of many frames
 * does. Within that scatter a bin counts for less. */
static void level_spark(float *ratio, size_t bins)
{
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t bin = 2; bin < bins; bin++)
        sum += fabsf(ratio[bin] - ratio[bin - 2]) / (ratio[bin] + ratio[bin - 2]);
    float weight = ROUGHNESS_OF_NOISE * bins / sum;
    weight *= weight;
    for (size_t bin = 0; weight < 1 && bin < bins; bin++)
        ratio[bin] = MAX_OF(1 + (ratio[bin] - 1) * weight, ratio[bin] - SPARK_MOST * (1 - weight));
}

static void mean_of_rows(const float *a, const float *b, const float *c, const float *d,
                         size_t bins, float *restrict mean)
{
    for (size_t bin = 0; bin < bins; bin++)
        mean[bin] = (a[bin] + b[bin] + c[bin] + d[bin]) / SPAN_STEP;
}

static void update_spans(struct floor *floor)
{
    int64_t now = floor->blocks;
    floor->ratio[SPAN_SHORT] = short_row(floor, now);
    floor->ratio[SPAN_MIDDLE] = middle_row(floor, now);
    mean_of_rows(short_row(floor, 0), short_row(floor, 1), short_row(floor, 2), short_row(floor, 3),
                 floor->bins, floor->ratio[SPAN_MIDDLE]);
    mean_of_rows(middle_row(floor, now), middle_row(floor, now - SPAN_STEP),
                 middle_row(floor, now - 2 * SPAN_STEP), middle_row(floor, now - 3 * SPAN_STEP),
                 floor->bins, floor->ratio[SPAN_LONG]);
}

static void rescale_bin(struct floor *floor, size_t bin, float factor)
{
    floor->shape[bin] *= factor;
    floor->ratio[SPAN_LONG][bin] = 1;
    for (size_t row = 0; row < HISTORY_ROWS; row++)
        floor->history[row * floor->bins + bin] = 1;
}

static void learn_shape(struct floor *floor, float scale)
{
    const float *restrict ratio = floor->ratio[SPAN_SHORT], *longer = floor->ratio[SPAN_LONG];
    float *restrict shape = floor->shape, *restrict learning = floor->learning;
    float share = 1.0f / MIN_OF(floor->blocks + SPAN_LONG_BLOCKS, SHAPE_BLOCKS);
    for (size_t bin = 0; bin < floor->bins; bin++) {
        float step = ratio[bin] * scale - 1;
        shape[bin] *= 1 + share * learning[bin] * (step < 1 ? step : 1);
        learning[bin] = 1;
    }
    if (floor->blocks % SPAN_STEP != 0)
        return;
    for (size_t bin = 0; bin < floor->bins; bin++)
        if (longer[bin] < BIN_FALL && shape[bin] > 1)
            rescale_bin(floor, bin, MAX_OF(longer[bin], 1 / shape[bin]));
    /* The level and the shape could otherwise wander off in opposite ways over the years. */
    if (floor->blocks % SHAPE_BLOCKS == 0) {
        memcpy(learning, shape, floor->bins * sizeof(float));
        float usual = series_quantile(learning, floor->bins, 0.5f);
        floor->level *= usual;
        for (size_t bin = 0; bin < floor->bins; bin++) {
            shape[bin] /= usual;
            learning[bin] = 1;
        }
    }
}

void floor_update(struct floor *floor, const float *power)
{
    size_t bins = floor->bins;
    float *ratio = short_row(floor, floor->blocks), least = floor->least_noise;
    if (floor->blocks == 0) {
        memcpy(ratio, power, bins * sizeof(float));
        floor->level = fmaxf(series_quantile(ratio, bins, 0.5f), least);
    }
    for (size_t bin = 0; bin < bins; bin++)
        ratio[bin] = (power[bin] > least ? power[bin] : least) / (floor->level * floor->shape[bin]);

    float band = band_ratio(ratio, bins);
    /* A strong burst lifts the whole band for a while, so the level rises slowly and falls fast. */
    bool has_fallen = band < 1 / (BAND_JUMP * BAND_JUMP);
    float divisor = band > BAND_JUMP || has_fallen ? band : 1;
    for (size_t bin = 0; bin < bins; bin++)
        ratio[bin] /= divisor;
    floor->lift = fmaxf(divisor, 1);
    if (divisor > 1)
        level_spark(ratio, bins);
    floor->level *= has_fallen ? band : 1 + (fminf(band, 1.25f) - 1) / LEVEL_BLOCKS;

    update_spans(floor);
    learn_shape(floor, divisor / band);
    floor->blocks++;
}

float floor_beside(const struct floor *floor, enum floor_span span, int bin)
{
    float most = 1, side[BESIDE_BINS];
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int n = 0; n < BESIDE_BINS; n++)
            side[n] = floor->ratio[span][(size_t)(bin + sign * (n + 3)) & (floor->bins - 1)];
        most = fmaxf(most, series_quantile(side, BESIDE_BINS, 0.25f));
    }
    return most;
}

void floor_absorb(struct floor *floor, size_t bin)
{
    if (floor->ratio[SPAN_LONG][bin] > 1)
        rescale_bin(floor, bin, floor->ratio[SPAN_LONG][bin]);
}

/* The mean of so many frames' powers has a gamma distribution; this is Wilson and Hilferty's
 * approximation to its quantiles. */
float floor_threshold(enum floor_span span, float sigmas)
{
    float frames = BLOCK_FRAMES * powf(SPAN_STEP, span);
    return powf(1 - 1 / (9 * frames) + sigmas / (3 * sqrtf(frames)), 3);
}
