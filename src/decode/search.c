#include "decode/search.h"

#include "decode/census.h"
#include "decode/evidence.h"
#include "decode/framing.h"
#include "decode/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PREFERRED_SCORE 32.0f
#define BAND_TOLERANCE 0.03 /* 902 to 928 MHz is one band */
#define TALLIES_MOST 24u    /* for one length of frame: each is another chance for noise */

/* One timing of one protocol. */
struct entry {
    const struct protocol *protocol;
    const struct timing *timing;
    struct patterns patterns;
    unsigned least_bits, most_bits; /* of its frames on the air */
    bool is_users;
};

struct search {
    struct decoder_settings settings;
    struct entry *entries; /* those that slice alike stand together */
    size_t entry_count;
    struct rows rows;
    struct passages passages;
    struct copies copies;
    /* Of the train in hand. */
    const struct pulse_train *train;
    float handicap;
    struct findings *findings;
    enum verdict furthest;
};

/* The members of a timing that the slicers read. */
static bool slice_alike(const struct timing *a, const struct timing *b)
{
    return a->modulation == b->modulation && a->coding == b->coding && a->short_us == b->short_us &&
           a->long_us == b->long_us && a->short_rest_us == b->short_rest_us &&
           a->long_rest_us == b->long_rest_us && a->tolerance == b->tolerance &&
           a->short_least_us == b->short_least_us && a->short_most_us == b->short_most_us &&
           a->lead_mark_us == b->lead_mark_us && a->lead_gap_us == b->lead_gap_us &&
           a->lead_count == b->lead_count &&
           (a->frame_gap_us == b->frame_gap_us ||
            (a->modulation == MODULATION_FSK && a->coding == CODING_PCM));
}

static void add_entry(struct search *search, const struct protocol *protocol,
                      const struct timing *timing, bool is_users)
{
    struct entry entry = {protocol,  timing, patterns_of(&protocol->framing),
                          BITS_MOST, 0,      is_users};
    for (size_t i = 0; i < protocol->message_count; i++) {
        const struct message *message = &protocol->messages[i];
        entry.least_bits =
            MIN_OF(entry.least_bits, framing_air_bits(&protocol->framing, message->bits));
        entry.most_bits =
            MAX_OF(entry.most_bits,
                   framing_air_bits(&protocol->framing, MAX_OF(message->bits, message->most_bits)));
    }
    size_t at = 0;
    while (at < search->entry_count && !slice_alike(search->entries[at].timing, timing))
        at++;
    while (at < search->entry_count && slice_alike(search->entries[at].timing, timing))
        at++;
    memmove(&search->entries[at + 1], &search->entries[at],
            (search->entry_count++ - at) * sizeof entry);
    search->entries[at] = entry;
}

struct search *search_new(const struct decoder_settings *settings)
{
    const struct protocol *protocol;
    size_t capacity = 1;
    for (size_t i = 0; (protocol = decoder_settings_protocol(settings, i)); i++)
        capacity += 1 + protocol->other_timing_count;
    struct search *search = calloc(1, sizeof *search);
    if (!search || !(search->entries = calloc(capacity, sizeof *search->entries))) {
        free(search);
        return NULL;
    }
    search->settings = *settings;
    for (size_t i = 0; (protocol = decoder_settings_protocol(settings, i)); i++) {
        bool is_users = i < settings->user.protocol_count;
        add_entry(search, protocol, &protocol->timing, is_users);
        for (size_t j = 0; j < protocol->other_timing_count; j++)
            add_entry(search, protocol, &protocol->other_timings[j], is_users);
    }
    return search;
}

void search_free(struct search *search)
{
    if (search)
        free(search->entries);
    free(search);
}

static float score_of(const struct search *search, const struct decision *decision,
                      const struct evidence *evidence)
{
    const struct message *message = decision->message;
    bool is_preferred = message_is_preferred(message, search->settings.preferred_models,
                                             search->settings.preferred_model_count);
    /* Of two that fit, the one that explains more of the burst is the likelier. */
    float explained = (float)message->bits / 8 + 3 * log2f((float)evidence->copies) -
                      0.5f * (float)evidence->stray_bits;
    return (float)(evidence->strength + evidence->edges) + explained + (float)message->priority +
           (is_preferred ? PREFERRED_SCORE : 0) - search->rows.misfit - search->handicap;
}

static void add_finding(struct search *search, const struct entry *entry, const struct tally *tally,
                        const struct decision *decision, float score, bool is_doubted)
{
    int64_t origin_us = search->train->start_us;
    struct finding finding = {entry->protocol, decision->message,
                              decision->frame, entry->is_users,
                              is_doubted,      decision->check_bits,
                              score,           origin_us + (int64_t)search->rows.rows[0].start_us};
    for (unsigned i = 0; i < tally->member_count && finding.copy_count < FINDING_COPIES; i++) {
        const struct copy *copy = tally->members[i];
        if (!copy->is_whole)
            continue;
        struct sighting sighting = {origin_us + (int64_t)copy->start_us,
                                    origin_us + (int64_t)copy->end_us,
                                    tally_is_echoed(tally, copy)};
        unsigned at = finding.copy_count++;
        for (; at > 0 && finding.copies[at - 1].start_us > sighting.start_us; at--)
            finding.copies[at] = finding.copies[at - 1];
        finding.copies[at] = sighting;
    }
    findings_add(search->findings, &finding);
}

/* Hum from the mains also repeats, but more often than a sensor does, and within a frame's time. */
static bool fits_fold(const struct pulse_train *train, const struct protocol *protocol,
                      const struct tally *tally)
{
    const struct copy *copy = tally->members[0];
    bool may_be_held = protocol->messages[0].traits.kind != SENSOR_PERIODIC;
    return copy->end_us - copy->start_us < train->fold_period_us &&
           (may_be_held || train->folded_copies <= 2 * MAX_OF(protocol->repeats, 1) + 1);
}

static enum verdict judge(struct search *search, const struct entry *entry,
                          struct question *question, struct tally *tally)
{
    if (search->train->folded_copies > 1 && !fits_fold(search->train, entry->protocol, tally))
        return REJECT_LENGTH;
    /* Frames of one fold are the same evidence again. */
    if (search->train->folded_copies > 1)
        for (unsigned i = 0; i < tally->air_bits; i++)
            tally->llr[i] /= (float)tally->whole_count;
    question->llr = tally->llr;
    struct decision decision;
    enum verdict verdict = decide(question, &decision);
    if (verdict == VERDICT_ACCEPTED) {
        const struct claim claim = {question,      &decision,         tally,
                                    &search->rows, &search->passages, &entry->patterns,
                                    search->train, entry->is_users};
        struct evidence evidence = evidence_of(&claim);
        if (!evidence_suffices(&evidence, &claim) ||
            !decision_is_safe(question, &decision, evidence.copies))
            verdict = REJECT_EVIDENCE;
        if (verdict == VERDICT_ACCEPTED || !entry->is_users)
            add_finding(search, entry, tally, &decision, score_of(search, &decision, &evidence),
                        verdict != VERDICT_ACCEPTED);
    }
    search->furthest = MAX_OF(search->furthest, verdict);
    return verdict;
}

static bool has_same_length(const struct message *a, const struct message *b)
{
    return a->bits == b->bits && a->most_bits == b->most_bits;
}

/* A bit that is only sent twice is not mended: turning either copy makes the frame fit. Nor is a
 * fold, whose copies may differ in ways that the description does not know. */
static bool may_be_mended(const struct message *message, const struct pulse_train *train)
{
    return message_check_bits(message) >= STRONG_CHECK_BITS &&
           message->checks[0].kind != CHECK_COPY && train->folded_copies <= 1;
}

/* Tries the frames that have the length of the protocol's message at `index`. */
static void try_length(struct search *search, const struct entry *entry, size_t index)
{
    const struct protocol *protocol = entry->protocol;
    const struct framing *framing = &protocol->framing;
    const struct message *sample = &protocol->messages[index];
    struct question question = {protocol, search->settings.preferred_models,
                                search->settings.preferred_model_count, .frame_bits = sample->bits,
                                .most_bits = sample->most_bits};
    for (size_t i = 0; i < protocol->message_count; i++) {
        if (!has_same_length(&protocol->messages[i], sample))
            continue;
        if (i < index)
            return;
        question.may_mend |= may_be_mended(&protocol->messages[i], search->train);
    }
    unsigned air_bits = framing_air_bits(framing, sample->bits);
    if (air_bits > BITS_MOST)
        return;
    copies_cut(&search->passages, framing, air_bits, framing_air_bits(framing, sample->most_bits),
               &search->copies);
    struct tally tally, single;
    for (unsigned n = 0; n < TALLIES_MOST && copies_next_tally(&search->copies, &tally); n++) {
        if (judge(search, entry, &question, &tally) != REJECT_CHECK || tally.member_count == 1)
            continue;
        /* Copies that differ in a counter, and so in their check, make a sum that is none of them.
         */
        for (unsigned i = 0; i < tally.whole_count && n < TALLIES_MOST; i++, n++) {
            tally_of_one(tally.members[i], air_bits, &single);
            judge(search, entry, &question, &single);
        }
    }
}

static bool is_in_band(const struct protocol *protocol, double frequency_hz)
{
    for (size_t i = 0; i < PROTOCOL_BANDS && protocol->bands_mhz[i] > 0; i++)
        if (fabs(frequency_hz / 1e6 / protocol->bands_mhz[i] - 1) <= BAND_TOLERANCE)
            return true;
    return frequency_hz <= 0 || protocol->bands_mhz[0] <= 0;
}

static void try_entry(struct search *search, const struct entry *entry)
{
    const struct timing *timing = entry->timing;
    unsigned leads = search->rows.opening_leads;
    if (leads < timing->lead_least || (timing->lead_most && leads > timing->lead_most) ||
        ((timing->lead_least || timing->lead_most) && !search->rows.opening_is_sure))
        return;
    passages_find(&search->rows, &entry->protocol->framing, &entry->patterns, entry->most_bits,
                  isnan(search->train->snr_db), &search->passages);
    if (search->passages.count == 0)
        return;
    search->furthest = MAX_OF(search->furthest, REJECT_LENGTH);
    for (size_t i = 0; i < entry->protocol->message_count; i++)
        try_length(search, entry, i);
}

enum verdict search_train(struct search *search, const struct pulse_train *train, float handicap,
                          struct findings *findings)
{
    search->train = train;
    search->handicap = handicap;
    search->findings = findings;
    search->furthest = VERDICT_ACCEPTED;
    struct census census;
    census_take(&census, train);
    const struct timing *sliced = NULL;
    bool has_rows = false;
    for (size_t i = 0; i < search->entry_count; i++) {
        const struct entry *entry = &search->entries[i];
        const struct timing *timing = entry->timing;
        if (timing->modulation != train->modulation ||
            !census_admits(&census, timing, entry->least_bits) ||
            !is_in_band(entry->protocol, train->frequency_hz))
            continue;
        if (!sliced || !slice_alike(sliced, timing))
            has_rows = timing->coding == CODING_PCM ? slice_cells(train, timing, &search->rows)
                                                    : slice_symbols(train, timing, &search->rows);
        sliced = timing;
        if (has_rows)
            try_entry(search, entry);
    }
    return search->furthest;
}
