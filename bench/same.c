/* The weather receiver: its cost, its sensitivity, and what it makes of an hour without alerts. */
#include "simulate/same.h"
#include "base/common.h"
#include "base/random.h"
#include "base/text.h"
#include "same/receiver.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define IQ_RATE_HZ 250e3
#define AUDIO_RATE_HZ 8000
#define MOST_CORE_SHARE 0.05
#define MOST_HALF_POINT_DB 7.9 /* 5 dB under multimon-ng's */

struct tally {
    char sent[ALERT_HEADER_SIZE];
    int right, wrong, ends;
};

static void count_signal(void *context, const struct alert_signal *signal)
{
    struct tally *tally = context;
    tally->ends += signal->kind == ALERT_SIGNAL_END;
    if (signal->kind == ALERT_SIGNAL_HEADER)
        *(strcmp(signal->header, tally->sent) ? &tally->wrong : &tally->right) += 1;
}

static void *need(void *pointer)
{
    if (!pointer) {
        fputs("no memory\n", stderr);
        exit(1);
    }
    return pointer;
}

static void draw_header(struct random *random, char header[ALERT_HEADER_SIZE])
{
    static const char *const events[] = {"TOR", "SVR", "FFW", "TOA", "RWT", "WSW"};
    snprintf(header, ALERT_HEADER_SIZE, "ZCZC-WXR-%s",
             events[random_below(random, COUNT_OF(events))]);
    for (uint32_t i = 1 + random_below(random, 8); i; i--)
        text_append(header, ALERT_HEADER_SIZE, "-%06u", random_below(random, 57000));
    text_append(header, ALERT_HEADER_SIZE, "+0030-%03u%02u%02u-KCLE/NWS-",
                1 + random_below(random, 365), random_below(random, 24), random_below(random, 60));
}

/* The worst case: every channel has a station, and all send alerts without a pause. */
static bool measure_cost(void)
{
    struct tally tally = {"ZCZC-WXR-TOR-039173-039051-139069+0030-1591829-KCLE/NWS-"};
    float *band = NULL;
    size_t count = 0;
    for (int channel = 0; channel < 7; channel++) {
        struct same_simulation simulation = {tally.sent, .voice_s = 5, .has_noise = !channel,
                                             .snr_db = 3};
        float *iq =
            need(simulate_same_iq(&simulation, IQ_RATE_HZ, (channel - 3.5) * 25e3, &count, NULL));
        band = band ? band : need(calloc(2 * count, sizeof *band));
        for (size_t i = 0; i < 2 * count; i++)
            band[i] += iq[i] / 7;
        free(iq);
    }
    const int rounds = 4;
    struct same_receiver *receiver = need(same_receiver_new_iq(
        IQ_RATE_HZ, SAME_WEATHER_CENTER_HZ, &(struct same_sink){count_signal, &tally, true}, NULL));
    clock_t start = clock();
    for (int round = 0; round < rounds; round++)
        same_receiver_feed(receiver, band, count);
    double share =
        (double)(clock() - start) / CLOCKS_PER_SEC / (rounds * (double)count / IQ_RATE_HZ);
    same_receiver_free(receiver);
    free(band);
    printf(
        "seven channels, all sending alerts: %.2f %% of a core (target %.0f %%), %d of %d read\n",
        100 * share, 100 * MOST_CORE_SHARE, tally.right, 7 * rounds);
    return share < MOST_CORE_SHARE && tally.right == 7 * rounds;
}

static bool measure_sensitivity(int trials)
{
    const double least_db = 3, step_db = 0.5;
    const int steps = 14;
    struct tally tally = {0};
    struct random random = {1};
    struct same_receiver *receiver = need(
        same_receiver_new_audio(AUDIO_RATE_HZ, &(struct same_sink){count_signal, &tally}, NULL));
    for (int i = 0; i < steps * trials; i++) {
        draw_header(&random, tally.sent);
        struct same_simulation simulation = {
            tally.sent, .clock_error = random_between(&random, -0.01, 0.01), .has_noise = true,
            .snr_db = least_db + step_db * (i % steps), .seed = random_next(&random)};
        size_t count;
        float *audio = need(simulate_same_audio(&simulation, AUDIO_RATE_HZ, &count, NULL));
        same_receiver_feed(receiver, audio, count);
        free(audio);
    }
    same_receiver_free(receiver);
    double half_db = least_db + step_db * (steps - 0.5 - (double)tally.right / trials);
    printf("%d alerts in noise, clocks up to 1 %% off: half read at Eb/N0 %.1f dB (target %.1f), "
           "%d wrong\n",
           steps * trials, half_db, MOST_HALF_POINT_DB, tally.wrong);
    return half_db <= MOST_HALF_POINT_DB && !tally.wrong;
}

/* A syllable: pulses at a gliding pitch through two resonances. */
static void add_speech(struct random *random, float *audio, size_t count)
{
    double pitch_hz = random_between(random, 60, 300), glide = random_between(random, -0.3, 0.3);
    const double formants_hz[] = {random_between(random, 300, 1700),
                                  random_between(random, 1400, 2400)};
    for (size_t f = 0; f < COUNT_OF(formants_hz); f++) {
        double factor = 2 * 0.97 * cos(2 * M_PI * formants_hz[f] / AUDIO_RATE_HZ);
        double turns = 0, last = 0, before = 0;
        for (size_t i = 0; i < count; i++) {
            turns += pitch_hz * (1 + glide * (double)i / (double)count) / AUDIO_RATE_HZ;
            double next = (turns >= 1) + factor * last - 0.97 * 0.97 * before;
            turns -= turns >= 1;
            before = last;
            last = next;
            audio[i] += (float)(0.2 * next);
        }
    }
}

/* A steady tone, or two keyed at random: those of SAME itself half the time. */
static void add_tones(struct random *random, float *audio, size_t count, bool is_keyed)
{
    double baud = random_below(random, 2) ? 3125.0 / 6 : random_between(random, 100, 900),
           turns = 0;
    int cycles = 3;
    for (size_t i = 0; i < count; i++) {
        if (is_keyed && fmod((double)i * baud, AUDIO_RATE_HZ) < baud)
            cycles = 3 + (int)random_below(random, 2);
        turns += cycles * baud / AUDIO_RATE_HZ;
        audio[i] += 0.3f * (float)sin(2 * M_PI * turns);
    }
}

static bool measure_false_alerts(void)
{
    struct tally tally = {0};
    struct random random = {2};
    struct same_receiver *receiver = need(
        same_receiver_new_audio(AUDIO_RATE_HZ, &(struct same_sink){count_signal, &tally}, NULL));
    for (int piece = 0; piece < 4 * 3600; piece++) {
        float audio[AUDIO_RATE_HZ / 4];
        int kind = piece / 40 % 4;
        for (size_t i = 0; i < COUNT_OF(audio); i++)
            audio[i] = (float)((kind ? 0.01 : 0.2) * random_normal(&random));
        if (kind == 1)
            add_speech(&random, audio, COUNT_OF(audio));
        else if (kind)
            add_tones(&random, audio, COUNT_OF(audio), kind == 3);
        same_receiver_feed(receiver, audio, COUNT_OF(audio));
    }
    same_receiver_flush(receiver);
    same_receiver_free(receiver);
    printf("an hour of noise, synthetic speech, tones and random keying: %d alerts, %d ends of "
           "message\n",
           tally.wrong, tally.ends);
    return !tally.wrong;
}

/* An argument gives the number of alerts at each level of noise. */
int main(int argc, char **argv)
{
    bool is_met = measure_cost();
    is_met &= measure_sensitivity(argc > 1 ? (int)MAX_OF(strtol(argv[1], NULL, 10), 1) : 30);
    is_met &= measure_false_alerts();
    return !is_met;
}
