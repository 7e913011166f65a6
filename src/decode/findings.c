#include "decode/findings.h"

#include <string.h>

/* Frames this close belong to one burst. */
#define BURST_GAP_US 20000
/* A check this long is trusted to tell a second frame from a damaged copy of the first. */
#define TRUSTED_CHECK_BITS 8

static bool is_better(const struct finding *a, const struct finding *b)
{
    return a->is_users != b->is_users ? a->is_users : a->score > b->score;
}

void findings_add(struct findings *findings, const struct finding *finding)
{
    unsigned at = 0;
    while (at < findings->count && !is_better(finding, &findings->findings[at]))
        at++;
    if (at == FINDINGS_MOST)
        return;
    findings->count = MIN_OF(findings->count + 1, FINDINGS_MOST);
    memmove(&findings->findings[at + 1], &findings->findings[at],
            (findings->count - at - 1) * sizeof *finding);
    findings->findings[at] = *finding;
}

static bool shares_a_copy(const struct finding *a, const struct finding *b)
{
    for (unsigned i = 0; i < a->copy_count; i++)
        for (unsigned j = 0; j < b->copy_count; j++)
            if (a->copies[i].start_us < b->copies[j].end_us &&
                b->copies[j].start_us < a->copies[i].end_us)
                return true;
    return false;
}

static bool shares_a_burst(const struct finding *a, const struct finding *b)
{
    return a->copies[0].start_us < b->copies[b->copy_count - 1].end_us + BURST_GAP_US &&
           b->copies[0].start_us < a->copies[a->copy_count - 1].end_us + BURST_GAP_US;
}

static bool rules_out(const struct finding *winner, const struct finding *other)
{
    if (!shares_a_burst(winner, other))
        return false;
    if (winner->is_doubted)
        return strcmp(winner->message->model, other->message->model) != 0 &&
               winner->copy_count >= other->copy_count && shares_a_copy(winner, other);
    if (strcmp(winner->message->model, other->message->model) != 0)
        return winner->protocol != other->protocol || shares_a_copy(winner, other) ||
               other->check_bits < TRUSTED_CHECK_BITS;
    return shares_a_copy(winner, other) ||
           (winner->message == other->message && other->check_bits < TRUSTED_CHECK_BITS &&
            other->copy_count * 3 <= winner->copy_count);
}

bool findings_choose(struct findings *findings)
{
    unsigned kept = 0;
    bool has_rival = false;
    for (unsigned i = 0; i < findings->count; i++) {
        const struct finding *finding = &findings->findings[i];
        unsigned winner = 0;
        while (winner < kept && !rules_out(&findings->findings[winner], finding))
            winner++;
        if (winner < kept)
            has_rival |= !finding->is_doubted && strcmp(findings->findings[winner].message->model,
                                                        finding->message->model) != 0;
        else if (kept++ != i)
            findings->findings[kept - 1] = *finding;
    }
    findings->count = 0;
    for (unsigned i = 0; i < kept; i++)
        if (!findings->findings[i].is_doubted && findings->count++ != i)
            findings->findings[findings->count - 1] = findings->findings[i];
    return has_rival;
}
