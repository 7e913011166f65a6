#include "analyze/check_search.h"

#include "base/checksum.h"
#include "check_keys.h"
#include "decode/check.h"

#include <math.h>

/* A check stands among the last bits that vary, or among the first. */
#define PLACES_FROM_END_BITS 24u
#define PLACES_FROM_START_BITS 8u
/* So many varying bits may come before those that a check covers. */
#define UNCOVERED_BITS_MOST 24u
#define COPY_BITS_MOST 32u
#define SCREENED_FRAMES 8u
#define COMPARED_FRAMES 48u
#define REPORTED_MARGIN_BITS 2
/* A further check, or a slow search once one is found, must be worth it. */
#define FURTHER_MARGIN_BITS 16

struct hunt {
    const struct frame_set *set;
    unsigned first_varying, end_varying;
    const struct found_check *earlier;
    const struct check *like;
    const struct bits *values;
    size_t earlier_count;
    struct found_check best;
};

/* What the check's constant would have to be for it to hold in this frame. */
static uint32_t residue_of(const struct check *check, const struct bits *frame)
{
    uint32_t stored = check_stored_form(check, bits_get(frame, check->at, check->width));
    uint32_t computed = check_stored_form(check, check_value(check, frame));
    return (check->kind == CHECK_SUM ? stored - computed : stored ^ computed) &
           mask_of_width(check->width);
}

/* The residue that most of some frames spread through the set have, if any has a majority. */
static bool usual_residue(const struct frame_set *set, const struct check *check, uint32_t *residue)
{
    uint32_t residues[SCREENED_FRAMES];
    size_t count = MIN_OF(set->count, SCREENED_FRAMES);
    for (size_t i = 0; i < count; i++) {
        size_t same = 0;
        residues[i] = residue_of(check, &set->frames[i * set->count / count]);
        for (size_t j = 0; j <= i; j++)
            same += residues[j] == residues[i];
        *residue = residues[i];
        if (2 * same > count)
            return true;
    }
    return false;
}

/* Gives the check the plainest constants that leave no residue. Returns whether they are usual. */
static bool settle_constants(struct check *check, uint32_t residue, const struct frame_set *set)
{
    uint32_t ones = mask_of_width(check->width);
    if (check->kind == CHECK_SUM || check->kind == CHECK_XOR) {
        check->init = residue;
        return residue == 0 || residue == ones;
    }
    check->xor_out = residue;
    if (check->kind == CHECK_LFSR || residue == 0)
        return residue == 0 || residue == ones;
    const struct bits *frame = &set->frames[0];
    uint32_t wanted = check_value(check, frame);
    const uint32_t usual[][2] = {{ones, 0}, {ones, ones}, {0, ones}};
    for (size_t i = 0; i < COUNT_OF(usual) + (check->width <= 8 ? ones : 0); i++) {
        struct check other = *check;
        other.init = i < COUNT_OF(usual) ? usual[i][0] : (uint32_t)(i - COUNT_OF(usual));
        other.xor_out = i < COUNT_OF(usual) ? usual[i][1] : 0;
        if (check_value(&other, frame) == wanted) {
            *check = other;
            return i < COUNT_OF(usual);
        }
    }
    return false;
}

/* The bits that it takes to name a check among all that are tried. */
static double naming_cost(const struct check *check, bool has_usual_constant)
{
    if (check->width == 1) /* it has no forms, only a place and a sense */
        return 3 + (check->at < check->first) * 2 + 0.125 * check->first;
    if (check->kind == CHECK_COPY) /* it is also the sum and the XOR of one word */
        return 6 - 0.1 * check->bits;
    double cost = 7 + check->reflected + check->backwards + check->negated +
                  2 * check->stored_swapped +
                  (check->stored_lsb_first != (check->reflected && check->kind != CHECK_XOR)) +
                  (check->word_bits == 4) + (check->at < check->first) * 2 +
                  (check->bits % (check->word_bits ? check->word_bits : 8) != 0);
    cost += check->kind == CHECK_CRC    ? check->width + 1
            : check->kind == CHECK_LFSR ? 2 * check->width + 2
                                        : 0;
    /* Covering bits that never changed does no harm, and is right if they are another unit's id. */
    return cost + (has_usual_constant ? 0 : 0.25 * check->width) + 0.125 * check->first;
}

static void weigh(struct hunt *hunt, struct found_check found, double entropy_bits)
{
    const struct frame_set *set = hunt->set;
    for (size_t i = 0; i < set->count; i++)
        found.holds_in += check_holds(&found.check, &set->frames[i]);
    size_t failures = set->count - found.holds_in;
    /* A narrow check is easily mimicked by a rule that holds only for, say, warm days. */
    if (failures > set->count / (found.check.width >= 8 ? 5 : 8))
        return;
    /* A frame that is a sum of others passes a linear check for nothing. */
    size_t independent = frame_set_rank(set, found.check.first, found.check.bits);
    size_t trials =
        MIN_OF(found.holds_in - 1, independent * (found.check.kind == CHECK_SUM ? 2 : 1));
    /* Any word of an XOR or a negated sum can pass for the check. It is seldom the first. */
    bool is_doubtful = (found.check.kind == CHECK_XOR || found.check.negated) &&
                       found.check.at < found.check.first;
    found.margin_bits = (double)trials * entropy_bits * (is_doubtful ? 0.6 : 1) -
                        naming_cost(&found.check, found.has_usual_constant) -
                        (double)failures * log2((double)set->count);
    if (found.margin_bits > hunt->best.margin_bits)
        hunt->best = found;
}

/* How hard the stored value is to guess. Columns that change together, as an id's do, are not. */
static double stored_entropy(const struct frame_set *set, const struct check *check)
{
    size_t count = MIN_OF(set->count, COMPARED_FRAMES), pairs = count * (count - 1) / 2, equal = 0;
    uint32_t values[COMPARED_FRAMES];
    for (size_t i = 0; i < count; i++) {
        values[i] = bits_get(&set->frames[i * set->count / count], check->at, check->width);
        for (size_t j = 0; j < i; j++)
            equal += values[i] == values[j];
    }
    double by_columns = frame_set_entropy(set, check->at, check->width);
    return equal ? fmin(by_columns, log2((double)pairs / (double)equal)) : by_columns;
}

static void offer(void *context, struct check check)
{
    struct hunt *hunt = context;
    uint32_t residue;
    if (!usual_residue(hunt->set, &check, &residue))
        return;
    bool is_usual = settle_constants(&check, residue, hunt->set);
    weigh(hunt, (struct found_check){check, .has_usual_constant = is_usual},
          stored_entropy(hunt->set, &check));
}

/* A wide CRC is searched for from its earliest start only. A later one may have plainer constants.
 */
static void offer_each_start(void *context, struct check check)
{
    struct hunt *hunt = context;
    offer(hunt, check);
    while (check.kind == CHECK_CRC && check.width > 8 && check.first < check.at &&
           check.first + 8u <= hunt->first_varying) {
        check.first += 8;
        check.bits -= 8;
        offer(hunt, check);
    }
}

static void try_folds(struct hunt *hunt, struct check place)
{
    if (place.width == 1) {
        place.kind = CHECK_XOR;
        place.word_bits = 1;
        offer(hunt, place);
        return;
    }
    for (unsigned way = 0; way < 64; way++) {
        struct check check = place;
        check.kind = way & 1 ? CHECK_SUM : CHECK_XOR;
        check.word_bits = way & 2 ? 4 : 0;
        check.negated = way & 4;
        check.reflected = way & 8;
        check.stored_lsb_first = way & 16;
        check.stored_swapped = way & 32;
        bool is_xor = check.kind == CHECK_XOR;
        if (!(is_xor &&
              (check.negated || check.reflected || check.width != (check.word_bits ? 4 : 8))) &&
            !(check.stored_swapped && check.width % 8))
            offer(hunt, check);
    }
}

static void try_keyed(struct hunt *hunt, struct check place, enum check_kind kind)
{
    place.kind = kind;
    for (unsigned way = 0; way < 4; way++) {
        place.reflected = way & 1;
        place.backwards = kind == CHECK_LFSR && way & 2;
        place.word_bits = kind == CHECK_CRC && way & 2 ? 4 : 0;
        if (!place.word_bits || (place.reflected && place.width == 4))
            check_keys_find(hunt->set, place, offer_each_start, hunt);
    }
}

static bool is_free(const struct hunt *hunt, const struct check *place)
{
    for (size_t i = 0; i < hunt->earlier_count; i++) {
        const struct check *earlier = &hunt->earlier[i].check;
        /* Read the other way round, an earlier check would be found again. */
        if (earlier->kind != CHECK_PARITY &&
            (earlier->at < earlier->first || place->at < place->first ||
             (place->at < earlier->at + earlier->width && earlier->at < place->at + place->width)))
            return false;
    }
    return !bits_get(hunt->values, place->at, place->width) &&
           stored_entropy(hunt->set, place) >= MIN_OF(0.25 * place->width, 2);
}

static void try_place(struct hunt *hunt, enum check_kind kind, unsigned at, unsigned width,
                      unsigned first, unsigned end)
{
    struct check place = {.first = (uint16_t)first,
                          .bits = (uint16_t)(end - first),
                          .at = (uint16_t)at,
                          .width = (uint8_t)width};
    if (end < first + 8 || end > hunt->set->bits || !is_free(hunt, &place))
        return;
    if (kind == CHECK_SUM)
        try_folds(hunt, place);
    else
        try_keyed(hunt, place, kind);
}

/* The dearer a kind of check is to try, the fewer places it is tried in. */
static void try_kind(struct hunt *hunt, enum check_kind kind, unsigned width)
{
    bool is_cheap = kind == CHECK_SUM, is_dear = !is_cheap && width > 8;
    unsigned bits = hunt->set->bits,
             last_first = hunt->first_varying + (is_dear ? 0 : UNCOVERED_BITS_MOST);
    for (unsigned at = 0; at + width <= bits; at++) {
        unsigned end = at + width;
        bool is_last = end == hunt->end_varying || (end == bits && end < hunt->end_varying + 4);
        bool is_late = end + PLACES_FROM_END_BITS >= hunt->end_varying &&
                       (is_cheap || (hunt->end_varying - end) % 4 == 0);
        for (unsigned first = 0; first <= last_first && (is_last || (is_late && !is_dear));
             first++) {
            if (!is_cheap && first && (at - first) % (is_dear || kind == CHECK_LFSR ? 8 : 4))
                continue;
            try_place(hunt, kind, at, width, first, at);
            if (is_dear && first % 8 == at % 8)
                break; /* constant bits before the rest change only its start value or key */
            if (!is_dear && at >= 4 && (at - first) % 8 == 4)
                try_place(hunt, kind, at, width, first, at - 4);
        }
        if (at == hunt->first_varying ||
            (is_cheap && at <= hunt->first_varying + PLACES_FROM_START_BITS)) {
            try_place(hunt, kind, at, width, end, bits);
            if (hunt->end_varying > end && end + (hunt->end_varying - end + 7) / 8 * 8 < bits)
                try_place(hunt, kind, at, width, end, end + (hunt->end_varying - end + 7) / 8 * 8);
        }
    }
}

/* A parity bit in each of a run of words. */
static void try_word_parity(struct hunt *hunt, unsigned word_bits, unsigned first, uint32_t parity)
{
    const struct frame_set *set = hunt->set;
    struct check check = {CHECK_PARITY, (uint16_t)first, .word_bits = (uint8_t)word_bits,
                          .init = parity};
    size_t trials = 0;
    for (unsigned at = first; at + word_bits <= set->bits; at += word_bits) {
        size_t holds = 0;
        for (size_t i = 0; i < set->count; i++)
            holds += (uint32_t)__builtin_parity(bits_get(&set->frames[i], at, word_bits)) == parity;
        unsigned rank = frame_set_rank(set, at, word_bits);
        if (holds + set->count / 10 < set->count || (!rank && at == first))
            break;
        trials += rank;
        if (rank > 1)
            check.bits = (uint16_t)(at + word_bits - first);
    }
    if (check.bits >= 2 * word_bits)
        weigh(hunt, (struct found_check){check, .has_usual_constant = true},
              fmin((double)check.bits / word_bits, (double)trials / 4));
}

/* Some bits sent a second time, as they are or inverted. */
static void try_copy(struct hunt *hunt, unsigned first, unsigned at, bool is_inverted)
{
    const struct frame_set *set = hunt->set;
    unsigned bits = 0;
    for (; first + bits < at && at + bits < set->bits && bits < COPY_BITS_MOST; bits++) {
        size_t misses = 0;
        for (size_t i = 0; i < set->count && misses <= set->count / 10; i++)
            misses += (bits_at(&set->frames[i], first + bits) ^
                       bits_at(&set->frames[i], at + bits)) != is_inverted;
        if (misses > set->count / 10)
            break;
    }
    struct check check = {CHECK_COPY,   (uint16_t)first,         (uint16_t)(bits / 4 * 4),
                          (uint16_t)at, (uint8_t)(bits / 4 * 4), .negated = is_inverted};
    /* The bits of an id, or a repeated sign, agree with each other for nothing. */
    if (bits >= 8 && is_free(hunt, &check) && frame_set_rank(set, first, check.bits) >= 6)
        weigh(hunt, (struct found_check){check, .has_usual_constant = true},
              stored_entropy(set, &check));
}

static void try_copies(struct hunt *hunt)
{
    for (unsigned at = 8; at + 8 <= hunt->set->bits; at++)
        for (unsigned way = 0; way < 2 * (at - 7); way++)
            try_copy(hunt, way / 2, at, way % 2);
}

static bool is_worth_trying(const struct hunt *hunt, enum check_kind kind, unsigned width)
{
    if (kind == CHECK_SUM)
        return true;
    if (hunt->like)
        return hunt->like[hunt->earlier_count].kind == kind &&
               hunt->like[hunt->earlier_count].width == width;
    if (hunt->earlier_count)
        return kind == CHECK_CRC && width == 8;
    /* A wide check can hold a narrow one within it, so a narrow one settles nothing. */
    bool is_settled =
        hunt->best.margin_bits >= FURTHER_MARGIN_BITS && hunt->best.check.width >= MIN_OF(width, 8);
    return !is_settled || (kind == CHECK_CRC && width % 4 == 0);
}

static void hunt_one(struct hunt *hunt)
{
    /* CHECK_SUM stands for XOR and a parity bit too. */
    static const struct {
        enum check_kind kind;
        unsigned widths[7];
    } kinds[] = {{CHECK_SUM, {8, 4, 1, 7, 6, 5, 16}},
                 {CHECK_CRC, {8, 4, 16, 7, 6, 5}},
                 {CHECK_LFSR, {8, 16}}};
    try_copies(hunt);
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        for (size_t j = 0; j < COUNT_OF(kinds[i].widths) && kinds[i].widths[j]; j++)
            if (is_worth_trying(hunt, kinds[i].kind, kinds[i].widths[j]))
                try_kind(hunt, kinds[i].kind, kinds[i].widths[j]);
    for (size_t i = 0; i < hunt->earlier_count; i++)
        if (hunt->earlier[i].check.kind == CHECK_PARITY)
            return;
    for (unsigned first = 0; first < MIN_OF(hunt->set->bits, 64); first++)
        for (unsigned way = 0; way < 4; way++)
            try_word_parity(hunt, 8 + way / 2, first, way % 2);
}

/* Any start value of a CRC does what some final XOR does, and is the likelier design. Trying them
 * all is too slow to do for every candidate. */
static void find_start_value(struct found_check *found, const struct frame_set *set)
{
    struct check other = found->check;
    if (other.kind != CHECK_CRC || found->has_usual_constant || !other.xor_out)
        return;
    uint32_t wanted = check_value(&other, &set->frames[0]);
    for (other.xor_out = other.init = 0; other.init <= mask_of_width(other.width); other.init++) {
        if (check_value(&other, &set->frames[0]) == wanted) {
            found->check = other;
            return;
        }
    }
}

size_t check_search(const struct frame_set *set, const struct check like[MESSAGE_CHECKS],
                    const struct bits *values, struct found_check found[MESSAGE_CHECKS])
{
    struct hunt hunt = {set, 0, set->bits, found, like, values};
    while (hunt.first_varying < set->bits && !frame_set_varies(set, hunt.first_varying))
        hunt.first_varying++;
    while (hunt.end_varying > hunt.first_varying && !frame_set_varies(set, hunt.end_varying - 1))
        hunt.end_varying--;
    while (set->count >= 3 && hunt.earlier_count < MESSAGE_CHECKS) {
        hunt.best = (struct found_check){.margin_bits = hunt.earlier_count ? FURTHER_MARGIN_BITS
                                                                           : REPORTED_MARGIN_BITS};
        hunt_one(&hunt);
        if (!hunt.best.check.kind)
            break;
        find_start_value(&hunt.best, set);
        found[hunt.earlier_count++] = hunt.best;
    }
    return hunt.earlier_count;
}
