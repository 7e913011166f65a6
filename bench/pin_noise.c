/* The cost of an idle receiver module on a pin, and whether its noise is ever read as a sensor.
 * Usage: bench_pin_noise [HOURS], a day by default. */
#include "base/random.h"
#include "decode/example.h"
#include "decode/level_stream.h"
#include "protocols/catalogue.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define EDGES_A_SECOND 20000
#define CORE_SHARE_MOST 0.05
#define BLOCK_LEVELS 2000
#define QUANTILES 4096

/* The second has the mean of the first, but gathers its edges, and leaves levels as long as a
 * sensor's between them. The third is a sluggish module, where most levels are that long. */
enum noise { NOISE_EXPONENTIAL, NOISE_HEAVY_TAILED, NOISE_SLOW, NOISE_COUNT };

static void count_reading(void *context, const struct reading *reading)
{
    char text[400];
    example_format(reading, text, sizeof text);
    printf("false reading: %s\n", text);
    ++*(unsigned *)context;
}

static void fill_lengths(enum noise noise, struct random *random, int32_t lengths_us[QUANTILES])
{
    const double mean_us = 1e6 / EDGES_A_SECOND, spread = 1.2;
    for (int i = 0; i < QUANTILES; i++) {
        double length_us = noise == NOISE_EXPONENTIAL ? -mean_us * log((i + 0.5) / QUANTILES)
                           : noise == NOISE_HEAVY_TAILED
                               ? mean_us * exp(spread * (random_normal(random) - spread / 2))
                               : 400 * exp(0.7 * random_normal(random));
        lengths_us[i] = (int32_t)ceil(length_us);
    }
}

static bool run(enum noise noise, double hours)
{
    static const char *const names[] = {"exponential", "heavy-tailed", "slow"};
    unsigned readings = 0;
    struct decoder_settings settings = catalogue_settings();
    struct decoder *decoder =
        decoder_new(&settings, true, &(struct decoder_sink){&readings, count_reading}, NULL);
    struct level_stream *stream =
        level_stream_new(&(struct level_stream_config){.is_prompt = true}, decoder);
    if (!decoder || !stream)
        exit(EXIT_FAILURE);
    struct random random = {noise};
    int32_t lengths_us[QUANTILES], levels_us[BLOCK_LEVELS];
    fill_lengths(noise, &random, lengths_us);
    double edges = 0;
    clock_t start = clock();
    while ((double)level_stream_now_us(stream) < hours * 3600e6) {
        for (int i = 0; i < BLOCK_LEVELS; i += 2) {
            uint64_t draw = random_next(&random);
            levels_us[i] = lengths_us[draw % QUANTILES];
            levels_us[i + 1] = -lengths_us[(draw >> 32) % QUANTILES];
        }
        level_stream_feed(stream, levels_us, BLOCK_LEVELS);
        edges += BLOCK_LEVELS;
    }
    level_stream_break(stream, 0);
    decoder_flush(decoder);
    double share = (double)(clock() - start) / CLOCKS_PER_SEC / (hours * 3600);
    printf("%-12s noise, %g h at %5.0f edges a second: %.3f %% of a core, %u false readings\n",
           names[noise], hours, edges / (hours * 3600), 100 * share, readings);
    level_stream_free(stream);
    decoder_free(decoder);
    return share < CORE_SHARE_MOST && readings == 0;
}

int main(int argc, char **argv)
{
    double hours = argc > 1 ? strtod(argv[1], NULL) : 24;
    bool is_met = hours > 0;
    for (enum noise noise = 0; noise < NOISE_COUNT && hours > 0; noise++)
        is_met &= run(noise, hours);
    return is_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
