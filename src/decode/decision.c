#include "decode/decision.h"

#include "decode/framing.h"
#include "decode/message.h"

#include <math.h>
#include <string.h>

/* A rival this much less likely is the truth six times in a million. */
#define RIVAL_MARGIN_NATS 12.0f
/* One copy under a short check rests on its confidences, which a mistuned filter flatters. */
#define LONE_MARGIN_NATS 16.0f
#define RIVALS_TRIED_MOST 400u
/* Each try at mending gives a wrong frame another chance to pass: 31 tries spend 5 of 16 bits. */
#define MENDED_BITS_MOST 5u
#define MENDING_NATS_MOST 7.0f
#define WEAK_BITS_MOST 64u

/* The least sure bits, the weakest first. */
struct weak_bits {
    struct {
        unsigned index;
        float nats;
    } bits[WEAK_BITS_MOST];
    unsigned count;
};

/* A bit that the frame has turned against its evidence costs nothing to turn back. */
static void find_weak(const float *llr, const struct bits *air, float below_nats,
                      struct weak_bits *weak)
{
    weak->count = 0;
    for (unsigned i = 0; i < air->count; i++) {
        float nats = MAX_OF(bits_at(air, i) ? llr[i] : -llr[i], 0);
        if (nats >= below_nats ||
            (weak->count == WEAK_BITS_MOST && nats >= weak->bits[WEAK_BITS_MOST - 1].nats))
            continue;
        unsigned at = weak->count < WEAK_BITS_MOST ? weak->count++ : WEAK_BITS_MOST - 1;
        for (; at > 0 && weak->bits[at - 1].nats > nats; at--)
            weak->bits[at] = weak->bits[at - 1];
        weak->bits[at].index = i;
        weak->bits[at].nats = nats;
    }
}

static void turn(struct bits *air, unsigned index)
{
    air->bytes[index / 8] ^= (uint8_t)(0x80u >> index % 8);
}

/* Reads the decision's `air` into the rest of it. */
static enum verdict read_air(const struct question *question, struct decision *decision)
{
    const struct protocol *protocol = question->protocol;
    if (!framing_unwrap(&protocol->framing, &decision->air, question->frame_bits, &decision->frame))
        return REJECT_CHECK;
    const struct message_choice choice = {
        question->preferred_models, question->preferred_model_count, true, question->most_bits};
    enum verdict verdict =
        protocol_read(protocol, &choice, &decision->frame, &decision->reading, &decision->message);
    if (verdict == VERDICT_ACCEPTED)
        decision->check_bits = message_check_bits(decision->message) +
                               framing_check_bits(&protocol->framing, question->frame_bits);
    return verdict;
}

/* Bits that were lost are filled under any check, since they have no value to turn. */
static bool mend(const struct question *question, struct decision *decision)
{
    const struct bits heard = decision->air;
    struct weak_bits weak;
    find_weak(question->llr, &heard, question->may_mend ? MENDING_NATS_MOST : 1e-6f, &weak);
    unsigned count = MIN_OF(weak.count, MENDED_BITS_MOST);
    for (unsigned set = 1; set < 1u << count; set++) {
        float nats = 0;
        decision->air = heard;
        for (unsigned i = 0; i < count; i++) {
            if (set >> i & 1) {
                turn(&decision->air, weak.bits[i].index);
                nats += weak.bits[i].nats;
            }
        }
        if (nats < MENDING_NATS_MOST && read_air(question, decision) == VERDICT_ACCEPTED &&
            (decision->check_bits >= STRONG_CHECK_BITS || nats == 0))
            return true;
    }
    return false;
}

enum verdict decide(const struct question *question, struct decision *decision)
{
    decision->air = (struct bits){
        .count = framing_air_bits(&question->protocol->framing, question->frame_bits)};
    for (unsigned i = 0; i < decision->air.count; i++)
        if (question->llr[i] > 0)
            turn(&decision->air, i);
    enum verdict verdict = read_air(question, decision);
    /* A frame that passed its checks and is implausible was not damaged. */
    if (verdict != VERDICT_ACCEPTED && verdict != REJECT_RANGE && mend(question, decision))
        return VERDICT_ACCEPTED;
    return verdict;
}

static bool says_the_same(const struct reading *a, const struct reading *b)
{
    if (a->value_count != b->value_count || strcmp(a->model, b->model) != 0)
        return false;
    for (size_t i = 0; i < a->value_count; i++)
        if (!a->values[i].is_sequence &&
            !value_equal(&a->values[i], reading_find(b, a->values[i].key)))
            return false;
    return true;
}

bool decision_holds_moved(const struct question *question, const struct decision *decision,
                          int places)
{
    unsigned count = decision->air.count;
    struct decision moved = {.air = {.count = count}};
    for (unsigned i = places < 0; i + (places > 0) < count; i++)
        if (bits_at(&decision->air, i))
            turn(&moved.air, i + places);
    for (int fill = 0; fill < 2; fill++) {
        if (read_air(question, &moved) == VERDICT_ACCEPTED &&
            !says_the_same(&decision->reading, &moved.reading))
            return true;
        turn(&moved.air, places > 0 ? 0 : count - 1);
    }
    return false;
}

/* Walks through every set of weak bits whose sureness sums to less than a limit. */
struct walk {
    const struct weak_bits *weak;
    float limit_nats;
    unsigned chosen[WEAK_BITS_MOST];
    float sums[WEAK_BITS_MOST + 1];
    unsigned depth;
};

static bool walk_next(struct walk *walk)
{
    unsigned next = walk->depth ? walk->chosen[walk->depth - 1] + 1 : 0;
    while (next == walk->weak->count ||
           walk->sums[walk->depth] + walk->weak->bits[next].nats >= walk->limit_nats) {
        if (walk->depth == 0)
            return false;
        next = walk->chosen[--walk->depth] + 1;
    }
    walk->chosen[walk->depth] = next;
    walk->sums[walk->depth + 1] = walk->sums[walk->depth] + walk->weak->bits[next].nats;
    walk->depth++;
    return true;
}

static bool is_within_budget(const struct weak_bits *weak, float limit_nats)
{
    struct walk walk = {weak, limit_nats};
    for (unsigned count = 0; count <= RIVALS_TRIED_MOST; count++)
        if (!walk_next(&walk))
            return true;
    return false;
}

/* The odds, against the decided frame, of all frames that differ in a set beyond the limit. */
static double odds_beyond(const struct weak_bits *weak, float limit_nats)
{
    double odds = 1;
    for (unsigned i = 0; i < weak->count; i++)
        odds *= 1 + exp(-(double)weak->bits[i].nats);
    for (struct walk walk = {weak, limit_nats}; walk_next(&walk);)
        odds -= exp(-(double)walk.sums[walk.depth]);
    return odds - 1;
}

bool decision_is_safe(const struct question *question, const struct decision *decision,
                      unsigned copies)
{
    bool is_lone = decision->check_bits < STRONG_CHECK_BITS && copies == 1;
    float margin_nats = is_lone ? LONE_MARGIN_NATS : RIVAL_MARGIN_NATS;
    struct weak_bits weak;
    find_weak(question->llr, &decision->air, margin_nats, &weak);
    float limit_nats = margin_nats;
    while (limit_nats > 0 && !is_within_budget(&weak, limit_nats))
        limit_nats--;
    /* Rivals that there is no time to try pass the checks as often as random frames do. */
    if (limit_nats < margin_nats &&
        ldexp(odds_beyond(&weak, limit_nats), -(int)decision->check_bits) > expf(-margin_nats))
        return false;
    struct decision rival;
    for (struct walk walk = {&weak, limit_nats}; walk_next(&walk);) {
        rival.air = decision->air;
        for (unsigned i = 0; i < walk.depth; i++)
            turn(&rival.air, weak.bits[walk.chosen[i]].index);
        if (read_air(question, &rival) == VERDICT_ACCEPTED &&
            !says_the_same(&decision->reading, &rival.reading))
            return false;
    }
    return true;
}
