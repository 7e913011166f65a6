/* PWM and PPM. The pulses are parsed as the cheapest sequence of symbols, where a symbol may take
 * in several pulses at the price of disbelieving the glitches and dropouts among them. */
#include "decode/rows.h"
#include "decode/symbol_fit.h"

#include <math.h>

/* Costs, in nats. */
#define STRAY_COST 12.0f /* of a pulse that is no part of any symbol */
#define CLOSING_COST 5.0f
#define LEAD_COST 1.0f
#define MENDING_COST 1.5f
#define MENDED_PULSES_MOST 4
/* With marks this sure on average, one in 100,000 is lost. */
#define OPENING_SURE_NATS 20.0f
#define OPENING_STRAYS_MOST 8
#define CONTRAST_LEAST 0.7f
/* Enough for a frame with a check, but not for one that is known by its length. */
#define ODD_LEADS_NATS 8.0f

enum symbol { SYMBOL_SHORT, SYMBOL_LONG, SYMBOL_LEAD, SYMBOL_STRAY, SYMBOL_CLOSES = 4 };

struct parser {
    const struct pulse_train *train;
    const struct timing *timing;
    size_t count;
    struct symbol_fit fit;
    struct template lead;
    float longest_us;  /* no symbol's period exceeds this */
    float element_us;  /* the shortest mark or gap that is sent */
    float quiet_us;    /* a gap this long is no part of a frame */
    bool keeps_period; /* so that one misjudged stretch can turn a bit */
    struct parse_step *steps;
};

/* Some pulses taken as one. */
struct candidate {
    size_t first, count;
    float mark_us, period_us;
    float mark_sureness, gap_sureness;
    float cost;
};

static float square(float value)
{
    return value * value;
}

/* A level much shorter than any that is sent is a glitch, however sure its receiver was. */
static float disbelief(const struct parser *parser, float duration_us, float sureness)
{
    return MENDING_COST + sureness * MIN_OF(square(duration_us / parser->element_us), 1);
}

static float confidence_of(const struct parser *parser, const struct candidate *seen, bool is_long,
                           bool closes, float cost)
{
    const struct symbol_fit *fit = &parser->fit;
    const struct shape *own = &fit->symbols[is_long].shape, *other = &fit->symbols[!is_long].shape;
    float by_timing =
        (square(seen->mark_us - other->mark_us) - square(seen->mark_us - own->mark_us)) /
        (2 * square(fit->mark_jitter_us));
    if (!closes)
        by_timing += (square(seen->period_us - other->period_us) -
                      square(seen->period_us - own->period_us)) /
                     (2 * square(fit->period_jitter_us));
    /* Where the period differs too, a bit turns only if both a mark and a gap were misjudged. */
    float by_level = !parser->keeps_period && !closes ? seen->mark_sureness + seen->gap_sureness
                     : is_long                        ? seen->mark_sureness
                                                      : seen->gap_sureness;
    /* A long mark that lost its start looks short, and so does its period. */
    if (parser->keeps_period && !is_long && seen->first > 0 &&
        (closes || seen->period_us < own->period_us - (other->mark_us - own->mark_us) / 4))
        by_level = MIN_OF(by_level, parser->train->pulses[seen->first - 1].gap_sureness);
    float by_fit = PULSE_SURE * (1 - cost / STRAY_COST);
    return MAX_OF(MIN_OF(MIN_OF(by_timing, by_level), by_fit), 0.1f);
}

static void offer(const struct parser *parser, const struct candidate *seen, unsigned symbol,
                  float misfit)
{
    float cost = seen->cost + misfit;
    bool closes = symbol & SYMBOL_CLOSES;
    float total = parser->steps[seen->first].cost + cost + (closes ? CLOSING_COST : 0);
    struct parse_step *step = &parser->steps[seen->first + seen->count];
    if (!(cost < STRAY_COST && total < step->cost))
        return;
    *step = (struct parse_step){total, 0, (uint8_t)seen->count, (uint8_t)symbol};
    if (symbol != SYMBOL_LEAD)
        step->confidence = confidence_of(parser, seen, symbol & SYMBOL_LONG, closes, cost);
}

/* In PPM a lost mark joins two short symbols into what may pass for a long one, and a frame of
 * one protocol then has the length of another's. */
static bool is_two_shorts(const struct parser *parser, const struct candidate *seen)
{
    const struct symbol_fit *fit = &parser->fit;
    float as_two = square(seen->period_us - 2 * fit->symbols[SYMBOL_SHORT].shape.period_us);
    float as_long = square(seen->period_us - fit->symbols[SYMBOL_LONG].shape.period_us);
    return parser->timing->coding == CODING_PPM &&
           seen->gap_sureness <
               MIN_OF((as_long - as_two) / (2 * square(fit->period_jitter_us)), STRAY_COST);
}

static void offer_all(const struct parser *parser, const struct candidate *seen, bool ends_on_mark)
{
    bool is_last = seen->first + seen->count == parser->count;
    for (unsigned symbol = SYMBOL_SHORT; symbol <= SYMBOL_LONG; symbol++) {
        const struct template *expected = &parser->fit.symbols[symbol];
        if (symbol == SYMBOL_SHORT || !is_two_shorts(parser, seen))
            offer(parser, seen, symbol, template_cost(expected, seen->mark_us, seen->period_us));
        /* In PWM the last bit's gap runs into the silence. */
        if (parser->timing->coding == CODING_PWM && ends_on_mark &&
            (is_last ? pulse_train_ends_whole(parser->train)
                     : seen->period_us > expected->shape.period_us))
            offer(parser, seen, symbol | SYMBOL_CLOSES,
                  template_cost(expected, seen->mark_us, expected->shape.period_us));
    }
    if (parser->lead.shape.period_us > 0)
        offer(parser, seen, SYMBOL_LEAD,
              LEAD_COST + template_cost(&parser->lead, seen->mark_us, seen->period_us));
}

/* Offers every symbol that begins at a pulse: dropouts within its mark, then glitches in its gap.
 */
static void offer_from(const struct parser *parser, size_t first)
{
    const struct pulse *pulses = parser->train->pulses;
    size_t end = MIN_OF(first + MENDED_PULSES_MOST, parser->count);
    struct candidate joined = {.first = first, .mark_sureness = PULSE_SURE};
    for (size_t k = first; k < end && joined.cost < STRAY_COST; k++) {
        joined.mark_us = joined.period_us + pulses[k].mark_us;
        joined.period_us = joined.mark_us + pulses[k].gap_us;
        joined.mark_sureness = MIN_OF(joined.mark_sureness, pulses[k].mark_sureness);
        joined.gap_sureness = pulses[k].gap_sureness;
        joined.count++;
        offer_all(parser, &joined, true);
        struct candidate seen = joined;
        for (size_t j = k + 1; j < end && seen.period_us < parser->longest_us; j++) {
            seen.cost += disbelief(parser, pulses[j].mark_us, pulses[j].mark_sureness);
            if (seen.cost >= STRAY_COST)
                break;
            seen.period_us += pulses[j].mark_us + pulses[j].gap_us;
            /* Were a long mark's end lost instead, the glitch would be its remnant. */
            seen.gap_sureness = MIN_OF(seen.gap_sureness, pulses[j].gap_sureness);
            seen.count++;
            offer_all(parser, &seen, false);
        }
        joined.cost += disbelief(parser, pulses[k].gap_us, pulses[k].gap_sureness);
    }
}

/* Leaves each symbol of the cheapest parse in the step at its first pulse. */
static void parse(const struct parser *parser)
{
    struct parse_step *steps = parser->steps;
    for (size_t i = 0; i <= parser->count; i++)
        steps[i] = (struct parse_step){i ? INFINITY : 0, 0, 1, SYMBOL_STRAY};
    for (size_t i = 0; i < parser->count; i++) {
        const struct pulse *pulse = &parser->train->pulses[i];
        /* A stray glitch is as cheap as a mended one, or symbols would be made up to hold it. */
        float cost =
            steps[i].cost +
            MIN_OF(STRAY_COST, disbelief(parser, pulse->mark_us, PULSE_SURE) + MENDING_COST);
        if (cost < steps[i + 1].cost)
            steps[i + 1] = (struct parse_step){cost, 0, 1, SYMBOL_STRAY};
        offer_from(parser, i);
    }
    struct parse_step step = steps[parser->count];
    steps[parser->count].symbol = SYMBOL_STRAY;
    for (size_t i = parser->count; i > 0;) {
        i -= step.pulses;
        struct parse_step earlier = steps[i];
        steps[i] = step;
        step = earlier;
    }
}

static float quiet_after(const struct parser *parser, size_t index)
{
    const struct pulse *pulse = &parser->train->pulses[index];
    if (index + 1 == parser->train->count)
        return rows_quiet_after(parser->train);
    return pulse->gap_us >= parser->quiet_us ? MAX_OF(pulse->gap_sureness, 1) : 0;
}

static float quiet_before(const struct parser *parser, size_t index)
{
    return index > 0 ? quiet_after(parser, index - 1) : rows_quiet_before(parser->train);
}

/* A lost mark joins two gaps into what looks like a lead, and a lost gap two marks. Where a lead's
 * mark should be longer than any symbol's and is not, that is what happened. */
static float lead_sureness(const struct parser *parser, size_t index)
{
    const struct pulse *pulse = &parser->train->pulses[index];
    const struct template *symbols = parser->fit.symbols;
    float symbol_us = MAX_OF(symbols[0].shape.mark_us, symbols[1].shape.mark_us);
    float lead_us = parser->lead.shape.mark_us;
    if (parser->steps[index].pulses == 1 && lead_us > 1.3f * symbol_us &&
        pulse->mark_us < symbol_us + (lead_us - symbol_us) / 3)
        return 1;
    return MAX_OF(MIN_OF(pulse->mark_sureness, pulse->gap_sureness), 1);
}

/* Where leads come in runs, one too many or too few was a symbol, or was taken for one. */
static float closing_sureness(const struct parser *parser, size_t index)
{
    unsigned leads = 0, expected = parser->timing->lead_count;
    size_t end = index;
    for (; parser->steps[end].symbol == SYMBOL_LEAD; end += parser->steps[end].pulses)
        leads++;
    bool ends_burst = end + 1 >= parser->count && pulse_train_ends_whole(parser->train);
    bool is_odd = expected > 1 && leads != expected && !ends_burst;
    return MIN_OF(lead_sureness(parser, index), is_odd ? ODD_LEADS_NATS : PULSE_SURE);
}

/* The leads that open a burst are sent once and have no check, so they must be plain to see. */
static bool opening_is_sure(const struct parser *parser, unsigned strays)
{
    const struct pulse_train *train = parser->train;
    float nats = 0;
    for (size_t i = 0; i < parser->count; i++)
        nats += train->pulses[i].mark_sureness;
    return !train->is_cut_before && strays <= OPENING_STRAYS_MOST &&
           nats >= OPENING_SURE_NATS * (float)parser->count;
}

static void gather_rows(const struct parser *parser, struct rows *rows)
{
    bool is_ppm = parser->timing->coding == CODING_PPM, is_open = false;
    struct row row = {0};
    unsigned leads = 0, opening_strays = 0;
    float now_us = 0, lead_nats = 0, opening_nats = PULSE_SURE;
    for (size_t i = 0; i < parser->count;) {
        const struct parse_step *step = &parser->steps[i];
        bool is_lead = step->symbol == SYMBOL_LEAD;
        bool is_bit = !is_lead && step->symbol != SYMBOL_STRAY;
        if (is_open && !is_bit) {
            row.quiet_after = is_lead ? closing_sureness(parser, i) : quiet_after(parser, i);
            rows_close(rows, row);
        }
        if (!leads && !(is_open && is_bit))
            row.start_us = now_us;
        if (is_bit && !is_open)
            row.quiet_before = leads ? lead_nats : quiet_before(parser, i);
        if (is_bit) {
            float nats = step->confidence, mark_nats = parser->train->pulses[i].mark_sureness;
            if (!is_open && !leads && step->pulses == 1 && mark_nats < ROW_FAINT_NATS)
                nats = MIN_OF(nats, MAX_OF(mark_nats, 0.1f));
            rows_add_bit(rows, (step->symbol & SYMBOL_LONG) == is_ppm ? nats : -nats, now_us);
        }
        leads = is_lead ? leads + 1 : 0;
        lead_nats = is_lead ? MIN_OF(lead_nats + lead_sureness(parser, i), PULSE_SURE) : 0;
        opening_strays += rows->row_count == 0 && step->symbol == SYMBOL_STRAY &&
                          parser->train->pulses[i].mark_us > parser->element_us / 2;
        rows->has_leads |= is_lead;
        if (rows->row_count == 0 && is_lead) {
            rows->opening_leads = MAX_OF(rows->opening_leads, leads);
            opening_nats = MIN_OF(opening_nats, parser->train->pulses[i].mark_sureness);
        }
        for (size_t end = i + step->pulses; i < end; i++)
            now_us += parser->train->pulses[i].mark_us + parser->train->pulses[i].gap_us;
        is_open = is_bit && !(step->symbol & SYMBOL_CLOSES) && i < parser->count;
        if (is_bit && !is_open) {
            row.quiet_after = parser->steps[i].symbol == SYMBOL_LEAD ? closing_sureness(parser, i)
                                                                     : quiet_after(parser, i - 1);
            rows_close(rows, row);
        }
    }
    rows->opening_is_sure =
        opening_nats >= OPENING_SURE_NATS / 2 && opening_is_sure(parser, opening_strays);
}

static void prepare(struct parser *parser)
{
    const struct timing *timing = parser->timing;
    const struct symbol_fit *fit = &parser->fit;
    struct shape a = fit->symbols[0].shape, b = fit->symbols[1].shape;
    float period_us = MAX_OF(a.period_us, b.period_us);
    if (timing->lead_mark_us > 0) {
        struct shape lead = {timing->lead_mark_us * fit->clock + fit->bias_us,
                             (timing->lead_mark_us + timing->lead_gap_us) * fit->clock};
        float blur_us = parser->train->blur_us;
        parser->lead =
            (struct template){lead, 1 / (0.3f * fabsf(lead.mark_us) + 60 + 0.3f * blur_us),
                              1 / (0.15f * lead.period_us + 40 + 0.2f * blur_us)};
    }
    parser->longest_us = 1.2f * MAX_OF(period_us, parser->lead.shape.period_us);
    parser->element_us = MAX_OF(MIN_OF(MIN_OF(a.mark_us, a.period_us - a.mark_us),
                                       MIN_OF(b.mark_us, b.period_us - b.mark_us)),
                                10);
    parser->quiet_us = 2 * period_us;
    if (timing->frame_gap_us > 0)
        parser->quiet_us = MIN_OF(parser->quiet_us, 0.75f * timing->frame_gap_us * fit->clock);
    parser->keeps_period = timing->coding == CODING_PWM &&
                           fabsf(a.period_us - b.period_us) < 0.5f * fabsf(a.mark_us - b.mark_us);
}

bool slice_symbols(const struct pulse_train *train, const struct timing *timing, struct rows *rows)
{
    struct parser parser = {train, timing, MIN_OF(train->count, ROWS_PULSES), .steps = rows->steps};
    rows_clear(rows);
    if (!symbol_fit_find(train, timing, &parser.fit))
        return false;
    prepare(&parser);
    parse(&parser);
    gather_rows(&parser, rows);
    rows->lacks_contrast = parser.fit.contrast < CONTRAST_LEAST;
    bool lacks_leads = timing->lead_count > 0 && !rows->has_leads;
    rows->misfit = parser.fit.misfit + (lacks_leads ? 3.0f : 0);
    return rows->row_count > 0;
}
