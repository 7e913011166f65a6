#include "analyze/frames.h"

#include "analyze/lengths.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FRAME_LEAST_BITS 12u
#define SURE_BIT_NATS 32.0f
#define PERIOD_LEAST_BITS 16u

struct bits bits_slice(const struct bits *bits, unsigned first, unsigned count)
{
    struct bits slice = {0};
    for (unsigned i = 0; i < count; i += 32)
        bits_put(&slice, i, MIN_OF(count - i, 32),
                 bits_get(bits, first + i, MIN_OF(count - i, 32)));
    return slice;
}

/* A line code also holds for a while out of step, within the passage that has it in step. */
static bool is_shadow(const struct passages *passages, const struct passage *passage)
{
    float middle_us = passage->at_us[passage->firm_count / 2];
    for (const struct passage *other = passages->passages;
         other < passages->passages + passages->count; other++)
        if (other->firm_count > passage->firm_count && other->at_us[0] <= middle_us &&
            middle_us <= other->at_us[other->firm_count - 1])
            return true;
    return false;
}

/* A lead that is no whole number of cells can pass for a few bits of a line code, but the last of
 * them, where the code nearly broke, is unsure. */
static void shed_leads(struct passage *passage)
{
    unsigned front = 0, back = 0;
    for (unsigned i = 0; i < LEAD_JUNK_BITS && passage->firm_count >= FRAME_LEAST_BITS; i++) {
        if (passage->quiet_before == 0 && fabsf(passage->llr[i]) < SURE_BIT_NATS)
            front = i + 1;
        if (passage->quiet_after == 0 &&
            fabsf(passage->llr[passage->firm_count - 1 - i]) < SURE_BIT_NATS)
            back = i + 1;
    }
    passage->llr += front;
    passage->at_us += front;
    passage->firm_count -= front + back;
    passage->count = back ? passage->firm_count : passage->count - front;
}

bool frames_slice_burst(const struct pulse_train *burst, const struct timing *timing,
                        const struct framing *line_code, struct rows *rows,
                        struct passages *passages)
{
    if (burst->modulation != timing->modulation ||
        !(timing->coding == CODING_PCM ? slice_cells : slice_symbols)(burst, timing, rows))
        return false;
    struct patterns patterns = patterns_of(line_code);
    passages_find(rows, line_code, &patterns, BITS_MOST, false, passages);
    for (unsigned i = 0; i < passages->count; i++)
        if (is_shadow(passages, &passages->passages[i]))
            passages->passages[i].firm_count = 0;
    for (unsigned i = 0; i < passages->count && line_code->line == LINE_SYMBOLS; i++)
        shed_leads(&passages->passages[i]);
    return true;
}

static void add_packages(const struct passages *passages, struct capture_frames *frames)
{
    for (unsigned i = 0; i < passages->count && frames->package_count < PACKAGES_MOST; i++) {
        const struct passage *passage = &passages->passages[i];
        if (passage->firm_count < FRAME_LEAST_BITS)
            continue;
        struct package *package = &frames->packages[frames->package_count++];
        package->firm_count = MIN_OF(passage->firm_count, BITS_MOST);
        for (unsigned at = 0; at < MIN_OF(passage->count, BITS_MOST); at++)
            bits_put(&package->bits, at, 1, passage->llr[at] > 0);
    }
}

bool frames_slice(const struct specimen *captures, size_t count, const struct timing *timing,
                  const struct framing *line_code, struct capture_frames *frames)
{
    struct rows *rows = malloc(sizeof *rows);
    struct passages *passages = malloc(sizeof *passages);
    bool has_memory = rows && passages;
    memset(frames, 0, count * sizeof *frames);
    for (size_t c = 0; c < count && has_memory; c++)
        for (size_t i = 0; i < captures[c].burst_count; i++)
            if (frames_slice_burst(&captures[c].bursts[i], timing, line_code, rows, passages))
                add_packages(passages, &frames[c]);
    free(rows);
    free(passages);
    return has_memory;
}

/* The length of the run of equal or alternating bits that opens a package. */
static unsigned preamble_bits(const struct package *package)
{
    /* The first bits are often damaged. */
    unsigned end = 4;
    while (end < package->firm_count &&
           bits_at(&package->bits, end) == bits_at(&package->bits, end - 2))
        end++;
    return end >= KEPT_PREAMBLE_BITS ? end : 0;
}

/* Where a package's frame begins, or its length if it has none. */
static unsigned start_of(const struct package *package, bool skips_preamble)
{
    return !skips_preamble          ? 0
           : preamble_bits(package) ? preamble_bits(package)
                                    : package->bits.count;
}

struct usual_length {
    unsigned bits;
    size_t captures; /* that have a package of it */
};

/* A long package weighs more than a short one, as fragments are many. */
static struct usual_length usual_length(const struct capture_frames *frames, size_t count,
                                        bool skips_preamble)
{
    size_t captures[BITS_MOST + 1] = {0}, packages[BITS_MOST + 1] = {0};
    for (size_t c = 0; c < count; c++) {
        bool is_counted[BITS_MOST + 1] = {0};
        for (size_t i = 0; i < frames[c].package_count; i++) {
            const struct package *package = &frames[c].packages[i];
            unsigned start = start_of(package, skips_preamble);
            for (unsigned end = MAX_OF(package->firm_count, start + FRAME_LEAST_BITS);
                 end <= package->bits.count; end++) {
                captures[end - start] += !is_counted[end - start];
                is_counted[end - start] = true;
                packages[end - start]++;
            }
        }
    }
    unsigned best = 0;
    for (unsigned bits = FRAME_LEAST_BITS; bits <= BITS_MOST; bits++)
        if (captures[bits] > captures[best] ||
            (captures[bits] == captures[best] && packages[bits] * bits > packages[best] * best))
            best = bits;
    /* Silence pads a package to any greater length, so the least that serves nearly all is it. */
    size_t needed = packages[best] - packages[best] / 12;
    while (best > FRAME_LEAST_BITS && packages[best - 1] >= needed &&
           captures[best - 1] + captures[best] / 12 >= captures[best])
        best--;
    return (struct usual_length){best, captures[best]};
}

static unsigned count_differences(const struct bits *a, unsigned a_first, const struct bits *b,
                                  unsigned b_first, unsigned count)
{
    unsigned differences = 0;
    for (unsigned i = 0; i < count; i += 32) {
        unsigned width = MIN_OF(count - i, 32);
        differences += (unsigned)__builtin_popcount(bits_get(a, a_first + i, width) ^
                                                    bits_get(b, b_first + i, width));
    }
    return differences;
}

static bool has_period(const struct package *package, unsigned period)
{
    unsigned overlap = package->firm_count - MIN_OF(period, package->firm_count);
    return overlap * 4 >= period * 3 &&
           count_differences(&package->bits, 0, &package->bits, period, overlap) <= overlap / 40;
}

/* The distance at which most captures' packages repeat themselves, or 0. */
static unsigned find_period(const struct capture_frames *frames, size_t count)
{
    size_t sliced = 0;
    for (size_t c = 0; c < count; c++)
        sliced += frames[c].package_count > 0;
    for (unsigned period = PERIOD_LEAST_BITS; period <= BITS_MOST * 4 / 7; period++) {
        size_t periodic = 0;
        for (size_t c = 0; c < count; c++) {
            bool is_periodic = false;
            for (size_t i = 0; i < frames[c].package_count; i++) {
                const struct package *package = &frames[c].packages[i];
                is_periodic |= has_period(package, period) && !has_period(package, 2) &&
                               package->firm_count > 2 * PERIOD_LEAST_BITS;
            }
            periodic += is_periodic;
        }
        if (periodic * 2 > sliced)
            return period;
    }
    return 0;
}

static void add_copy(struct capture_frames *frames, const struct package *package, unsigned first,
                     unsigned bits)
{
    if (frames->copy_count < CAPTURE_COPIES && first + bits <= package->bits.count)
        frames->copies[frames->copy_count++] = bits_slice(&package->bits, first, bits);
}

static void cut_copies(struct capture_frames *frames, struct frame_layout *layout,
                       bool skips_preamble)
{
    for (size_t i = 0; i < frames->package_count; i++) {
        const struct package *package = &frames->packages[i];
        unsigned start = start_of(package, skips_preamble), period = layout->period_bits;
        size_t before = frames->copy_count;
        if (period && has_period(package, period)) {
            for (unsigned first = 0; first + layout->bits / 2 < package->firm_count;
                 first += period)
                add_copy(frames, package, first, layout->bits);
            if (package->firm_count == layout->package_bits)
                layout->separator = bits_slice(&package->bits, layout->bits, period - layout->bits);
        } else if (!period && (skips_preamble || package->firm_count <= layout->bits)) {
            add_copy(frames, package, start, layout->bits);
        }
        if (skips_preamble && frames->copy_count > before &&
            start + KEPT_PREAMBLE_BITS > layout->preamble.count)
            layout->preamble = bits_slice(&package->bits, 0, start + KEPT_PREAMBLE_BITS);
    }
    unsigned fewest = UINT32_MAX;
    for (size_t i = 0; i < frames->copy_count; i++) {
        unsigned differences = 0;
        for (size_t j = 0; j < frames->copy_count; j++)
            differences +=
                count_differences(&frames->copies[i], 0, &frames->copies[j], 0, layout->bits);
        if (differences < fewest) {
            fewest = differences;
            frames->frame = frames->copies[i];
        }
    }
}

/* The last copy lacks the separator, which shows how long that is. */
static unsigned bits_of_copy(unsigned package_bits, unsigned period)
{
    unsigned rest = package_bits % period;
    return package_bits < BITS_MOST && rest * 4 >= period * 3 ? rest : period;
}

struct frame_layout frames_lay_out(struct capture_frames *frames, size_t count,
                                   bool may_end_in_silence)
{
    struct usual_length whole = usual_length(frames, count, false),
                        after = usual_length(frames, count, true);
    struct frame_layout layout = {whole.bits, .package_bits = whole.bits,
                                  .period_bits = find_period(frames, count)};
    /* Where silence can be bits, a package's length does not show that its start was heard. */
    bool skips_preamble = !layout.period_bits && after.captures > 0 &&
                          (may_end_in_silence ? after.captures * 10 >= whole.captures * 9
                                              : after.captures * 4 > whole.captures * 5);
    if (layout.period_bits)
        layout.bits = bits_of_copy(whole.bits, layout.period_bits);
    else if (skips_preamble)
        layout.bits = after.bits;
    float copies[CAPTURES_MOST];
    for (size_t c = 0; c < count && layout.bits; c++) {
        cut_copies(&frames[c], &layout, skips_preamble);
        if (frames[c].copy_count)
            copies[layout.framed_captures++] = (float)frames[c].copy_count;
    }
    layout.repeats = (unsigned)median_of(copies, layout.framed_captures);
    layout.bits = layout.framed_captures ? layout.bits : 0;
    return layout;
}

void frames_trim(struct capture_frames *frames, size_t count, unsigned first, unsigned bits)
{
    for (size_t c = 0; c < count; c++) {
        frames[c].frame = bits_slice(&frames[c].frame, first, frames[c].frame.count ? bits : 0);
        for (size_t i = 0; i < frames[c].copy_count; i++)
            frames[c].copies[i] = bits_slice(&frames[c].copies[i], first, bits);
    }
}
