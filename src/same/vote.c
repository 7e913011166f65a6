#include "vote.h"

#include "grammar.h"

#include <math.h>
#include <string.h>

/* SAME has no checksum, so a header is accepted by its chance of being wrong. Only a signal within
 * a decibel of the limit comes near that chance, and each tenfold step costs 0.5 dB. */
#define MOST_DOUBT 1e-4
/* While more of the message is on its way, only near certainty is worth not waiting. */
#define MOST_EARLY_DOUBT 1e-7

#define LEAST_BURSTS 2
#define LONGEST_GAP_S 3.0 /* 1 s by the rule, and 2 s on the air in Mexico */
#define LONGEST_BURST_S 4.3
/* A burst that is readable only in the sum still agrees to 0.9; another header, about 0.7. */
#define LEAST_AGREEMENT 0.8
#define LEAST_COVERAGE 0.5
#define FIRM_ODDS 10.0f /* noise alone is wrong with such odds in one bit of 20,000 at worst */
#define MOST_DISPUTED_CHARACTERS 3

static void remove_burst(struct vote *vote, size_t index)
{
    vote->count--;
    memmove(vote->bursts + index, vote->bursts + index + 1,
            (vote->count - index) * sizeof *vote->bursts);
}

struct soft_burst *vote_open_burst(struct vote *vote, double start_s)
{
    /* The first and the third belong together even if the second was lost. */
    while (vote->count == VOTE_BURSTS || (vote->count && start_s - vote->bursts[0].start_s >
                                                             2 * (LONGEST_BURST_S + LONGEST_GAP_S)))
        remove_burst(vote, 0);
    struct soft_burst *burst = &vote->bursts[vote->count++];
    *burst = (struct soft_burst){.start_s = start_s, .end_s = start_s};
    return burst;
}

/* From -1 to 1: how much of the burst's certainty lies on the header's side. 0 for a burst that
 * says too little. */
static double agreement(const struct soft_burst *burst, const char *header)
{
    double net = 0, all = 0, known = 0, length = (double)strlen(header);
    for (size_t i = 0; header[i]; i++) {
        for (int bit = 0; bit < 7; bit++) {
            float odds = burst->odds[8 * i + bit];
            net += header[i] >> bit & 1 ? odds : -odds;
            all += fabsf(odds);
            known += odds != 0;
        }
    }
    return known < LEAST_COVERAGE * 7 * length ? 0 : net / all;
}

/* How many bits of one of the header's characters the burst firmly denies. */
static int denied_bits(const struct soft_burst *burst, const char *header, size_t index)
{
    int count = 0;
    for (int bit = 0; bit < 7; bit++)
        count +=
            burst->odds[8 * index + bit] * (header[index] >> bit & 1 ? -1.0f : 1.0f) > FIRM_ODDS;
    return count;
}

/* A majority of bits can spell a character that nobody sent, where the bursts carry different
 * headers or two are garbled at one place. Single flipped bits do not do that. */
static bool is_patchwork(const struct vote *vote, size_t left_out, const char *header)
{
    int disputed = 0;
    for (size_t index = 0; header[index]; index++) {
        int deniers = 0, bits = 0;
        for (size_t i = 0; i < vote->count; i++) {
            int denied = i == left_out ? 0 : denied_bits(&vote->bursts[i], header, index);
            deniers += denied > 0;
            bits += denied;
        }
        if (deniers > 1 && (bits > deniers || ++disputed > MOST_DISPUTED_CHARACTERS))
            return true;
    }
    return false;
}

bool vote_drop_copy(struct vote *vote)
{
    if (!vote->count || !vote->settled[0])
        return false;
    const struct soft_burst *burst = &vote->bursts[vote->count - 1];
    bool is_copy = burst->start_s - vote->settled_end_s < LONGEST_GAP_S &&
                   agreement(burst, vote->settled) > LEAST_AGREEMENT;
    int denied = 0;
    for (size_t index = 0; vote->settled[index]; index++)
        denied += denied_bits(burst, vote->settled, index) > 0;
    is_copy &= denied <= MOST_DISPUTED_CHARACTERS;
    vote->settled[0] = '\0';
    vote->count -= is_copy;
    return is_copy;
}

/* Adds up all bursts but the one at `left_out`. */
static void guess_without(const struct vote *vote, size_t left_out, struct header_guess *guess)
{
    float sums[TEXT_BITS] = {0};
    for (size_t i = 0; i < vote->count; i++)
        for (size_t bit = 0; i != left_out && bit < vote->bursts[i].bit_count; bit++)
            sums[bit] += vote->bursts[i].odds[bit];
    grammar_guess_header(sums, guess);
}

static bool is_proven(const struct vote *vote, size_t left_out, const struct header_guess *guess,
                      bool is_last_chance, struct vote_result *result)
{
    *result = (struct vote_result){0};
    size_t bit_count = 8 * strlen(guess->text);
    double snr = 0;
    for (size_t i = 0; i < vote->count; i++) {
        const struct soft_burst *burst = &vote->bursts[i];
        if (i == left_out || agreement(burst, guess->text) < LEAST_AGREEMENT)
            continue;
        if (!result->bursts++)
            result->start_s = burst->start_s;
        result->end_s = burst->start_s + (double)(8 * SAME_PREAMBLE_BYTES + bit_count) * SAME_BIT_S;
        snr += burst->snr;
    }
    bool is_complete =
        result->bursts == VOTE_BURSTS && vote->bursts[VOTE_BURSTS - 1].bit_count >= bit_count;
    if (result->bursts < LEAST_BURSTS || is_patchwork(vote, left_out, guess->text) ||
        !(guess->doubt < (is_last_chance || is_complete ? MOST_DOUBT : MOST_EARLY_DOUBT)))
        return false;
    memcpy(result->header, guess->text, sizeof result->header);
    result->snr_db = 10 * log10(fmax(snr / result->bursts, 0.1));
    return true;
}

bool vote_decide(struct vote *vote, bool is_last_chance, struct vote_result *result)
{
    if (vote->count < LEAST_BURSTS)
        return false;
    struct header_guess all, pair;
    guess_without(vote, VOTE_BURSTS, &all);
    bool is_found = is_proven(vote, VOTE_BURSTS, &all, is_last_chance, result);

    /* A stranger among three, such as a burst that slipped a bit, may be left out. One that merely
     * casts doubt may not. */
    for (size_t i = 0; !is_found && vote->count == VOTE_BURSTS && i < VOTE_BURSTS; i++) {
        guess_without(vote, i, &pair);
        double against = agreement(&vote->bursts[i], pair.text);
        is_found = against != 0 && against < LEAST_AGREEMENT &&
                   is_proven(vote, i, &pair, is_last_chance, result);
    }
    if (!is_found)
        return false;
    vote_clear(vote);
    if (result->bursts < VOTE_BURSTS)
        memcpy(vote->settled, result->header, sizeof vote->settled);
    vote->settled_end_s = result->end_s;
    return true;
}

void vote_clear(struct vote *vote)
{
    vote->count = 0;
    vote->settled[0] = '\0';
}
