/* Turns the findings into a protocol, and tries that on the captures with the real decoder. */
#include "analyze/analysis.h"

#include "base/text.h"
#include "decode/decoder.h"
#include "decode/example.h"
#include "decode/field.h"
#include "decode/message.h"
#include "model/quantity.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SYNC_LEAST_BITS 4u
#define EXPECT_BYTES 1200

static unsigned trusted_check_bits(const struct analysis *analysis)
{
    return message_check_bits(&analysis->draft.message);
}

/* Frame bits as the row has them, before the line code and inversion are undone. */
static const char *row_pattern(struct analysis *analysis, const struct bits *bits)
{
    const struct framing *code = &analysis->line_code;
    struct bits row = {0};
    for (unsigned i = 0; i < bits->count; i++) {
        unsigned bit = bits_at(bits, i) ^ code->invert, level = !bits_at(&row, row.count - 1);
        if (code->line == LINE_PLAIN)
            bits_put(&row, row.count, 1, bit);
        else if (code->line == LINE_SYMBOLS)
            bits_put(&row, row.count, 2, (uint32_t)strtoul(bit ? code->one : code->zero, NULL, 2));
        else
            bits_put(&row, row.count, 2, level << 1 | (bit ? level : !level));
    }
    return row.count ? draft_pattern(&analysis->draft, &row) : NULL;
}

static unsigned constant_bits(const struct frame_set *set, unsigned first, unsigned most)
{
    unsigned count = 0;
    while (count < most && first + count < set->bits && !frame_set_varies(set, first + count))
        count++;
    return count;
}

/* With a sync the frame need not fill its package, so what follows its last check is dropped. */
static void trim_frame(struct analysis *analysis)
{
    struct frame_layout *layout = &analysis->layout;
    const struct bits explained = analysis_explained_bits(analysis);
    const struct found_check *check = &analysis->checks[0];
    unsigned end = layout->bits, spare = end % 4;
    if (trusted_check_bits(analysis) && check->check.at > check->check.first)
        while (!bits_at(&explained, end - 1))
            end--;
    else if (constant_bits(&analysis->set, end - spare, spare) == spare &&
             !bits_get(&explained, end - spare, spare) && !trusted_check_bits(analysis))
        end -= spare;
    struct bits consensus = frame_set_consensus(&analysis->set),
                after = bits_slice(&consensus, end, layout->bits - end);
    for (unsigned i = 0; i < layout->separator.count; i++)
        bits_put(&after, after.count, 1, bits_at(&layout->separator, i));
    layout->separator = after;
    layout->bits = analysis->set.bits = end;
    frames_trim(analysis->frames, analysis->count, 0, end);
}

static void write_framing(struct analysis *analysis)
{
    const struct frame_layout *layout = &analysis->layout;
    struct framing *framing = &analysis->draft.protocol.framing;
    *framing = analysis->line_code;
    /* The bit that ends a preamble is the same in every frame, whatever else is. */
    unsigned least = layout->preamble.count ? KEPT_PREAMBLE_BITS + 1 : SYNC_LEAST_BITS;
    unsigned sync_bits = constant_bits(&analysis->set, 0, MAX_OF(analysis->opening_bits, least));
    if (layout->period_bits && !analysis->opening_bits && analysis->id.field.first < sync_bits)
        sync_bits = 0;
    if ((layout->preamble.count || layout->period_bits) && sync_bits >= least) {
        trim_frame(analysis);
        struct bits consensus = frame_set_consensus(&analysis->set),
                    sync = bits_slice(&consensus, 0, sync_bits);
        struct bits preamble =
            bits_slice(&layout->preamble, 0,
                       layout->preamble.count - MIN_OF(layout->preamble.count, KEPT_PREAMBLE_BITS));
        framing->sync = row_pattern(analysis, &sync);
        framing->sync_in_frame = true;
        framing->either_polarity = framing->line == LINE_DIFFERENTIAL;
        framing->preamble =
            row_pattern(analysis, layout->period_bits ? &layout->opener : &preamble);
        framing->postamble = row_pattern(analysis, &layout->separator);
    } else if (layout->period_bits) {
        /* With nothing to find the later copies by, only the first is read. */
        framing->tail_bits = MIN_OF(layout->package_bits - layout->bits + 2, BITS_MOST);
        analysis->draft.protocol.least_copies = 1;
    } else if (framing->line == LINE_SYMBOLS && analysis->coding.is_manchester) {
        /* With junk allowed at both ends, only a check can tell where the frame lies. */
        framing->lead_bits = LEAD_JUNK_BITS;
        framing->tail_bits = trusted_check_bits(analysis) >= 8 ? LEAD_JUNK_BITS : 0;
    }
}

/* What the display showed is plausible, whatever is usual for the quantity. */
static struct field with_room(const struct analysis *analysis, size_t column)
{
    struct field field = analysis->fields[column].field;
    const struct quantity *quantity = quantity_find(field.key);
    for (size_t c = 0; c < analysis->count && quantity && quantity->min < quantity->max; c++) {
        struct observation seen = {&analysis->frames[c].frame, analysis_known(analysis, c, column)};
        if ((seen.value < quantity->min || seen.value > quantity->max) &&
            field_agrees(&field, analysis_resolution(analysis, column), &seen)) {
            double span = quantity->max - quantity->min;
            field.min = fmin(field.min, fmin(quantity->min, floor(seen.value - span)));
            field.max = fmax(field.max, fmax(quantity->max, ceil(seen.value + span)));
        }
    }
    return field;
}

/* With no known values to name them, the bits that change are given raw, to be watched. */
static void add_raw_fields(struct analysis *analysis)
{
    const struct bits explained = analysis_explained_bits(analysis);
    bool has_changes = analysis->set.count > 1;
    for (unsigned first = 0, end; first < analysis->layout.bits; first = MAX_OF(end, first + 4)) {
        for (end = first; end < MIN_OF(first + 32, analysis->layout.bits); end += 4)
            if (bits_get(&explained, end, 4) ||
                (has_changes && frame_set_entropy(&analysis->set, end,
                                                  MIN_OF(4, analysis->layout.bits - end)) == 0))
                break;
        end = MIN_OF(end, analysis->layout.bits);
        char key[VALUE_KEY_BYTES];
        snprintf(key, sizeof key, "bits_%u_to_%u", first, end - 1);
        if (end > first)
            draft_add_field(&analysis->draft,
                            (struct field){key, (uint16_t)first, (uint8_t)(end - first)});
    }
}

static void write_fields(struct analysis *analysis)
{
    struct draft *draft = &analysis->draft;
    if (analysis->id.field.width)
        draft_add_field(draft, analysis->id.field);
    size_t before = draft->message.field_count;
    for (size_t i = 0; i < analysis->known->column_count; i++)
        if (analysis->fields[i].field.width)
            draft_add_field(draft, with_room(analysis, i));
    if (draft->message.field_count == before)
        add_raw_fields(analysis);
    if (draft->message.field_count == 0)
        draft_add_field(draft,
                        (struct field){"data", 0, (uint8_t)MIN_OF(analysis->layout.bits, 32)});
}

static bool agrees_with_display(const struct analysis *analysis, size_t capture)
{
    for (size_t i = 0; i < analysis->known->column_count; i++) {
        struct observation seen = {&analysis->frames[capture].frame,
                                   analysis_known(analysis, capture, i)};
        if (analysis->fields[i].field.width && !isnan(seen.value) &&
            !field_agrees(&analysis->fields[i].field, analysis_resolution(analysis, i), &seen))
            return false;
    }
    return true;
}

static void write_examples(struct analysis *analysis)
{
    struct draft *draft = &analysis->draft;
    const struct bits *used[DRAFT_EXAMPLES];
    size_t count = 0;
    for (size_t c = 0; c < analysis->count && count < DRAFT_EXAMPLES; c++) {
        const struct bits *frame = &analysis->frames[c].frame;
        struct reading reading;
        char expect[EXPECT_BYTES], origin[128];
        bool is_new = c >= count * analysis->count / DRAFT_EXAMPLES;
        for (size_t i = 0; i < count; i++)
            is_new &= !bits_equal(used[i], frame);
        if (!is_new || message_read(&draft->message, frame, &reading) != VERDICT_ACCEPTED ||
            !agrees_with_display(analysis, c) || !example_format(&reading, expect, sizeof expect))
            continue;
        const char *name = analysis->captures[c].name, *slash = strrchr(name, '/');
        text_copy(origin, sizeof origin, slash ? slash + 1 : name);
        for (char *at = origin; *at; at++)
            *at = (char)(*at < ' ' || *at > '~' ? '?' : *at); /* a file's name need not be UTF-8 */
        used[count] = frame;
        draft->examples[count++] =
            (struct example){draft_pattern(draft, frame), draft_text(draft, expect),
                             .origin = draft_text(draft, origin)};
    }
    draft->protocol.example_count = count;
}

struct trial {
    struct reading expected;
    size_t right, wrong;
};

static void compare(void *context, const struct reading *reading)
{
    struct trial *trial = context;
    bool is_right = true;
    for (size_t i = 0; i < trial->expected.value_count; i++)
        is_right &= value_equal(&trial->expected.values[i],
                                reading_find(reading, trial->expected.values[i].key));
    trial->right += is_right;
    trial->wrong += !is_right;
}

static size_t read_back(const struct analysis *analysis)
{
    struct trial trial;
    const struct decoder_settings settings = {.user = {&analysis->draft.protocol, 1}};
    struct decoder *decoder =
        decoder_new(&settings, false, &(struct decoder_sink){&trial, compare}, NULL);
    size_t read = 0;
    for (size_t c = 0; c < analysis->count && decoder; c++) {
        trial.right = trial.wrong = 0;
        if (message_read(&analysis->draft.message, &analysis->frames[c].frame, &trial.expected) !=
            VERDICT_ACCEPTED)
            continue;
        for (size_t i = 0; i < analysis->captures[c].burst_count; i++)
            decoder_feed(decoder, &analysis->captures[c].bursts[i]);
        decoder_flush(decoder);
        read += trial.right > 0;
    }
    decoder_free(decoder);
    return read;
}

void analysis_write_draft(struct analysis *analysis, const char *model)
{
    struct draft *draft = &analysis->draft;
    struct protocol *protocol = &draft->protocol;
    draft_init(draft, model);
    protocol->timing = analysis->coding.timing;
    protocol->repeats = analysis->layout.repeats;
    for (size_t i = 0, kept = 0; i < analysis->check_count; i++)
        if (check_is_trusted(&analysis->checks[i]))
            draft->message.checks[kept++] = analysis->checks[i].check;
    write_framing(analysis);
    draft->message.bits = analysis->layout.bits;
    /* With one sensor seen, the opening bits may be its id; a good check makes them needless. */
    if (!protocol->framing.sync && analysis->opening_bits &&
        (analysis->id.sensors > 1 || analysis->id.sureness > SURENESS_GUESS)) {
        struct bits consensus = frame_set_consensus(&analysis->set);
        draft->message.when[0] = (struct condition){
            0, (uint8_t)analysis->opening_bits, bits_get(&consensus, 0, analysis->opening_bits)};
    }
    write_fields(analysis);
    write_examples(analysis);
    analysis->read_back = read_back(analysis);
    /* Copies too far apart to be one burst cannot vouch for each other. */
    if (analysis->read_back * 2 < analysis->layout.framed_captures) {
        protocol->least_copies = 1;
        analysis->read_back = read_back(analysis);
    }
}
