#include "attention.h"

#include "same/waveform.h"

#include <math.h>

#define BLOCK_S ((double)ATTENTION_BLOCK / ALERT_AUDIO_RATE_HZ)
#define REPORT_BLOCKS 50 /* 2 s: longer than any vowel, shorter than a clipped signal */
#define MISS_PENALTY 4
/* Of the audio's power. At the weakest readable header a tone has 0.4, and noise 0.006. */
#define LEAST_ALARM_SHARE 0.15f
#define LEAST_TWO_TONE_SHARE 0.05f

enum { ALARM, LOW, HIGH, FREQUENCY_COUNT };

/* Goertzel's recurrence. Gives each tone's share of the power, and returns that power. */
static float measure(const float *block, float shares[FREQUENCY_COUNT])
{
    static const double frequencies_hz[] = {SAME_ALARM_TONE_HZ, SAME_TWO_TONE_LOW_HZ,
                                            SAME_TWO_TONE_HIGH_HZ};
    float factors[FREQUENCY_COUNT], last[FREQUENCY_COUNT] = {0}, before[FREQUENCY_COUNT] = {0};
    for (int f = 0; f < FREQUENCY_COUNT; f++)
        factors[f] = (float)(2 * cos(2 * M_PI * frequencies_hz[f] / ALERT_AUDIO_RATE_HZ));
    float mean = 0, energy = 0;
    for (size_t i = 0; i < ATTENTION_BLOCK; i++)
        mean += block[i] / ATTENTION_BLOCK;
    for (size_t i = 0; i < ATTENTION_BLOCK; i++) {
        float sample = block[i] - mean;
        energy += sample * sample;
        for (int f = 0; f < FREQUENCY_COUNT; f++) {
            float next = sample - before[f] + factors[f] * last[f];
            before[f] = last[f];
            last[f] = next;
        }
    }
    for (int f = 0; f < FREQUENCY_COUNT; f++) {
        float power = last[f] * last[f] + before[f] * before[f] - factors[f] * last[f] * before[f];
        shares[f] = 2 * power / (ATTENTION_BLOCK * energy + 1e-12f);
    }
    return energy / ATTENTION_BLOCK;
}

static void follow(struct attention *attention, struct attention_run *run, bool is_heard,
                   struct alert_signal signal, const struct same_sink *sink)
{
    if (!run->credit)
        *run = (struct attention_run){.start_s = signal.offset_s};
    run->credit = CLAMP(run->credit + (is_heard ? 1 : -MISS_PENALTY), 0, REPORT_BLOCKS);
    if (is_heard && run->is_reported)
        attention->sounded_until_s = signal.offset_s + BLOCK_S;
    if (run->credit == REPORT_BLOCKS && !run->is_reported) {
        run->is_reported = true;
        attention->sounded_from_s = signal.offset_s = run->start_s;
        sink->on_signal(sink->context, &signal);
    }
}

float attention_feed(struct attention *attention, const float block[ATTENTION_BLOCK],
                     double offset_s, const struct same_sink *sink)
{
    float shares[FREQUENCY_COUNT], power = measure(block, shares);
    follow(attention, &attention->alarm, shares[ALARM] > LEAST_ALARM_SHARE,
           (struct alert_signal){.kind = ALERT_SIGNAL_TONE_1050, .offset_s = offset_s}, sink);
    follow(attention, &attention->two_tone, fminf(shares[LOW], shares[HIGH]) > LEAST_TWO_TONE_SHARE,
           (struct alert_signal){.kind = ALERT_SIGNAL_TWO_TONE, .offset_s = offset_s}, sink);
    return power;
}
