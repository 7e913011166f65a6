/* PCM: every mark and gap is a whole number of cells. The clock is found in the cleanest run of
 * pulses, and then followed from edge to edge. */
#include "decode/rows.h"
#include "decode/timing.h"

#include <math.h>

#define RUN_LEAST 7
#define RUN_ERROR_MOST 0.3f /* of a cell */
#define SEED_CELLS_MOST 5
#define GLITCH_CELLS 0.35f
#define PAD_BEFORE 8
#define PAD_AFTER_MOST 96
#define LEVEL_CELLS_MOST 256

/* Neighbouring pulses that all fit one clock. */
struct run {
    float pulses, cells, duration_us;
    float mark_cells, marks_us;
    float squared_error; /* in cells */
    float cell_us, bias_us;
};

static float nearest(float value)
{
    return (float)(int)(MIN_OF(value, 1e6f) + 0.5f);
}

static void run_add(struct run *run, const struct pulse *pulse, float mark_cells, float cells)
{
    run->pulses++;
    run->cells += cells;
    run->duration_us += pulse->mark_us + pulse->gap_us;
    run->mark_cells += mark_cells;
    run->marks_us += pulse->mark_us;
    run->cell_us = run->duration_us / run->cells;
    run->bias_us = (run->marks_us - run->mark_cells * run->cell_us) / run->pulses;
}

/* Returns the index of the first pulse that does not fit. */
static size_t run_grow(struct run *run, const struct pulse_train *train, size_t next)
{
    for (; next < train->count; next++) {
        const struct pulse *pulse = &train->pulses[next];
        float mark = (pulse->mark_us - run->bias_us) / run->cell_us;
        float gap = (pulse->gap_us + run->bias_us) / run->cell_us;
        float mark_cells = nearest(mark), gap_cells = nearest(gap);
        float mark_error = fabsf(mark - mark_cells), gap_error = fabsf(gap - gap_cells);
        /* A level much longer than the run so far cannot be counted yet. */
        float slack = RUN_ERROR_MOST + (run->pulses < 3 ? 0.08f : 0);
        if (mark_cells < 1 || gap_cells < 1 || mark + gap > 2 * run->cells + 4 ||
            !(mark_error <= slack && gap_error <= slack))
            break;
        run->squared_error += mark_error * mark_error + gap_error * gap_error;
        run_add(run, pulse, mark_cells, mark_cells + gap_cells);
    }
    return next;
}

/* Each level that fits is evidence for the clock, and the closer the more. */
static float run_merit(const struct run *run)
{
    return run->pulses - 12 * run->squared_error;
}

static struct run best_run(const struct pulse_train *train, const struct timing *timing)
{
    struct clock_range clocks = timing_clocks(timing);
    float least_us = timing->short_us * clocks.least, most_us = timing->short_us * clocks.most;
    /* Slow transmitters stretch their marks by more than any receiver does. */
    float stretch_most_us = MAX_OF(MARK_BIAS_MOST_US, 0.32f * timing->short_us);
    float bias_most_us =
        timing->modulation == MODULATION_FSK
            ? 0.35f * timing->short_us
            : MIN_OF(stretch_most_us + train->blur_us / 2, 0.7f * timing->short_us);
    struct run best = {0};
    for (size_t i = 0, next = 1; i + RUN_LEAST <= train->count; i = next++) {
        const struct pulse *pulse = &train->pulses[i];
        float period_us = pulse->mark_us + pulse->gap_us;
        for (int cells = 2; cells <= SEED_CELLS_MOST; cells++) {
            float cell_us = period_us / (float)cells;
            if (cell_us < 0.93f * least_us || cell_us > 1.07f * most_us)
                continue;
            for (int mark_cells = 1; mark_cells < cells; mark_cells++) {
                if (fabsf(pulse->mark_us - (float)mark_cells * cell_us) > bias_most_us)
                    continue;
                struct run run = {0};
                run_add(&run, pulse, (float)mark_cells, (float)cells);
                size_t end = run_grow(&run, train, i + 1);
                /* A wrong clock can fit for a while, so the run's second half is seeded anew. */
                next = MAX_OF(next, (i + end) / 2);
                if (run.pulses >= RUN_LEAST && run_merit(&run) > run_merit(&best) &&
                    run.cell_us >= least_us && run.cell_us <= most_us)
                    best = run;
            }
        }
    }
    return best;
}

struct follower {
    const struct pulse_train *train;
    struct rows *rows;
    float cell_us, bias_us;
    float per_error;   /* nats for each cell that an edge lies short of the next boundary */
    float quiet_cells; /* a gap this long ends a row */
    float grid_us;     /* the latest boundary between cells */
    float edge_confidence;
    struct row row;
    bool is_open;
};

/* A mark or gap, glitches and all. */
struct level {
    bool is_mark;
    float start_us, end_us, sureness;
};

static void open_row(struct follower *follower, const struct level *mark, float quiet)
{
    follower->row =
        (struct row){.pad_before = PAD_BEFORE, .start_us = mark->start_us, .quiet_before = quiet};
    follower->grid_us = mark->start_us;
    follower->edge_confidence = PULSE_SURE;
    follower->is_open = true;
    for (int i = 0; i < PAD_BEFORE; i++)
        rows_add_bit(follower->rows, -MAX_OF(quiet, 0.1f), mark->start_us);
}

static void close_row(struct follower *follower, const struct level *gap, float cells, bool is_last)
{
    bool is_cut = is_last && !pulse_train_ends_whole(follower->train);
    /* The silence after a train is longer than it says, and in FSK is not told at all. */
    unsigned pad = is_last && !is_cut ? PAD_AFTER_MOST : (unsigned)MIN_OF(cells, PAD_AFTER_MOST);
    bool is_fsk = follower->train->modulation == MODULATION_FSK;
    unsigned told = is_fsk && is_last ? (unsigned)MIN_OF(nearest(cells), LEVEL_CELLS_MOST) : pad;
    follower->row.pad_after = MAX_OF(pad, told);
    follower->row.quiet_after = is_cut ? ROW_CUT : MAX_OF(gap->sureness, 1);
    for (unsigned i = 0; i < follower->row.pad_after; i++)
        rows_add_bit(follower->rows, -MAX_OF(i < told ? gap->sureness : 0, 0.1f),
                     follower->grid_us + (float)MIN_OF(i, 2) * follower->cell_us);
    rows_close(follower->rows, follower->row);
    follower->is_open = false;
}

static void add_cells(struct follower *follower, const struct level *level, float cells)
{
    struct rows *rows = follower->rows;
    float whole = nearest(MAX_OF(cells, 0)), error = cells - whole;
    unsigned count = (unsigned)MIN_OF(whole, LEVEL_CELLS_MOST);
    float edge_confidence = (0.5f - fabsf(error)) * follower->per_error;
    for (unsigned i = 0; i < count; i++) {
        float confidence = level->sureness;
        if (i == 0)
            confidence = MIN_OF(confidence, follower->edge_confidence);
        if (i + 1 == count && error < 0)
            confidence = MIN_OF(confidence, edge_confidence);
        confidence = MAX_OF(confidence, 0.1f);
        rows_add_bit(rows, level->is_mark ? confidence : -confidence,
                     follower->grid_us + (float)i * follower->cell_us);
    }
    follower->edge_confidence = error > 0 ? MAX_OF(edge_confidence, 0.1f) : PULSE_SURE;
    /* An unsure edge moves the clock little; after a long level the edge knows better. */
    float gain = count == 0 ? 0 : count > 12 ? 1 : level->sureness >= 20 ? 0.7f : 0.4f;
    follower->grid_us += (whole + gain * error) * follower->cell_us;
}

/* Levels alternate, marks at even indices. */
static float level_us(const struct follower *follower, size_t index)
{
    const struct pulse *pulse = &follower->train->pulses[index / 2];
    return index % 2 ? pulse->gap_us + follower->bias_us : pulse->mark_us - follower->bias_us;
}

static float level_sureness(const struct follower *follower, size_t index)
{
    const struct pulse *pulse = &follower->train->pulses[index / 2];
    return index % 2 ? pulse->gap_sureness : pulse->mark_sureness;
}

static void follow(struct follower *follower)
{
    size_t count = 2 * MIN_OF(follower->train->count, ROWS_PULSES);
    bool is_fsk = follower->train->modulation == MODULATION_FSK;
    float glitch_us = GLITCH_CELLS * follower->cell_us, now_us = 0;
    float quiet = is_fsk ? 0.1f : rows_quiet_before(follower->train);
    for (size_t i = 0; i < count; i++) {
        struct level level = {i % 2 == 0, now_us, 0, level_sureness(follower, i)};
        now_us += level_us(follower, i);
        /* Of two short levels side by side, the shorter is the glitch. */
        while (i + 2 < count && level_us(follower, i + 1) < glitch_us &&
               level_us(follower, i + 1) <= level_us(follower, i + 2)) {
            now_us += level_us(follower, i + 1) + level_us(follower, i + 2);
            i += 2;
            level.sureness = MIN_OF(level.sureness, level_sureness(follower, i));
        }
        level.end_us = now_us;
        if (!follower->is_open)
            open_row(follower, &level, quiet);
        float cells = (level.end_us - follower->grid_us) / follower->cell_us;
        if (!level.is_mark && (cells >= follower->quiet_cells || i + 1 == count)) {
            close_row(follower, &level, MAX_OF(cells, 0), i + 1 == count);
            quiet = MAX_OF(level.sureness, 1);
        } else {
            add_cells(follower, &level, cells);
        }
    }
}

bool slice_cells(const struct pulse_train *train, const struct timing *timing, struct rows *rows)
{
    rows_clear(rows);
    struct run run = best_run(train, timing);
    if (run.pulses < RUN_LEAST)
        return false;
    /* A level's error is that of two edges; the grid takes out most of one. */
    float variance = MAX_OF(run.squared_error / (2 * run.pulses), 0.01f);
    struct follower follower = {
        train, rows, run.cell_us, run.bias_us, 1.5f / variance, .quiet_cells = LEVEL_CELLS_MOST};
    if (timing->modulation == MODULATION_OOK && timing->frame_gap_us > 0)
        follower.quiet_cells =
            CLAMP(0.8f * timing->frame_gap_us / timing->short_us, 5, LEVEL_CELLS_MOST);
    follow(&follower);
    struct clock_range clocks = timing_clocks(timing);
    float off = (run.cell_us / timing->short_us - 1) / (0.25f * (clocks.most - clocks.least));
    rows->misfit = 0.5f * off * off;
    return rows->row_count > 0;
}
