#include "simulate/air.h"

#include "base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_NOISE_DBFS (-30)
#define CHUNK_SAMPLES 1024
/* Noise is drawn from a table of the normal distribution's quantiles, four times as fast as
 * computing it. Its tails end at 4.3 deviations, beyond any that a sum of samples depends on. */
#define QUANTILES 65536

struct sender {
    struct keying keying;
    struct emission emission;
    size_t next;     /* the stretch under way */
    double until_us; /* its end */
    double phase;    /* in turns */
};

struct air {
    struct air_config config;
    struct random random;
    uint64_t rendered;
    struct sender senders[AIR_TRANSMISSIONS];
    size_t sender_count;
    float noise[QUANTILES];
};

static void fill_quantiles(float *noise, double deviation)
{
    double x = 0;
    for (int i = QUANTILES / 2; i < QUANTILES; i++) {
        /* Newton's method on the distribution function, from the previous quantile. */
        for (int step = 0; step < (i > QUANTILES - 256 ? 6 : 1); step++)
            x -= (0.5 * erfc(-x / M_SQRT2) - (i + 0.5) / QUANTILES) * sqrt(2 * M_PI) *
                 exp(x * x / 2);
        noise[i] = (float)(x * deviation);
        noise[QUANTILES - 1 - i] = -noise[i];
    }
}

struct air *air_new(const struct air_config *config)
{
    struct air *air = calloc(1, sizeof *air);
    if (!air)
        return NULL;
    air->config = *config;
    if (config->noise_dbfs == 0)
        air->config.noise_dbfs = USUAL_NOISE_DBFS;
    air->random.state = config->seed;
    double power = pow(10, air->config.noise_dbfs / 10) * config->rate_hz / AIR_SNR_BANDWIDTH_HZ;
    fill_quantiles(air->noise, sqrt(power / 2));
    return air;
}

void air_free(struct air *air)
{
    for (size_t i = 0; air && i < air->sender_count; i++)
        keying_free(&air->senders[i].keying);
    free(air);
}

bool air_add(struct air *air, const struct keying *keying, const struct emission *emission)
{
    if (keying->count == 0)
        return true;
    size_t bytes = keying->count * sizeof keying->stretches[0];
    struct stretch *stretches = air->sender_count < AIR_TRANSMISSIONS ? malloc(bytes) : NULL;
    if (!stretches)
        return false;
    memcpy(stretches, keying->stretches, bytes);
    struct sender *sender = &air->senders[air->sender_count++];
    *sender = (struct sender){*keying, *emission, 0,
                              (double)emission->start_us + stretches[0].duration_us};
    sender->keying.stretches = stretches;
    return true;
}

/* False once it has ended. */
static bool add_sender(const struct air *air, struct sender *sender, float *iq, size_t count)
{
    const struct emission *emission = &sender->emission;
    double sample_us = 1e6 / air->config.rate_hz, start_us = (double)emission->start_us;
    if ((double)(air->rendered + count) * sample_us < start_us)
        return true;
    float amplitude = (float)pow(10, (air->config.noise_dbfs + emission->snr_db) / 20);
    double deviation_hz =
        sender->keying.modulation == MODULATION_FSK ? sender->keying.deviation_hz : 0;
    for (size_t i = 0; i < count; i++) {
        double now_us = (double)(air->rendered + i) * sample_us;
        while (now_us >= sender->until_us) {
            if (++sender->next == sender->keying.count)
                return false;
            sender->until_us += sender->keying.stretches[sender->next].duration_us;
        }
        if (now_us < start_us)
            continue;
        enum key_state state = sender->keying.stretches[sender->next].state;
        double hz = emission->offset_hz + emission->drift_hz_per_s * (now_us - start_us) / 1e6 +
                    (state == KEY_HIGH ? deviation_hz : -deviation_hz);
        sender->phase += hz / air->config.rate_hz;
        sender->phase -= (double)(int)sender->phase;
        if (state != KEY_OFF) {
            float angle = (float)(2 * M_PI * sender->phase);
            iq[2 * i] += amplitude * cosf(angle);
            iq[2 * i + 1] += amplitude * sinf(angle);
        }
    }
    return true;
}

void air_quantise(enum sample_format format, const float *values, size_t count, void *samples)
{
    for (size_t i = 0; i < count; i++) {
        float value = CLAMP(values[i], -1.0f, 1.0f);
        if (format == SAMPLES_CU8)
            ((uint8_t *)samples)[i] = (uint8_t)(value * 127.49f + 128);
        else if (format == SAMPLES_CS8)
            ((int8_t *)samples)[i] = (int8_t)((int)(value * 127 + 128.5f) - 128);
        else if (format == SAMPLES_CS16)
            ((int16_t *)samples)[i] = (int16_t)((int)(value * 32767 + 32768.5f) - 32768);
        else
            ((float *)samples)[i] = value;
    }
}

void air_render(struct air *air, void *samples, size_t count)
{
    for (size_t done = 0; done < count;) {
        float iq[2 * CHUNK_SAMPLES];
        size_t chunk = MIN_OF(count - done, CHUNK_SAMPLES), kept = 0;
        for (size_t i = 0; i < chunk; i++) {
            uint64_t draw = random_next(&air->random);
            iq[2 * i] = air->noise[draw % QUANTILES];
            iq[2 * i + 1] = air->noise[(draw >> 32) % QUANTILES];
        }
        for (size_t i = 0; i < air->sender_count; i++) {
            if (add_sender(air, &air->senders[i], iq, chunk))
                air->senders[kept++] = air->senders[i];
            else
                keying_free(&air->senders[i].keying);
        }
        air->sender_count = kept;
        air_quantise(air->config.format, iq, 2 * chunk,
                     (uint8_t *)samples + done * sample_bytes(air->config.format));
        air->rendered += chunk;
        done += chunk;
    }
}

int64_t air_now_us(const struct air *air)
{
    return (int64_t)((double)air->rendered * 1e6 / air->config.rate_hz);
}

bool air_is_busy(const struct air *air)
{
    return air->sender_count > 0;
}
