#include "workshop.h"

#include "fold.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SNR_BAND_HZ 250e3
/* A train has a shape if enough of its pulses are at least this sure. */
#define SHAPELY_NATS 6.0f
#define SHAPELY_PULSES 12
#define CLEAN_NATS 2.0f
/* The sink's work on a pulse, in points. */
#define PULSE_WORK 300

struct workshop *workshop_new(const struct band *band, const struct receiver_sink *sink)
{
    struct workshop *shop = calloc(1, sizeof *shop);
    if (!shop)
        return NULL;
    shop->sink = *sink;
    /* One allocation, of which only the pages that a burst reaches ever become resident. */
    float *room = malloc((7 * WORKSHOP_POINTS + 2 * band->bins) * sizeof(float));
    shop->level = room;
    if (!room || !channel_init(&shop->channel, band->rate_hz) ||
        !fourier_init(&shop->frame, band->bins, 1) ||
        !fourier_init(&shop->lags, FOLD_FOURIER_POINTS, 1)) {
        workshop_free(shop);
        return NULL;
    }
    shop->nats = room + WORKSHOP_POINTS;
    shop->scratch = room + 2 * WORKSHOP_POINTS;
    shop->points[0] = (struct iq *)(room + 3 * WORKSHOP_POINTS);
    shop->points[1] = (struct iq *)(room + 5 * WORKSHOP_POINTS);
    shop->bin_power[0] = room + 7 * WORKSHOP_POINTS;
    shop->bin_power[1] = shop->bin_power[0] + band->bins;
    return shop;
}

void workshop_free(struct workshop *shop)
{
    if (!shop)
        return;
    channel_release(&shop->channel);
    fourier_release(&shop->frame);
    fourier_release(&shop->lags);
    free(shop->level);
    free(shop);
}

void workshop_begin(struct workshop *shop, const struct burst *burst, enum effort effort)
{
    shop->effort = effort;
    shop->has_two_tones = false;
    shop->train = (struct pulse_train){.pulses = shop->pulses,
                                       .frequency_hz = burst->band->frequency_hz,
                                       .offset_hz = burst->carrier_hz,
                                       .snr_db = NAN,
                                       .folded_copies = 1};
    shop->clearest.count = 0;
    shop->clearest_nats = 0;
}

void workshop_take(struct workshop *shop, const struct burst *burst, const struct cut *cut,
                   struct iq *out)
{
    channel_take(&shop->channel, burst, cut, out);
    shop->work_points += cut->count * (cut->step + 4.0);
}

static void keep_if_clearest(struct workshop *shop)
{
    const struct pulse_train *train = &shop->train;
    size_t shapely = 0;
    float nats = 0;
    for (size_t n = 0; n < train->count; n++) {
        float least = fminf(train->pulses[n].mark_sureness, train->pulses[n].gap_sureness);
        shapely += least >= SHAPELY_NATS;
        /* Pulses that a narrower filter shows as well, but more of, are worth more. */
        nats += fminf(least, 2 * SHAPELY_NATS) - SHAPELY_NATS;
    }
    /* One tone of FSK looks like OOK, but is only half of the picture. */
    bool is_alike = shop->clearest.count == 0 || shop->clearest.modulation == train->modulation;
    bool is_clearer =
        is_alike ? nats > shop->clearest_nats : nats > 0 && train->modulation == MODULATION_FSK;
    if (shapely < SHAPELY_PULSES || !is_clearer || train->folded_copies > 1)
        return;
    shop->clearest_nats = nats;
    shop->clearest = *train;
    shop->clearest.pulses = shop->clearest_pulses;
    memcpy(shop->clearest_pulses, train->pulses, train->count * sizeof(struct pulse));
}

/* Noise that is cut into pulses has a doubtful one in every few. The longer it goes on, the longer
 * a clean stretch it holds by chance. */
static bool is_noise(const struct pulse *pulses, size_t count, float blur_us)
{
    float needed = 4 * log2f(count / 64.0f), stretch = 0;
    for (size_t n = 0; n < count && stretch < needed; n++) {
        bool is_clean = MIN_OF(pulses[n].mark_sureness, pulses[n].gap_sureness) >= CLEAN_NATS &&
                        MIN_OF(pulses[n].mark_us, pulses[n].gap_us) >= blur_us / 2;
        stretch = is_clean ? stretch + 1 : MAX_OF(stretch - 3, 0);
    }
    return stretch < needed;
}

bool workshop_offer(struct workshop *shop, size_t count, double start_us, float blur_us)
{
    if (count < TRAIN_PULSES_LEAST || is_noise(shop->pulses, count, blur_us))
        return false;
    shop->train.count = count;
    shop->train.start_us = llround(start_us);
    shop->train.blur_us = blur_us;
    shop->work_points += count * PULSE_WORK;
    keep_if_clearest(shop);
    return shop->sink.on_train(shop->sink.context, &shop->train);
}

void workshop_note_level(struct workshop *shop, float on, size_t width, double step_us)
{
    /* The filter passes the noise of this much of the band. */
    double noise_hz =
        1.5e6 / (CHANNEL_TAP_POINTS * step_us) * channel_sum_noise(width) / ((double)width * width);
    shop->train.snr_db = 10 * log10(fmax(on * on - 1, 0.1) * noise_hz / SNR_BAND_HZ);
}
