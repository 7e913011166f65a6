#include "decode/copies.h"

#include <math.h>
#include <string.h>

/* Copies of one frame differ in unsure bits only. Past this many nats they are different frames. */
#define CONFLICT_MOST 10.0f
/* Noise beside a frame can pass for a few more bits, but for poor ones. */
#define DOUBTFUL_BITS_MOST 3
#define DOUBTFUL_NATS 24.0f

/* `shift` is where in the passage the frame begins, which may be before the passage does. */
static void add_copy(struct copies *copies, const struct passage *passage, int shift, bool is_whole)
{
    if (copies->count == COPIES_MOST)
        return;
    unsigned skipped = (unsigned)MAX_OF(shift, 0), first = (unsigned)MAX_OF(-shift, 0);
    unsigned count = MIN_OF(passage->count - skipped, copies->air_bits - first);
    copies->copies[copies->count++] = (struct copy){
        .llr = passage->llr + skipped,
        .first = first,
        .end = first + count,
        .start_us = passage->at_us[skipped],
        .end_us = passage->at_us[skipped + count - 1],
        .is_whole = is_whole,
        .stray_bits = MAX_OF(passage->firm_count, count) - count,
        .quiet_before = passage->quiet_before,
        .quiet_after = passage->quiet_after,
        .passage = passage,
    };
}

static unsigned count_doubtful(const struct passage *passage, bool at_end)
{
    if (at_end ? passage->quiet_after > 0 : passage->quiet_before > 0)
        return !at_end && fabsf(passage->llr[0]) < ROW_FAINT_NATS;
    unsigned count = 0;
    while (count < DOUBTFUL_BITS_MOST &&
           fabsf(passage->llr[at_end ? passage->firm_count - 1 - count : count]) < DOUBTFUL_NATS)
        count++;
    return count;
}

static void cut_unsynced(const struct passage *passage, const struct framing *framing,
                         struct copies *copies)
{
    int bits = (int)copies->air_bits, spare = (int)passage->firm_count - bits;
    int least = MAX_OF(spare - (int)(framing->tail_bits + count_doubtful(passage, true)), 0);
    int most = MIN_OF((int)(framing->lead_bits + count_doubtful(passage, false)),
                      (int)passage->count - bits);
    if (spare < 0 && passage->count + framing->lost_bits >= copies->air_bits)
        most = MAX_OF(most, 0);
    for (int shift = least; shift <= most && copies->count < COPIES_MOST; shift++) {
        add_copy(copies, passage, shift, true);
        struct copy *copy = &copies->copies[copies->count - 1];
        if (shift > (int)framing->lead_bits)
            copy->quiet_before = MIN_OF(copy->quiet_before, 1);
    }
    if (spare >= 0 || most >= 0)
        return;
    if (passage->quiet_before > 0)
        add_copy(copies, passage, 0, false);
    /* The bits that usually follow the frame may or may not be there. */
    for (int tail = 0; passage->quiet_after > 0 && tail <= (framing->tail_bits > 0); tail++)
        add_copy(copies, passage, spare - tail, false);
}

void copies_cut(const struct passages *passages, const struct framing *framing, unsigned air_bits,
                unsigned most_bits, struct copies *copies)
{
    copies->count = 0;
    copies->air_bits = air_bits;
    for (unsigned i = 0; i < passages->count; i++) {
        const struct passage *passage = &passages->passages[i];
        if (!framing->sync) {
            cut_unsynced(passage, framing, copies);
        } else if (!most_bits || passage->firm_count <= most_bits) {
            unsigned before = copies->count;
            add_copy(copies, passage, 0, passage->count + framing->lost_bits >= air_bits);
            if (copies->count > before)
                copies->copies[before].stray_bits = 0;
        }
    }
}

/* The sureness that would have to be wrong for both to be one frame. Stops once past the limit. */
static float conflict(const float *a, const float *b, unsigned count, float limit)
{
    float sum = 0;
    for (unsigned i = 0; i < count && sum <= limit; i++)
        if (a[i] * b[i] < 0)
            sum += MIN_OF(fabsf(a[i]), fabsf(b[i]));
    return sum;
}

static void tally_add(struct tally *tally, const struct copy *copy)
{
    for (unsigned i = copy->first; i < copy->end; i++)
        tally->llr[i] += copy->llr[i - copy->first];
    tally->members[tally->member_count++] = copy;
    tally->whole_count += copy->is_whole;
}

void tally_of_one(const struct copy *copy, unsigned air_bits, struct tally *tally)
{
    memset(tally->llr, 0, air_bits * sizeof tally->llr[0]);
    tally->air_bits = air_bits;
    tally->member_count = tally->whole_count = 0;
    tally_add(tally, copy);
}

static bool may_join(const struct tally *tally, const struct copy *copy)
{
    unsigned count = copy->end - copy->first;
    /* A fragment may be misplaced, so it must agree more closely. */
    float limit =
        copy->is_whole ? CONFLICT_MOST : CONFLICT_MOST * (float)count / (float)tally->air_bits;
    if (conflict(tally->llr + copy->first, copy->llr, count, limit) > limit)
        return false;
    for (unsigned i = 0; i < tally->member_count; i++)
        if (copy->start_us < tally->members[i]->end_us &&
            tally->members[i]->start_us < copy->end_us)
            return false;
    return true;
}

/* The expected number of wrong bits, near enough to rank copies by. */
static float expected_errors(const struct copy *copy)
{
    float sum = 0;
    for (unsigned i = 0; i < copy->end - copy->first; i++)
        sum += 1 / (2 + copy->llr[i] * copy->llr[i]);
    return sum;
}

bool copies_next_tally(struct copies *copies, struct tally *tally)
{
    struct copy *seed = NULL;
    float fewest = INFINITY;
    for (unsigned i = 0; i < copies->count; i++) {
        struct copy *copy = &copies->copies[i];
        float errors = copy->is_whole && !copy->is_taken ? expected_errors(copy) : INFINITY;
        if (errors < fewest) {
            fewest = errors;
            seed = copy;
        }
    }
    if (!seed)
        return false;
    seed->is_taken = true;
    tally_of_one(seed, copies->air_bits, tally);
    for (int wants_whole = 1; wants_whole >= 0; wants_whole--) {
        for (unsigned i = 0; i < copies->count; i++) {
            struct copy *copy = &copies->copies[i];
            if (copy->is_whole == wants_whole && !copy->is_taken && may_join(tally, copy)) {
                copy->is_taken = copy->is_whole;
                tally_add(tally, copy);
            }
        }
    }
    return true;
}

bool tally_is_echoed(const struct tally *tally, const struct copy *copy)
{
    return conflict(tally->llr + copy->first, copy->llr, copy->end - copy->first, 0) == 0;
}

unsigned tally_count_longer(const struct tally *tally, const struct passages *passages,
                            const struct framing *framing)
{
    unsigned bits = tally->air_bits, longer = 0;
    for (unsigned i = 0; i < passages->count && !framing->sync; i++) {
        const struct passage *passage = &passages->passages[i];
        unsigned allowed = bits + framing->lead_bits + framing->tail_bits +
                           count_doubtful(passage, false) + count_doubtful(passage, true);
        /* Twice the length is two copies that ran together. */
        if (passage->firm_count <= allowed || passage->firm_count + 2 >= 2 * bits)
            continue;
        const float *ending = passage->llr + passage->firm_count - bits;
        longer += conflict(tally->llr, passage->llr, bits, CONFLICT_MOST) <= CONFLICT_MOST ||
                  conflict(tally->llr, ending, bits, CONFLICT_MOST) <= CONFLICT_MOST;
    }
    return longer;
}
