#include "analyze/analysis.h"

#include "decode/check.h"
#include "decode/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool analysis_is_sound(const struct analysis *analysis, size_t capture)
{
    const struct bits *frame = &analysis->frames[capture].frame;
    for (size_t i = 0; i < analysis->check_count; i++)
        if (check_is_trusted(&analysis->checks[i]) &&
            !check_holds(&analysis->checks[i].check, frame))
            return false;
    return frame->count > 0;
}

double analysis_known(const struct analysis *analysis, size_t capture, size_t column)
{
    return unit_to_ours(analysis->known->columns[column].unit,
                        known_number(analysis->rows[capture], column));
}

double analysis_resolution(const struct analysis *analysis, size_t column)
{
    const struct known_column *known = &analysis->known->columns[column];
    return unit_to_ours(known->unit, known->resolution) - unit_to_ours(known->unit, 0);
}

struct bits analysis_explained_bits(const struct analysis *analysis)
{
    struct bits explained = analysis->counter;
    explained.count = analysis->layout.bits;
    for (size_t i = 0; i < analysis->check_count; i++)
        if (check_is_trusted(&analysis->checks[i]))
            bits_put(&explained, analysis->checks[i].check.at, analysis->checks[i].check.width,
                     UINT32_MAX);
    for (size_t i = 0; i < analysis->known->column_count; i++)
        field_mark(&analysis->fields[i].field, &explained);
    field_mark(&analysis->id.field, &explained);
    return explained;
}

static void gather_frames(struct analysis *analysis)
{
    memset(&analysis->set, 0, sizeof analysis->set);
    for (size_t c = 0; c < analysis->count; c++)
        if (analysis_is_sound(analysis, c))
            frame_set_add(&analysis->set, &analysis->frames[c].frame);
}

static struct found_field find_field(const struct analysis *analysis, size_t column,
                                     const struct bits *taken)
{
    struct observation observations[CAPTURES_MOST];
    struct field_question question = {analysis->known->columns[column].key,
                                      analysis_resolution(analysis, column), observations, 0,
                                      taken};
    for (size_t c = 0; c < analysis->count; c++)
        if (analysis_is_sound(analysis, c) && !isnan(analysis_known(analysis, c, column)))
            observations[question.count++] = (struct observation){
                &analysis->frames[c].frame, analysis_known(analysis, c, column)};
    return field_search(&question);
}

static bool is_measured(const struct known_column *column)
{
    return column->is_numeric && strcmp(column->key, "id") != 0;
}

static void find_fields(struct analysis *analysis)
{
    const struct bits taken = analysis_explained_bits(analysis);
    for (size_t column = 0; column < analysis->known->column_count; column++)
        if (is_measured(&analysis->known->columns[column]))
            analysis->fields[column] = find_field(analysis, column, &taken);
}

/* Among a few sensors the id's bits can pass for the channel, so bits outside it are preferred. */
static void move_channel_off_id(struct analysis *analysis)
{
    for (size_t column = 0; column < analysis->known->column_count; column++) {
        const struct found_field first = analysis->fields[column];
        if (!first.field.width || strcmp(first.field.key, "channel") != 0)
            continue;
        analysis->fields[column] = (struct found_field){0};
        const struct bits taken = analysis_explained_bits(analysis);
        const struct found_field second = find_field(analysis, column, &taken);
        analysis->fields[column] = second.agreeing >= first.agreeing ? second : first;
    }
}

static void find_counter(struct analysis *analysis)
{
    const struct bits taken = analysis_explained_bits(analysis);
    for (unsigned column = 0; column < analysis->layout.bits; column++) {
        size_t differing = 0;
        for (size_t c = 0; c < analysis->count; c++) {
            const struct capture_frames *frames = &analysis->frames[c];
            size_t ones = 0;
            for (size_t i = 0; i < frames->copy_count; i++)
                ones += bits_at(&frames->copies[i], column);
            differing += ones > 0 && ones < frames->copy_count;
        }
        bool is_counter = differing >= 3 && differing * 4 >= analysis->count * 3;
        bits_put(&analysis->counter, column, 1, is_counter && !bits_at(&taken, column));
    }
}

static void forget_contents(struct analysis *analysis)
{
    analysis->check_count = 0;
    memset(analysis->fields, 0, sizeof analysis->fields);
    analysis->id = (struct found_id){0};
    analysis->counter = (struct bits){0};
}

/* The bits of the fields that are found only where a check seemed to stand. Empty if there is none.
 */
static struct bits hidden_fields(const struct analysis *analysis)
{
    const struct bits nothing = {.count = analysis->layout.bits};
    struct bits hidden = {0};
    for (size_t i = 0; i < analysis->known->column_count && analysis->check_count; i++) {
        if (!is_measured(&analysis->known->columns[i]) || analysis->fields[i].field.width)
            continue;
        struct found_field found = find_field(analysis, i, &nothing);
        if (sureness_of_margin(found.margin_bits) == SURENESS_CERTAIN)
            field_mark(&found.field, &hidden);
    }
    return hidden;
}

static void find_around(struct analysis *analysis, const struct check *like,
                        const struct bits *values)
{
    forget_contents(analysis);
    gather_frames(analysis);
    analysis->different_frames = analysis->set.count;
    analysis->check_count = check_search(&analysis->set, like, values, analysis->checks);
    gather_frames(analysis);
    find_fields(analysis);
    find_counter(analysis);
}

/* Frames that were only inverted or shifted since the last time have the same kinds of check. */
static void find_contents(struct analysis *analysis, bool is_again)
{
    struct check like[MESSAGE_CHECKS] = {0};
    for (size_t i = 0; i < analysis->check_count; i++)
        like[i] = analysis->checks[i].check;
    find_around(analysis, is_again ? like : NULL, &(struct bits){0});
    const struct bits hidden = hidden_fields(analysis);
    if (hidden.count)
        find_around(analysis, NULL, &hidden);
}

static void invert_bits(struct bits *bits)
{
    for (unsigned i = 0; i < bits->count; i++)
        bits->bytes[i / 8] ^= (uint8_t)(0x80u >> i % 8);
}

static void invert_frames(struct analysis *analysis)
{
    analysis->line_code.invert = !analysis->line_code.invert;
    invert_bits(&analysis->layout.preamble);
    invert_bits(&analysis->layout.separator);
    for (struct capture_frames *frames = analysis->frames;
         frames < analysis->frames + analysis->count; frames++) {
        invert_bits(&frames->frame);
        for (size_t i = 0; i < frames->package_count; i++)
            invert_bits(&frames->packages[i].bits);
        for (size_t i = 0; i < frames->copy_count; i++)
            invert_bits(&frames->copies[i]);
    }
}

/* Which symbol is the 1 is a convention. The fields show it, or failing them a check's constant. */
static void settle_polarity(struct analysis *analysis)
{
    int inverted_bits = 0;
    for (size_t i = 0; i < analysis->known->column_count; i++) {
        const struct field *field = &analysis->fields[i].field;
        inverted_bits += (int)field_width(field) * (field->inverted ? 1 : -1);
    }
    bool is_odd = analysis->check_count && !analysis->checks[0].has_usual_constant;
    if (inverted_bits < 0 || (inverted_bits == 0 && !is_odd))
        return;
    invert_frames(analysis);
    find_contents(analysis, true);
    if (inverted_bits == 0 && !(analysis->check_count && analysis->checks[0].has_usual_constant)) {
        invert_frames(analysis);
        find_contents(analysis, true);
    }
}

/* A start pulse before copies that share a package reads as a bit, and puts the bytes out of line.
 * So does a stop pulse, but for PPM, where a pulse with no successor is no bit. */
static void drop_opener(struct analysis *analysis)
{
    struct frame_layout *layout = &analysis->layout;
    const struct check *check = &analysis->checks[0].check;
    bool has_check = analysis->check_count && check_is_trusted(&analysis->checks[0]);
    unsigned spare = (has_check ? (unsigned)check->at + check->width : layout->bits) % 4;
    bool may_be_at_end = !has_check && analysis->coding.timing.coding != CODING_PPM &&
                         frame_set_entropy(&analysis->set, layout->bits - spare, spare) == 0;
    /* Later copies are found by their first byte, which must be constant. */
    if (!layout->period_bits || !spare || layout->bits < spare + 8 || may_be_at_end ||
        frame_set_entropy(&analysis->set, 0, spare + 8) > 0 ||
        (has_check && check->first < spare) || (!has_check && layout->period_bits == layout->bits))
        return;
    layout->opener = bits_slice(&analysis->set.frames[0], 0, spare);
    layout->bits -= spare;
    frames_trim(analysis->frames, analysis->count, spare, layout->bits);
    find_contents(analysis, true);
}

/* Returns the evidence for all that was found under this line code, or -1 if memory ran out. */
static double study(struct analysis *analysis, struct framing line_code)
{
    const struct timing *timing = &analysis->coding.timing;
    analysis->line_code = line_code;
    forget_contents(analysis);
    if (!frames_slice(analysis->captures, analysis->count, timing, &line_code, analysis->frames))
        return -1;
    analysis->layout =
        frames_lay_out(analysis->frames, analysis->count,
                       timing->coding == CODING_PCM && !analysis->coding.is_manchester);
    if (!analysis->layout.bits)
        return 0;
    find_contents(analysis, false);
    double evidence = analysis->check_count ? analysis->checks[0].margin_bits / 8 : 0;
    for (size_t i = 0; i < analysis->known->column_count; i++)
        evidence += analysis->fields[i].margin_bits;
    return evidence;
}

static bool has_found_fields(const struct analysis *analysis)
{
    for (size_t i = 0; i < analysis->known->column_count; i++)
        if (field_width(&analysis->fields[i].field) > 4)
            return true;
    return analysis->known->column_count == 0;
}

static bool study_line_codes(struct analysis *analysis)
{
    const struct framing manchester = {.line = LINE_SYMBOLS, .zero = "01", .one = "10"};
    const struct framing return_to_zero = {.line = LINE_SYMBOLS, .zero = "00", .one = "10"};
    if (!analysis->coding.is_manchester)
        return study(analysis,
                     analysis->coding.returns_to_zero ? return_to_zero : (struct framing){0}) >= 0;
    double evidence = study(analysis, manchester);
    if (evidence < 0 || has_found_fields(analysis))
        return evidence >= 0;
    /* The differential form has the same pulses, and only its contents give it away. */
    return study(analysis, (struct framing){.line = LINE_DIFFERENTIAL}) > evidence + 10 ||
           study(analysis, manchester) >= 0;
}

static bool is_plain_cells(const struct coding_guess *coding)
{
    return coding->timing.coding == CODING_PCM && !coding->is_manchester;
}

/* PWM from a pin that is upside down has no coding but the most general. */
static bool try_upside_down(struct analysis *analysis)
{
    struct specimen *inverted = analysis->inverted = calloc(analysis->count, sizeof *inverted);
    for (size_t c = 0; c < analysis->count && inverted; c++) {
        const struct specimen *capture = &analysis->captures[c];
        inverted[c].name = capture->name;
        for (size_t i = 0; i < capture->burst_count; i++)
            if (isnan(capture->bursts[i].snr_db))
                specimen_add_inverted(&inverted[c], &capture->bursts[i]);
    }
    size_t agreeing = 0;
    struct coding_guess coding =
        inverted ? coding_of_captures(inverted, analysis->count, &agreeing) : analysis->coding;
    if (agreeing && agreeing >= analysis->coded_captures && !is_plain_cells(&coding)) {
        analysis->captures = inverted;
        analysis->coding = coding;
        analysis->coded_captures = agreeing;
    }
    return inverted != NULL;
}

struct analysis *analysis_new(const struct specimen *captures, size_t count,
                              const struct known_values *known, const char *model)
{
    struct analysis *analysis = calloc(1, sizeof *analysis);
    if (!analysis)
        return NULL;
    analysis->captures = captures;
    analysis->count = count;
    analysis->known = known;
    for (size_t c = 0; c < count; c++)
        analysis->rows[c] = known_values_find(known, captures[c].name);
    analysis->frames = calloc(count, sizeof *analysis->frames);
    analysis->coding = coding_of_captures(captures, count, &analysis->coded_captures);
    bool is_vague = !analysis->coded_captures || is_plain_cells(&analysis->coding);
    if (!analysis->frames || (is_vague && !try_upside_down(analysis)) ||
        (analysis->coded_captures && !study_line_codes(analysis))) {
        analysis_free(analysis);
        return NULL;
    }
    if (analysis->layout.bits) {
        settle_polarity(analysis);
        drop_opener(analysis);
        analysis_find_id(analysis);
        move_channel_off_id(analysis);
        analysis_write_draft(analysis, model);
    }
    return analysis;
}

void analysis_free(struct analysis *analysis)
{
    if (!analysis)
        return;
    for (size_t c = 0; c < analysis->count && analysis->inverted; c++)
        specimen_clear(&analysis->inverted[c]);
    free(analysis->inverted);
    free(analysis->frames);
    free(analysis);
}
