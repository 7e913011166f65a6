#include "simulate/same.h"

#include "base/random.h"
#include "same/header.h"
#include "same/waveform.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GAP_S 1.0
#define LEAD_S 0.5
#define ATTENTION_S 8.0
#define COPIES 3
#define MOST_VOICE_S 120.0
#define MOST_CLOCK_ERROR 0.1
#define MOST_SAMPLES 2e8

#define AUDIO_AMPLITUDE 0.5
#define CARRIER_AMPLITUDE 0.5
#define DEVIATION_HZ 4500.0
#define MOST_NOISE_DEVIATION 0.15 /* of full scale, so that noise is seldom clipped */

static double burst_s(const char *text)
{
    return (double)(SAME_PREAMBLE_BYTES + strlen(text)) * 8 * SAME_BIT_S;
}

/* Each of these gives the sound, from -1 to 1, so long after its start. */

static double burst_at(const char *text, double time_s)
{
    double bits = time_s / SAME_BIT_S;
    size_t bit = (size_t)bits, index = bit / 8;
    int byte = index < SAME_PREAMBLE_BYTES ? SAME_PREAMBLE_BYTE : text[index - SAME_PREAMBLE_BYTES];
    int cycles = byte >> bit % 8 & 1 ? SAME_MARK_CYCLES : SAME_SPACE_CYCLES;
    return sin(2 * M_PI * cycles * (bits - (double)bit));
}

static double copies_at(const char *text, double time_s)
{
    double within_s = fmod(time_s, burst_s(text) + GAP_S);
    return within_s < burst_s(text) ? burst_at(text, within_s) : 0;
}

static double attention_at(enum same_attention attention, double time_s)
{
    if (attention == SAME_ATTENTION_1050)
        return sin(2 * M_PI * SAME_ALARM_TONE_HZ * time_s);
    return (sin(2 * M_PI * SAME_TWO_TONE_LOW_HZ * time_s) +
            sin(2 * M_PI * SAME_TWO_TONE_HIGH_HZ * time_s)) /
           2;
}

/* A pitch that swings about 500 Hz, in syllables of a quarter of a second. */
static double warble_at(double time_s)
{
    return 0.6 * fabs(sin(4 * M_PI * time_s)) *
           sin(2 * M_PI * 500 * time_s + 50 * sin(2 * M_PI * 3 * time_s));
}

/* When each part of the message begins. */
struct schedule {
    double attention_s, voice_s, ends_s, over_s;
};

static struct schedule schedule_of(const struct same_simulation *simulation)
{
    struct schedule s = {.attention_s = LEAD_S + COPIES * (burst_s(simulation->header) + GAP_S)};
    s.voice_s = s.attention_s + (simulation->attention ? ATTENTION_S + GAP_S : 0);
    s.ends_s = s.voice_s + (simulation->voice_s > 0 ? simulation->voice_s + GAP_S : 0);
    s.over_s = s.ends_s + COPIES * (burst_s("NNNN") + GAP_S);
    return s;
}

static double message_at(const struct same_simulation *simulation, const struct schedule *s,
                         double time_s)
{
    time_s *= 1 + simulation->clock_error;
    if (time_s < LEAD_S || time_s >= s->over_s)
        return 0;
    if (time_s < s->attention_s)
        return copies_at(simulation->header, time_s - LEAD_S);
    if (time_s < s->voice_s - GAP_S)
        return attention_at(simulation->attention, time_s - s->attention_s);
    if (time_s >= s->voice_s && time_s < s->ends_s - GAP_S)
        return warble_at(time_s - s->voice_s);
    return time_s < s->ends_s ? 0 : copies_at("NNNN", time_s - s->ends_s);
}

static float *allocate(const struct same_simulation *simulation, double rate_hz, size_t width,
                       size_t *count, struct error *err)
{
    struct alert alert;
    if (!same_header_parse(simulation->header, &alert, err))
        return NULL;
    double samples = schedule_of(simulation).over_s / (1 + simulation->clock_error) * rate_hz;
    float *buffer = NULL;
    if (!(simulation->voice_s >= 0 && simulation->voice_s <= MOST_VOICE_S))
        error_set(err, "a voice message lasts from 0 to %g seconds", MOST_VOICE_S);
    else if (!(fabs(simulation->clock_error) <= MOST_CLOCK_ERROR))
        error_set(err, "the clock may be at most %g %% off", 100 * MOST_CLOCK_ERROR);
    else if (!(rate_hz > 2 * SAME_MARK_CYCLES / SAME_BIT_S && samples <= MOST_SAMPLES))
        error_set(err, "a rate of %g is too low for SAME's tones, or too high to hold", rate_hz);
    else if (!(buffer = malloc((*count = (size_t)samples) * width * sizeof *buffer)))
        error_set(err, "no memory for %.0f samples", samples);
    return buffer;
}

/* Where the noise would clip, the signal is turned down with it. */
static void add_noise(float *values, size_t count, double deviation, uint64_t seed)
{
    struct random random = {seed};
    double gain = fmin(1, MOST_NOISE_DEVIATION / deviation);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(gain * (values[i] + deviation * random_normal(&random)));
}

float *simulate_same_audio(const struct same_simulation *simulation, double rate_hz, size_t *count,
                           struct error *err)
{
    float *audio = allocate(simulation, rate_hz, 1, count, err);
    if (!audio)
        return NULL;
    struct schedule schedule = schedule_of(simulation);
    for (size_t i = 0; i < *count; i++)
        audio[i] =
            (float)(AUDIO_AMPLITUDE * message_at(simulation, &schedule, (double)i / rate_hz));
    /* A bit's energy is A²T/2, and the noise density is its variance over half the rate. */
    if (simulation->has_noise)
        add_noise(audio, *count,
                  AUDIO_AMPLITUDE *
                      sqrt(SAME_BIT_S * rate_hz / 4 / pow(10, simulation->snr_db / 10)),
                  simulation->seed);
    return audio;
}

float *simulate_same_iq(const struct same_simulation *simulation, double rate_hz, double offset_hz,
                        size_t *count, struct error *err)
{
    if (!(fabs(offset_hz) + DEVIATION_HZ < rate_hz / 2)) {
        error_set(err, "a station %g Hz from the centre does not fit a rate of %g", offset_hz,
                  rate_hz);
        return NULL;
    }
    float *iq = allocate(simulation, rate_hz, 2, count, err);
    if (!iq)
        return NULL;
    struct schedule schedule = schedule_of(simulation);
    double turns = 0;
    for (size_t i = 0; i < *count; i++) {
        double sound = message_at(simulation, &schedule, (double)i / rate_hz);
        turns += (offset_hz + DEVIATION_HZ * sound) / rate_hz;
        turns -= (double)(int)turns;
        iq[2 * i] = (float)CARRIER_AMPLITUDE * cosf((float)(2 * M_PI * turns));
        iq[2 * i + 1] = (float)CARRIER_AMPLITUDE * sinf((float)(2 * M_PI * turns));
    }
    if (simulation->has_noise)
        add_noise(iq, 2 * *count, CARRIER_AMPLITUDE / sqrt(2 * pow(10, simulation->snr_db / 10)),
                  simulation->seed);
    return iq;
}
