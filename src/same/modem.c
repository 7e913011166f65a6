#include "modem.h"

#include "radio/resampler.h"
#include "vote.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SAMPLES_PER_BIT 16
#define SAMPLES_PER_STEP (SAMPLES_PER_BIT / STEPS_PER_BIT)
#define HIGH_PASS_POLE 0.8f /* 300 Hz: hum would leak through the tone filters' side lobes */

/* Steps are kept from before a burst until it is over. Between bursts only the start of the
 * arrays is used, so the rest costs no memory. */
#define HISTORY_STEPS (SYNC_HISTORY_STEPS + 8 * STEPS_PER_BIT)
#define IDLE_STEPS (2 * HISTORY_STEPS)
#define MOST_STEPS (HISTORY_STEPS + BURST_MOST_STEPS)

#define REVIEW_STEPS (128 * STEPS_PER_BIT) /* a burst under way is read four times a second */
/* The next burst would have been found by now, were it sent at the usual gap. */
#define LAST_CHANCE_S 1.35
#define END_REPEAT_S 6.0 /* copies of NNNN, with one of them lost */
/* Text can resemble a preamble, but less well than the true one before it did. */
#define LEAST_INTERRUPTING_SHARE 0.9f

struct modem {
    struct same_sink sink;
    struct resampler *resampler;
    float complex carriers[TONE_COUNT][SAMPLES_PER_BIT];

    float last_input, last_output; /* of the high pass */
    float window[SAMPLES_PER_BIT]; /* the latest bit's length, as a ring */
    size_t window_at;

    struct tones *tones;
    float *contrasts;
    size_t count;
    int64_t first_step; /* the stream's count of steps at tones[0] */

    struct sync_search search;
    struct sync_match match;  /* of the burst under way */
    struct soft_burst *burst; /* in `vote`; NULL if none is under way */
    size_t read_bits;
    struct burst_workspace *workspace;
    struct vote vote;
    bool awaits_last_chance;
    double header_end_s, latest_end_mark_s;
};

static double start_s_of(const struct sync_match *match)
{
    double unused_bits = 8 * SAME_PREAMBLE_BYTES - SYNC_PREAMBLE_BITS + 1;
    return fmax((match->first_step - unused_bits * match->bit_steps) * STEP_S, 0);
}

static void decide(struct modem *m, bool is_last_chance)
{
    struct vote_result result;
    if (is_last_chance)
        m->awaits_last_chance = false;
    if (!vote_decide(&m->vote, is_last_chance, &result))
        return;
    m->burst = NULL;
    m->awaits_last_chance = false;
    m->header_end_s = result.end_s;
    m->latest_end_mark_s = -INFINITY;
    m->sink.on_signal(m->sink.context, &(struct alert_signal){.kind = ALERT_SIGNAL_HEADER,
                                                              .offset_s = result.start_s,
                                                              .header = result.header,
                                                              .bursts = result.bursts,
                                                              .snr_db = result.snr_db});
}

/* Reads the burst under way from the first `count` steps. */
static void review_burst(struct modem *m, size_t count)
{
    struct burst_signal signal = {m->tones, count, m->match.first_step - (double)m->first_step,
                                  m->match.bit_steps};
    size_t bit_count = burst_length_bits(&signal);
    if (bit_count == m->read_bits)
        return;
    m->read_bits = bit_count;
    burst_fit_timing(&signal, bit_count);
    burst_find_odds(&signal, bit_count, m->workspace, m->burst);
    m->burst->end_s = (m->match.first_step + (double)bit_count * signal.bit_steps) * STEP_S;
    m->awaits_last_chance = true;
    decide(m, false);
}

static void close_burst(struct modem *m)
{
    if (m->burst) {
        double end_s = m->burst->end_s;
        if (vote_drop_copy(&m->vote))
            m->header_end_s = end_s;
    }
    m->burst = NULL;
}

static void forget_old_steps(struct modem *m)
{
    size_t dropped = m->count - HISTORY_STEPS;
    memmove(m->tones, m->tones + dropped, HISTORY_STEPS * sizeof *m->tones);
    memmove(m->contrasts, m->contrasts + dropped, HISTORY_STEPS * sizeof *m->contrasts);
    m->first_step += (int64_t)dropped;
    m->count = HISTORY_STEPS;
}

static void take_end_mark(struct modem *m, double start_s)
{
    decide(m, true);
    vote_clear(&m->vote);
    if (start_s - m->latest_end_mark_s > END_REPEAT_S)
        m->sink.on_signal(m->sink.context,
                          &(struct alert_signal){.kind = ALERT_SIGNAL_END, .offset_s = start_s});
    m->latest_end_mark_s = start_s;
}

static void take_match(struct modem *m, const struct sync_match *match)
{
    double start_s = start_s_of(match);
    if (match->first_step * STEP_S < m->header_end_s)
        return;
    if (m->burst) {
        bool is_within = m->burst->end_s > start_s;
        if (is_within && match->score < LEAST_INTERRUPTING_SHARE * m->match.score)
            return;
        double before = start_s / STEP_S - (double)m->first_step;
        review_burst(m, (size_t)CLAMP(before, 0, (double)m->count));
        close_burst(m);
    }
    if (match->is_end) {
        take_end_mark(m, start_s);
        return;
    }
    forget_old_steps(m);
    m->match = *match;
    m->read_bits = 0;
    m->burst = vote_open_burst(&m->vote, start_s);
}

static void take_step(struct modem *m, struct tones tones)
{
    float mark = power_of(tones.of[MARK]), space = power_of(tones.of[SPACE]);
    int64_t step = m->first_step + (int64_t)m->count;
    m->tones[m->count] = tones;
    m->contrasts[m->count++] = (mark - space) / (mark + space + 1e-20f);

    struct sync_match match;
    if (sync_search_step(&m->search, m->contrasts + m->count - 1, step, &match))
        take_match(m, &match);
    if (m->burst && (step % REVIEW_STEPS == 0 || m->count == MOST_STEPS))
        review_burst(m, m->count);
    if (m->awaits_last_chance && m->vote.count && !sync_search_is_waiting(&m->search) &&
        (double)step * STEP_S > m->vote.bursts[m->vote.count - 1].end_s + LAST_CHANCE_S)
        decide(m, true);
    if (m->count == MOST_STEPS)
        close_burst(m);
    if (!m->burst && m->count >= IDLE_STEPS)
        forget_old_steps(m);
}

/* The ring and the carriers both repeat every bit, so the window needs no unrolling, and a steady
 * tone keeps its phase from step to step. */
static void filter_tones(void *context, const float *samples, size_t count)
{
    struct modem *m = context;
    for (size_t i = 0; i < count; i++) {
        float output = samples[i] - m->last_input + HIGH_PASS_POLE * m->last_output;
        m->last_input = samples[i];
        m->last_output = fabsf(output) < 1e-12f ? 0 : output; /* denormals are slow */
        m->window[m->window_at] = m->last_output;
        m->window_at = (m->window_at + 1) % SAMPLES_PER_BIT;
        if (m->window_at % SAMPLES_PER_STEP)
            continue;
        struct tones tones = {0};
        for (size_t at = 0; at < SAMPLES_PER_BIT; at++) {
            tones.of[MARK] += m->window[at] * m->carriers[MARK][at];
            tones.of[SPACE] += m->window[at] * m->carriers[SPACE][at];
        }
        take_step(m, tones);
    }
}

struct modem *modem_new(const struct same_sink *sink)
{
    struct modem *m = calloc(1, sizeof *m);
    if (!m)
        return NULL;
    m->sink = *sink;
    m->resampler =
        resampler_new(ALERT_AUDIO_RATE_HZ, SAMPLES_PER_BIT / SAME_BIT_S, filter_tones, m);
    m->tones = calloc(MOST_STEPS, sizeof *m->tones);
    m->contrasts = calloc(MOST_STEPS, sizeof *m->contrasts);
    m->workspace = burst_workspace_new();
    if (!m->resampler || !m->tones || !m->contrasts || !m->workspace) {
        modem_free(m);
        return NULL;
    }
    for (int at = 0; at < SAMPLES_PER_BIT; at++) {
        double angle = -2 * M_PI * at / SAMPLES_PER_BIT;
        m->carriers[MARK][at] = (float complex)cexp(I * SAME_MARK_CYCLES * angle);
        m->carriers[SPACE][at] = (float complex)cexp(I * SAME_SPACE_CYCLES * angle);
    }
    m->count = HISTORY_STEPS;
    m->first_step = -HISTORY_STEPS;
    m->header_end_s = m->latest_end_mark_s = -INFINITY;
    sync_search_init(&m->search);
    return m;
}

void modem_feed(struct modem *m, const float *samples, size_t count)
{
    resampler_feed(m->resampler, samples, count);
}

void modem_flush(struct modem *m)
{
    struct sync_match match;
    if (sync_search_flush(&m->search, &match))
        take_match(m, &match);
    if (m->burst)
        review_burst(m, m->count);
    decide(m, true);
}

double modem_header_end_s(const struct modem *m)
{
    return m->header_end_s;
}

void modem_free(struct modem *m)
{
    if (!m)
        return;
    resampler_free(m->resampler);
    free(m->tones);
    free(m->contrasts);
    free(m->workspace);
    free(m);
}
