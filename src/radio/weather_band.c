/* One forward FFT serves all tuners: each takes the bins around its carrier, shapes them, and turns
 * them back into samples at a low rate (overlap and save). */
#include "radio/weather_band.h"

#include "fm_audio.h"
#include "fourier.h"
#include "weather_carriers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define WIDEST_BIN_HZ 125.0 /* so a block lasts 8 to 16 ms */
/* An eighth of a block at each end is spoilt by wrapping round: 1 ms, the filter's reach. */
#define EDGE_PARTS 8
#define LEAST_TUNER_RATE_HZ 22e3

/* 5 kHz of deviation by a mark of 2083 Hz puts sidebands out to 6250 Hz. */
#define PASS_HZ 5500.0
#define STOP_HZ 8500.0
#define MOST_MISTUNING_HZ 20e3 /* 120 ppm */

#define SPECTRUM_SHARE 0.03f /* of each block in the running spectrum */
#define EAGER_BLOCKS 32      /* at the start, when a recording may be in a burst already */
#define SEARCH_EVERY_BLOCKS 16
#define SPIKE_REACH_BINS 1 /* a dongle's spike at the centre is no station */
#define LARGEST_SAMPLE 1e5f

struct tuner {
    struct fm_audio fm;
    long bin;     /* in the forward FFT, from its centre */
    double turns; /* that the shift by `bin` has added up to, at the block's first good sample */
};

struct weather_band {
    weather_band_sink *sink;
    void *context;
    double center_hz;
    size_t size, tuner_size;
    struct fourier whole, channel;
    float complex *samples; /* `whole` overwrites its own input */
    float shape[FM_MOST_SAMPLES];

    size_t held;
    uint64_t blocks;
    long first_searched_bin;
    struct carrier_search search;
    struct tuner tuners[WEATHER_CHANNELS];
};

static size_t channels_in_range(double rate_hz, double center_hz, double *first_hz)
{
    size_t count = 0;
    if (!(rate_hz >= WEATHER_LEAST_RATE_HZ && rate_hz <= WEATHER_MOST_RATE_HZ))
        return 0;
    for (int channel = 0; channel < WEATHER_CHANNELS; channel++) {
        double channel_hz = WEATHER_FIRST_CHANNEL_HZ + channel * WEATHER_CHANNEL_SPACING_HZ;
        if (fabs(channel_hz - center_hz) + PASS_HZ <= rate_hz / 2 && !count++)
            *first_hz = channel_hz;
    }
    return count;
}

size_t weather_band_channels(double rate_hz, double center_hz)
{
    double first_hz;
    return channels_in_range(rate_hz, center_hz, &first_hz);
}

static void plan_search(struct weather_band *band, double rate_hz)
{
    struct carrier_search *search = &band->search;
    double first_hz = 0, half = (double)band->size / 2;
    search->tuner_count = channels_in_range(rate_hz, band->center_hz, &first_hz);
    double first_bin = (first_hz - band->center_hz) / search->bin_hz;
    double spacing = WEATHER_CHANNEL_SPACING_HZ / search->bin_hz;
    double margin = (MOST_MISTUNING_HZ + STOP_HZ) / search->bin_hz;
    double last = first_bin + (double)(search->tuner_count - 1) * spacing + margin;
    band->first_searched_bin = lround(fmax(first_bin - margin, -half));
    search->bin_count = (size_t)(lround(fmin(last, half)) - band->first_searched_bin);
    search->first_channel_bin = first_bin - (double)band->first_searched_bin;
    for (size_t i = 0; i < search->tuner_count; i++) {
        band->tuners[i].bin = lround(first_bin + (double)i * spacing);
        fm_audio_init(&band->tuners[i].fm, weather_band_audio_rate_hz(band));
    }
}

struct weather_band *weather_band_new(double rate_hz, double center_hz, weather_band_sink *sink,
                                      void *context)
{
    struct weather_band *band = calloc(1, sizeof *band);
    if (!band)
        return NULL;
    band->sink = sink;
    band->context = context;
    band->center_hz = center_hz;
    for (band->size = 128; rate_hz / (double)band->size > WIDEST_BIN_HZ;)
        band->size *= 2;
    double bin_hz = band->search.bin_hz = rate_hz / (double)band->size;
    band->tuner_size = 64 * (size_t)ceil(LEAST_TUNER_RATE_HZ / bin_hz / 64);
    band->held = band->size / EDGE_PARTS;
    for (size_t bin = 0; bin < band->tuner_size / 2; bin++) {
        double fall = ((double)bin * bin_hz - PASS_HZ) / (STOP_HZ - PASS_HZ);
        band->shape[bin] = (float)((1 + cos(M_PI * CLAMP(fall, 0, 1))) / 2 / (double)band->size);
    }
    plan_search(band, rate_hz);

    band->samples = calloc(band->size, sizeof *band->samples);
    if (!band->samples || !fourier_init(&band->whole, band->size, 1) ||
        !fourier_init(&band->channel, band->tuner_size, 1)) {
        weather_band_free(band);
        return NULL;
    }
    return band;
}

double weather_band_audio_rate_hz(const struct weather_band *band)
{
    return band->search.bin_hz * (double)band->tuner_size;
}

static float complex bin_at(const struct weather_band *band, long bin)
{
    return ((const float complex *)band->whole.out)[(size_t)bin & (band->size - 1)];
}

static void follow_carriers(struct weather_band *band)
{
    struct carrier_search *search = &band->search;
    float share = fmaxf(SPECTRUM_SHARE, 1.0f / (float)++band->blocks);
    for (size_t i = 0; i < search->bin_count; i++) {
        long bin = band->first_searched_bin + (long)i;
        bin = labs(bin) > SPIKE_REACH_BINS ? bin : SPIKE_REACH_BINS + 1;
        /* A Hann window, or a strong station's leakage would bury its neighbour. */
        float complex value = 2 * bin_at(band, bin) - bin_at(band, bin - 1) - bin_at(band, bin + 1);
        float power = crealf(value) * crealf(value) + cimagf(value) * cimagf(value) + 1e-20f;
        search->power[i] += share * (power - search->power[i]);
    }
    if (band->blocks % (band->blocks < EAGER_BLOCKS ? 4 : SEARCH_EVERY_BLOCKS))
        return;
    long bins[WEATHER_CHANNELS];
    for (size_t i = 0; i < search->tuner_count; i++)
        bins[i] = band->tuners[i].bin - band->first_searched_bin;
    weather_carriers_assign(search, bins);
    for (size_t i = 0; i < search->tuner_count; i++)
        band->tuners[i].bin = bins[i] + band->first_searched_bin;
}

static void run_tuner(struct weather_band *band, size_t index)
{
    struct tuner *tuner = &band->tuners[index];
    size_t edge = band->tuner_size / EDGE_PARTS, count = band->tuner_size - 2 * edge;
    long half = (long)MIN_OF(band->tuner_size, band->size) / 2;

    /* Moving bins mixes with an oscillator that starts anew in each block; this joins it up. */
    float complex join =
        (float complex)cexp(2 * M_PI * I * ((double)tuner->bin / EDGE_PARTS - tuner->turns));
    tuner->turns = fmod(tuner->turns + (double)tuner->bin * (EDGE_PARTS - 2) / EDGE_PARTS, 1);

    /* A forward transform of the mirrored spectrum is the inverse transform. */
    float complex *mirrored = memset(band->channel.in, 0, band->tuner_size * sizeof *mirrored);
    for (long bin = 1 - half; bin < half; bin++)
        mirrored[bin > 0 ? (long)band->tuner_size - bin : -bin] =
            band->shape[labs(bin)] * bin_at(band, tuner->bin + bin) * join;
    fourier_run(&band->channel);

    float audio[FM_MOST_SAMPLES];
    fm_audio_demodulate(&tuner->fm, (float complex *)band->channel.out + edge, count, audio);
    band->sink(band->context, index, audio, count);
}

static void run_block(struct weather_band *band)
{
    memcpy(band->whole.in, band->samples, band->size * sizeof *band->samples);
    fourier_run(&band->whole);
    follow_carriers(band);
    for (size_t i = 0; i < band->search.tuner_count; i++)
        run_tuner(band, i);
    band->held = 2 * band->size / EDGE_PARTS;
    memcpy(band->samples, band->samples + band->size - band->held,
           band->held * sizeof *band->samples);
}

void weather_band_feed(struct weather_band *band, const float *samples, size_t count)
{
    while (count) {
        size_t taken = MIN_OF(count, band->size - band->held);
        float *to = (float *)(band->samples + band->held);
        for (size_t i = 0; i < 2 * taken; i++)
            to[i] = fabsf(samples[i]) < LARGEST_SAMPLE ? samples[i] : 0;
        band->held += taken;
        samples += 2 * taken;
        count -= taken;
        if (band->held == band->size)
            run_block(band);
    }
}

void weather_band_flush(struct weather_band *band)
{
    for (int block = 0; block < 2; block++) {
        memset(band->samples + band->held, 0, (band->size - band->held) * sizeof *band->samples);
        run_block(band);
    }
}

struct weather_tuner_state weather_band_tuner(const struct weather_band *band, size_t index)
{
    const struct tuner *tuner = &band->tuners[index];
    double carrier_hz = band->center_hz + (double)tuner->bin * band->search.bin_hz;
    double channel = round((carrier_hz - WEATHER_FIRST_CHANNEL_HZ) / WEATHER_CHANNEL_SPACING_HZ);
    return (struct weather_tuner_state){.carrier_hz = carrier_hz,
                                        .channel_hz = WEATHER_FIRST_CHANNEL_HZ +
                                                      CLAMP(channel, 0, WEATHER_CHANNELS - 1) *
                                                          WEATHER_CHANNEL_SPACING_HZ,
                                        .power = tuner->fm.power,
                                        .is_on_air = fm_audio_has_carrier(&tuner->fm)};
}

void weather_band_free(struct weather_band *band)
{
    if (!band)
        return;
    fourier_release(&band->whole);
    fourier_release(&band->channel);
    free(band->samples);
    free(band);
}
