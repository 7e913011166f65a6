/* Each way of keying is held against the burst, and measured by how many pulses lie in long runs
 * that obey it. */
#include "analyze/coding.h"
#include "analyze/lengths.h"

#include <math.h>
#include <stdlib.h>

#define KINDS ((LENGTH_CLASSES + 1) * (LENGTH_CLASSES + 1))
#define COMMONEST_KINDS 5
#define SYMBOL_RUN_LEAST 14
#define CELL_RUN_LEAST 10
#define FRAMES_MEASURED 64
#define NRZ_PAUSE_CELLS 40

/* A pulse's kind is the class of its mark together with that of its gap. */
struct sorted_burst {
    const struct pulse *pulses;
    size_t count;
    struct lengths marks, gaps;
    uint8_t *kinds;
    size_t kind_counts[KINDS];
};

static unsigned mark_class(unsigned kind)
{
    return kind / (LENGTH_CLASSES + 1);
}

static unsigned gap_class(unsigned kind)
{
    return kind % (LENGTH_CLASSES + 1);
}

static bool is_classed(unsigned kind)
{
    return mark_class(kind) < LENGTH_CLASSES && gap_class(kind) < LENGTH_CLASSES;
}

static void sort_pulses(struct sorted_burst *burst, float *scratch)
{
    for (size_t i = 0; i < burst->count; i++)
        scratch[i] = burst->pulses[i].mark_us;
    burst->marks = lengths_find(scratch, burst->count);
    for (size_t i = 0; i < burst->count; i++)
        scratch[i] = burst->pulses[i].gap_us;
    burst->gaps = lengths_find(scratch, burst->count);
    for (size_t i = 0; i < burst->count; i++) {
        unsigned kind =
            lengths_classify(&burst->marks, burst->pulses[i].mark_us) * (LENGTH_CLASSES + 1) +
            lengths_classify(&burst->gaps, burst->pulses[i].gap_us);
        burst->kinds[i] = (uint8_t)kind;
        burst->kind_counts[kind] += is_classed(kind);
    }
}

static struct pulse mean_pulse(const struct sorted_burst *burst, unsigned kind)
{
    struct pulse mean = {0};
    for (size_t i = 0; i < burst->count; i++) {
        if (burst->kinds[i] == kind) {
            mean.mark_us += burst->pulses[i].mark_us / (float)burst->kind_counts[kind];
            mean.gap_us += burst->pulses[i].gap_us / (float)burst->kind_counts[kind];
        }
    }
    return mean;
}

/* Moves on to the next long run that mixes two kinds and has no other. */
static bool next_run(const struct sorted_burst *burst, const unsigned pair[2], size_t *first,
                     size_t *end)
{
    for (*first = *end; *first < burst->count; *first = *end + 1) {
        size_t changes = 0;
        for (*end = *first; *end < burst->count &&
                            (burst->kinds[*end] == pair[0] || burst->kinds[*end] == pair[1]);
             ++*end)
            changes += *end > *first && burst->kinds[*end] != burst->kinds[*end - 1];
        if (*end - *first >= SYMBOL_RUN_LEAST && changes >= 2)
            return true;
    }
    return false;
}

/* The two kinds that are the symbols of PWM or PPM. Returns the count of pulses in their runs. */
static size_t best_pair(const struct sorted_burst *burst, unsigned best[2])
{
    unsigned common[COMMONEST_KINDS];
    size_t common_count = 0, most = 0;
    for (unsigned kind = 0; kind < KINDS; kind++) {
        size_t commoner = 0;
        for (unsigned other = 0; other < KINDS; other++)
            commoner += burst->kind_counts[other] + (other < kind) > burst->kind_counts[kind];
        if (burst->kind_counts[kind] && commoner < COMMONEST_KINDS)
            common[common_count++] = kind;
    }
    for (size_t a = 0; a < common_count; a++) {
        for (size_t b = a + 1; b < common_count; b++) {
            size_t explained = 0;
            for (size_t first, end = 0;
                 next_run(burst, (unsigned[]){common[a], common[b]}, &first, &end);)
                explained += end - first;
            if (explained > most) {
                most = explained;
                best[0] = common[a];
                best[1] = common[b];
            }
        }
    }
    return most;
}

static unsigned count_before(const struct sorted_burst *burst, size_t index, unsigned kind)
{
    unsigned count = 0;
    while (count < index && burst->kinds[index - 1 - count] == kind)
        count++;
    return count;
}

/* What stands before the frames. KINDS if it is nothing, or only the end of the frame before. */
static unsigned lead_kind(const struct sorted_burst *burst, const unsigned pair[2])
{
    size_t first, end = 0, votes[KINDS] = {0}, frames = 0;
    unsigned lead = KINDS;
    for (; next_run(burst, pair, &first, &end); frames++) {
        unsigned kind = first ? burst->kinds[first - 1] : KINDS - 1;
        bool has_data_mark =
            mark_class(kind) == mark_class(pair[0]) || mark_class(kind) == mark_class(pair[1]);
        /* A closing pulse follows data at once. */
        bool closes =
            has_data_mark && first > 1 &&
            count_before(burst, first - 1, pair[0]) + count_before(burst, first - 1, pair[1]) > 0;
        if (!is_classed(kind) || (closes && !votes[kind]))
            continue;
        votes[kind]++;
        lead = lead == KINDS || votes[kind] > votes[lead] ? kind : lead;
    }
    return lead;
}

static void measure_frames(const struct sorted_burst *burst, const unsigned pair[2],
                           struct timing *timing)
{
    unsigned lead = lead_kind(burst, pair);
    float gaps_us[FRAMES_MEASURED], leads[FRAMES_MEASURED] = {0};
    size_t frames = 0, last_end = 0;
    for (size_t first, end = 0; frames < FRAMES_MEASURED && next_run(burst, pair, &first, &end);
         frames++) {
        unsigned count = count_before(burst, first, lead);
        leads[frames] = (float)count;
        gaps_us[frames] = 0;
        for (size_t i = last_end; frames && i + count < first; i++)
            gaps_us[frames] = MAX_OF(gaps_us[frames], burst->pulses[i].gap_us);
        last_end = end;
    }
    timing->frame_gap_us = median_of(gaps_us + 1, frames - 1);
    /* A stop pulse is no pause. */
    if (timing->frame_gap_us <
        MAX_OF(mean_pulse(burst, pair[0]).gap_us, mean_pulse(burst, pair[1]).gap_us) * 1.25f)
        timing->frame_gap_us = 0;
    if (lead == KINDS)
        return;
    timing->lead_mark_us = mean_pulse(burst, lead).mark_us;
    timing->lead_gap_us = mean_pulse(burst, lead).gap_us;
    timing->first_lead_count = (unsigned)leads[0];
    timing->lead_count = (unsigned)(frames > 1 ? median_of(leads + 1, frames - 1) : leads[0]);
}

/* The pair is in the order of its marks' lengths, then of its gaps'. */
static void describe_symbols(const struct sorted_burst *burst, const unsigned pair[2],
                             struct timing *timing)
{
    struct pulse a = mean_pulse(burst, pair[0]), b = mean_pulse(burst, pair[1]);
    if (mark_class(pair[0]) == mark_class(pair[1]))
        *timing = (struct timing){timing->modulation, CODING_PPM, a.gap_us, b.gap_us,
                                  burst->marks.classes[mark_class(pair[0])].mean_us};
    else
        *timing = (struct timing){timing->modulation, CODING_PWM, a.mark_us,
                                  b.mark_us,          a.gap_us,   b.gap_us};
    measure_frames(burst, pair, timing);
}

static float shortest_common_us(const struct lengths *lengths, size_t count)
{
    for (size_t i = 0; i < lengths->count; i++)
        if (lengths->classes[i].count * 7 >= count)
            return lengths->classes[i].mean_us;
    return 0;
}

struct cell_fit {
    float cell_us, bias_us;
    size_t whole_pulses, manchester_pulses; /* in long runs of such */
};

/* 0 unless the level is near a whole number of cells. Marks are at even indices. */
static unsigned cells_of(const struct sorted_burst *burst, const struct cell_fit *fit, size_t level)
{
    const struct pulse *pulse = &burst->pulses[level / 2];
    float cells =
        (level % 2 ? pulse->gap_us + fit->bias_us : pulse->mark_us - fit->bias_us) / fit->cell_us;
    return cells > 0.5f && cells < NRZ_PAUSE_CELLS &&
                   fabsf(cells - roundf(cells)) < 0.3f + 0.03f * cells
               ? (unsigned)roundf(cells)
               : 0;
}

static struct cell_fit fit_cells(const struct sorted_burst *burst)
{
    float mark_us = shortest_common_us(&burst->marks, burst->count);
    float gap_us = shortest_common_us(&burst->gaps, burst->count), sum_us = 0, sum_cells = 0;
    struct cell_fit fit = {(mark_us + gap_us) / 2, (mark_us - gap_us) / 2};
    if (mark_us < 1 || gap_us < 1)
        return fit;
    size_t whole = 0, valid = 0, singles = 0;
    bool has_double = false;
    for (size_t level = 0; level <= 2 * burst->count; level++) {
        unsigned cells = level < 2 * burst->count ? cells_of(burst, &fit, level) : 0;
        /* In Manchester, levels of one cell come in pairs between those of two. */
        if (cells == 0 || cells > 2 || (cells == 2 && has_double && singles % 2)) {
            fit.manchester_pulses += valid / 2 >= CELL_RUN_LEAST && has_double ? valid / 2 : 0;
            valid = 0;
            has_double = false;
        } else {
            valid++;
            has_double |= cells == 2;
        }
        singles = cells == 1 ? singles + 1 : 0;
        fit.whole_pulses += cells == 0 && whole / 2 >= CELL_RUN_LEAST ? whole / 2 : 0;
        whole = cells ? whole + 1 : 0;
        if (level % 2 && whole >= 2 && cells + cells_of(burst, &fit, level - 1) <= 6) {
            sum_us += burst->pulses[level / 2].mark_us + burst->pulses[level / 2].gap_us;
            sum_cells += (float)(cells + cells_of(burst, &fit, level - 1));
        }
    }
    fit.cell_us = sum_cells > 0 ? sum_us / sum_cells : fit.cell_us;
    return fit;
}

static float pause_us(const struct sorted_burst *burst, float least_us)
{
    float gaps_us[FRAMES_MEASURED];
    size_t count = 0;
    for (size_t i = CELL_RUN_LEAST; i + CELL_RUN_LEAST < burst->count && count < FRAMES_MEASURED;
         i++)
        if (burst->pulses[i].gap_us > least_us)
            gaps_us[count++] = burst->pulses[i].gap_us;
    return median_of(gaps_us, count);
}

/* Nearly every pulse is a mark of one cell and a gap of an odd number. */
static bool returns_to_zero(const struct sorted_burst *burst, const struct cell_fit *fit)
{
    size_t fitting = 0;
    for (size_t level = 0; level < 2 * burst->count; level += 2)
        fitting += cells_of(burst, fit, level) == 1 && cells_of(burst, fit, level + 1) % 2;
    return fitting * 10 >= fit->whole_pulses * 9;
}

static struct coding_guess choose(const struct sorted_burst *burst, enum modulation modulation)
{
    struct coding_guess guess = {.timing = {modulation, CODING_PCM}};
    unsigned pair[2] = {0};
    size_t paired = best_pair(burst, pair);
    struct cell_fit cells = fit_cells(burst);
    /* Cells explain PWM and PPM too, and their leads as well, so the narrower claim is preferred.
     */
    if (paired && paired * 10 >= cells.manchester_pulses * 9 &&
        paired * 10 >= cells.whole_pulses * 6) {
        guess.explained_pulses = paired;
        describe_symbols(burst, pair, &guess.timing);
    } else if (cells.whole_pulses) {
        guess.is_manchester = cells.manchester_pulses * 10 >= cells.whole_pulses * 7;
        guess.explained_pulses = guess.is_manchester ? cells.manchester_pulses : cells.whole_pulses;
        guess.returns_to_zero =
            !guess.is_manchester && modulation == MODULATION_OOK && returns_to_zero(burst, &cells);
        guess.timing.short_us = cells.cell_us;
        guess.timing.frame_gap_us =
            pause_us(burst, cells.cell_us * (guess.is_manchester ? 5 : NRZ_PAUSE_CELLS));
    }
    return guess;
}

struct coding_guess coding_of_burst(const struct pulse_train *train)
{
    struct coding_guess guess = {0};
    struct sorted_burst burst = {train->pulses, train->count, .kinds = malloc(train->count + 1)};
    float *scratch = malloc((train->count + 1) * sizeof *scratch);
    if (burst.kinds && scratch) {
        sort_pulses(&burst, scratch);
        guess = choose(&burst, train->modulation);
        guess.timing.deviation_hz = train->modulation == MODULATION_FSK ? train->deviation_hz : 0;
    }
    free(scratch);
    free(burst.kinds);
    return guess;
}
