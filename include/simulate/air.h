/* A noisy band with transmitters on it, as a stream of samples. */
#ifndef SIMULATE_AIR_H
#define SIMULATE_AIR_H

#include "model/samples.h"
#include "simulate/keying.h"

#define AIR_SNR_BANDWIDTH_HZ 250e3
#define AIR_TRANSMISSIONS 64

struct air;

struct air_config {
    enum sample_format format;
    double rate_hz;
    double noise_dbfs; /* in AIR_SNR_BANDWIDTH_HZ; 0 is -30, which leaves room for 28 dB of SNR */
    uint64_t seed;
};

struct emission {
    int64_t start_us; /* from the start of the stream */
    double offset_hz; /* of the carrier from the tuning */
    double drift_hz_per_s;
    double snr_db; /* carrier-on power over the noise in AIR_SNR_BANDWIDTH_HZ */
};

struct air *air_new(const struct air_config *config); /* NULL if there is no memory */
void air_free(struct air *air);                       /* accepts NULL */

/* Copies the keying. False if AIR_TRANSMISSIONS are waiting already, or there is no memory. */
bool air_add(struct air *air, const struct keying *keying, const struct emission *emission);

/* The next samples, clipped at full scale. They do not depend on how they are cut into blocks. */
void air_render(struct air *air, void *samples, size_t count);
int64_t air_now_us(const struct air *air);
/* Whether a transmission is under way or still to come. */
bool air_is_busy(const struct air *air);

/* Stores `count` values, two to a sample, clipped at full scale. */
void air_quantise(enum sample_format format, const float *values, size_t count, void *samples);

#endif
