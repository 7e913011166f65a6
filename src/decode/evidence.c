#include "decode/evidence.h"

#include "decode/message.h"

#include <math.h>

#define EVIDENCE_NEEDED 12u
#define QUIET_EDGE_EVIDENCE 2u
#define QUIET_COPY_EVIDENCE 8u /* a further copy, whole at both ends */
#define ROUGH_COPY_EVIDENCE 4u /* any other copy, or most of one */
#define SYNC_SEARCH_COST 4u    /* a sync is looked for in many places */
#define FIXED_EVIDENCE_MOST 24u
#define SURE_QUIET_NATS 12.0f
#define FRAMING_NATS 12.0f
#define SLIP_NATS 5.0f
#define FEEBLE_CHECK_BITS 3u
#define BITS_LEFT_MOST 16u
/* Among more frames than this for each copy, a few may be bent alike. */
#define FRAMES_A_COPY_MOST 5u

static unsigned strength_of(const struct claim *claim)
{
    unsigned sync = patterns_sync_strength(claim->patterns);
    unsigned fixed = message_fixed_bits(claim->decision->message);
    if (claim->question->protocol->framing.sync_in_frame)
        fixed -= MIN_OF(fixed, sync);
    return claim->decision->check_bits +
           MIN_OF(fixed + sync - MIN_OF(sync, SYNC_SEARCH_COST), FIXED_EVIDENCE_MOST);
}

/* An edge with no silence or lead to mark it is as sure as the copy's bits are. */
static float edge_nats(const struct copy *copy, float quiet)
{
    float nats = quiet == ROW_CUT ? 0 : PULSE_SURE;
    for (unsigned i = 0; quiet < 1 && i < copy->end - copy->first; i++)
        nats = MIN_OF(nats, fabsf(copy->llr[i]));
    return quiet < 1 ? nats : quiet;
}

/* The frames of one fold are the same witness again. */
static void add_nats(const struct claim *claim, float *sum, float nats)
{
    *sum = claim->train->folded_copies > 1 ? MAX_OF(*sum, nats) : *sum + nats;
}

struct evidence evidence_of(const struct claim *claim)
{
    const struct tally *tally = claim->tally;
    struct evidence evidence = {strength_of(claim), .stray_bits = BITS_MOST};
    unsigned best = 0;
    for (unsigned i = 0; i < tally->member_count; i++) {
        const struct copy *copy = tally->members[i];
        unsigned edges = (copy->quiet_before > 0) + (copy->quiet_after > 0);
        unsigned worth = copy->is_whole && edges == 2                       ? QUIET_COPY_EVIDENCE
                         : 2 * (copy->end - copy->first) >= tally->air_bits ? ROUGH_COPY_EVIDENCE
                                                                            : 0;
        evidence.echoes += worth;
        best = MAX_OF(best, worth);
        if (!copy->is_whole)
            continue;
        add_nats(claim, &evidence.start_nats, edge_nats(copy, copy->quiet_before));
        add_nats(claim, &evidence.end_nats, edge_nats(copy, copy->quiet_after));
        add_nats(claim, &evidence.sync_nats, copy->passage->sync_nats);
        evidence.edges = MAX_OF(evidence.edges, edges);
        evidence.stray_bits = MIN_OF(evidence.stray_bits, copy->stray_bits);
        evidence.has_sure_edges |= MIN_OF(copy->quiet_before, copy->quiet_after) >= SURE_QUIET_NATS;
    }
    evidence.echoes -= best;
    evidence.copies = tally->whole_count;
    if (claim->train->folded_copies > 1) {
        /* Any sensor's repeats fold, so they speak for a frame only if it stands clear in them. */
        bool is_clear = evidence.edges == 2 || claim->question->protocol->framing.sync;
        evidence.copies = claim->train->folded_copies;
        evidence.echoes = !is_clear             ? 0
                          : evidence.copies > 2 ? QUIET_COPY_EVIDENCE
                                                : ROUGH_COPY_EVIDENCE;
    }
    return evidence;
}

/* A protocol cannot be asked for more than a flawless transmission of it gives. */
static unsigned evidence_needed(const struct evidence *evidence, const struct claim *claim,
                                unsigned copies)
{
    /* A user's description may leave out the pulses that stand beside its frames. */
    unsigned beyond_frame = claim->question->protocol->framing.sync || claim->is_users
                                ? ROUGH_COPY_EVIDENCE * (copies - 1)
                                : 2 * QUIET_EDGE_EVIDENCE + QUIET_COPY_EVIDENCE * (copies - 1);
    return MIN_OF(EVIDENCE_NEEDED, evidence->strength + beyond_frame);
}

/* Many a frame passes its check when read one bit early or late. Then only its edges or its sync
 * tell where it lies, and the bits that may stand beside it make one edge tell nothing. */
static bool may_be_shifted(const struct evidence *evidence, const struct claim *claim)
{
    const struct framing *framing = &claim->question->protocol->framing;
    float late_nats = evidence->sync_nats, early_nats = evidence->sync_nats;
    if (!framing->sync) {
        late_nats = evidence->start_nats +
                    (evidence->stray_bits < framing->tail_bits ? 0 : evidence->end_nats);
        early_nats = evidence->end_nats +
                     (evidence->stray_bits < framing->lead_bits ? 0 : evidence->start_nats);
    }
    return (late_nats < FRAMING_NATS &&
            decision_holds_moved(claim->question, claim->decision, 1)) ||
           (early_nats < FRAMING_NATS &&
            decision_holds_moved(claim->question, claim->decision, -1));
}

/* Noise can cut a piece out of a longer frame, which then passes a check by chance. */
static bool may_be_a_piece(const struct evidence *evidence, const struct claim *claim)
{
    const struct framing *framing = &claim->question->protocol->framing;
    if (MIN_OF(evidence->start_nats, evidence->end_nats) + M_LN2 * evidence->strength <
        FRAMING_NATS)
        return true;
    if (framing->needs_quiet_edges && !evidence->has_sure_edges)
        return true;
    return claim->decision->check_bits < STRONG_CHECK_BITS &&
           tally_count_longer(claim->tally, claim->passages, framing) >= claim->tally->whole_count;
}

/* With no check, only other copies show that one was not bent on its way. */
static bool may_be_bent(const struct evidence *evidence, const struct claim *claim, unsigned copies)
{
    if (claim->decision->check_bits > 0 || evidence->strength >= EVIDENCE_NEEDED)
        return false;
    unsigned bits = 0;
    for (unsigned i = 0; i < claim->passages->count; i++)
        bits += claim->passages->passages[i].firm_count;
    unsigned frames = bits / claim->tally->air_bits;
    return claim->rows->lacks_contrast || evidence->copies < MIN_OF(copies, 2) ||
           (copies > 1 && frames > FRAMES_A_COPY_MOST * claim->tally->whole_count);
}

/* One copy with hardly a check must be all that the burst holds. */
static bool may_be_another_signal(const struct evidence *evidence, const struct claim *claim)
{
    bool is_single = evidence->copies == 1 || claim->question->protocol->repeats <= 1;
    return claim->decision->check_bits <= FEEBLE_CHECK_BITS && is_single && !claim->is_users &&
           (claim->train->may_be_one_tone ||
            claim->tally->members[0]->passage->bits_left > BITS_LEFT_MOST);
}

/* One cell too many or too few turns all the rest of a Manchester frame over, and breaks no rule.
 */
static bool may_have_slipped(const struct evidence *evidence, const struct claim *claim)
{
    return claim->decision->check_bits == 0 && evidence->copies == 1 &&
           claim->tally->members[0]->passage->weakest_nats < SLIP_NATS;
}

/* The checks of numbered copies blend into ones that the true frame fails and a wrong one may pass.
 */
static bool may_be_a_blend(const struct claim *claim)
{
    return claim->train->folded_copies > 1 && claim->decision->message->numbers_copies;
}

bool evidence_suffices(const struct evidence *evidence, const struct claim *claim)
{
    const struct protocol *protocol = claim->question->protocol;
    unsigned copies =
        MAX_OF(protocol->least_copies ? protocol->least_copies : protocol->repeats, 1);
    return evidence->strength + QUIET_EDGE_EVIDENCE * evidence->edges + evidence->echoes >=
               evidence_needed(evidence, claim, copies) &&
           evidence->copies >= protocol->least_copies && !may_be_bent(evidence, claim, copies) &&
           !may_be_a_piece(evidence, claim) && !may_be_shifted(evidence, claim) &&
           !may_have_slipped(evidence, claim) && !may_be_another_signal(evidence, claim) &&
           !may_be_a_blend(claim);
}
