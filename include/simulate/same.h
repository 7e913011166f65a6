/* A SAME message as audio, or as the IQ samples of a weather radio station. */
#ifndef SIMULATE_SAME_H
#define SIMULATE_SAME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct error;

enum same_attention { SAME_ATTENTION_NONE, SAME_ATTENTION_1050, SAME_ATTENTION_TWO_TONE };

/* All but `header` may be left zero. */
struct same_simulation {
    const char *header;            /* ZCZC-... */
    enum same_attention attention; /* lasts 8 s */
    double voice_s;                /* length of a warble that stands for the spoken message */
    double clock_error;            /* 0.01 sends 1 % fast */
    bool has_noise;
    double snr_db; /* audio: a bit's energy over the noise density; IQ: carrier over the noise in
                      the whole band */
    uint64_t seed;
};

/* Both return samples of full scale 1, for the caller to free(), or NULL with err filled for a
 * malformed header or an unusable rate. The message is three headers, the attention signal, the
 * voice and three ends of message. */
float *simulate_same_audio(const struct same_simulation *simulation, double rate_hz, size_t *count,
                           struct error *err);

/* Gives *count pairs of I and Q: narrow FM on a carrier offset_hz from the centre. */
float *simulate_same_iq(const struct same_simulation *simulation, double rate_hz, double offset_hz,
                        size_t *count, struct error *err);

#endif
