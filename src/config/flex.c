#include "config/flex.h"

#include "base/checksum.h"
#include "base/text.h"
#include "decode/field.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t\r\n"
#define HEX_FIELD_BITS 128u
#define GUESSED_BITS 24u /* the shortest that is common, so that longer frames match too */

enum slicer { SLICER_PWM, SLICER_PPM, SLICER_PCM, SLICER_MANCHESTER, SLICER_DIFFERENTIAL };

static const struct modulation_name {
    const char *name;
    enum modulation modulation;
    enum slicer slicer;
} modulations[] = {
    {"OOK_PWM", MODULATION_OOK, SLICER_PWM},
    {"OOK_PPM", MODULATION_OOK, SLICER_PPM},
    {"OOK_PCM", MODULATION_OOK, SLICER_PCM},
    {"OOK_RZ", MODULATION_OOK, SLICER_PCM},
    {"OOK_MC_ZEROBIT", MODULATION_OOK, SLICER_MANCHESTER},
    {"OOK_DMC", MODULATION_OOK, SLICER_DIFFERENTIAL},
    {"FSK_PCM", MODULATION_FSK, SLICER_PCM},
    {"FSK_PWM", MODULATION_FSK, SLICER_PWM},
    {"FSK_MC_ZEROBIT", MODULATION_FSK, SLICER_MANCHESTER},
};

/* The line's options, as given. */
struct flex {
    struct flex_conversion *out;
    const struct modulation_name *modulation;
    double short_us, long_us, sync_us, gap_us, reset_us;
    double bits, least_bits, most_bits, repeats, ignored;
    bool invert, reflect, uart, manchester, differential, unused;
    struct bits preamble, match, symbols[2];
};

static char *trimmed(char *text)
{
    text += strspn(text, BLANKS "'\"");
    for (size_t n = strlen(text); n && strchr(BLANKS "'\"", text[n - 1]); n--)
        text[n - 1] = '\0';
    return text;
}

/* "{12}5c8", "{12}0x5c8" or "5c8". */
static bool parse_code(const char *text, struct bits *bits)
{
    char *digits = (char *)text, normal[BITS_TEXT_BYTES] = "";
    unsigned long count = text[0] == '{' ? strtoul(text + 1, &digits, 10) : 0;
    digits += *digits == '}';
    digits += strncasecmp(digits, "0x", 2) == 0 ? 2 : 0;
    return text_append(normal, sizeof normal, "{%lu}%s", count ? count : 4 * strlen(digits),
                       digits) &&
           bits_parse(normal, bits) && bits->count > 0;
}

/* "{8}" is a width, and "{8}c3" a mask whose ones are the field's bits. */
static bool place_field(const char *text, unsigned first, struct field *field)
{
    struct bits mask;
    char *end = (char *)text;
    unsigned long width = text[0] == '{' ? strtoul(text + 1, &end, 10) : 0;
    if (width && strcmp(end, "}") == 0) {
        field->first = (uint16_t)first;
        field->width = (uint8_t)width;
        field->format = width > 32 ? FORMAT_HEX_LOWER : field->format;
        return width <= HEX_FIELD_BITS && first + width <= BITS_MOST;
    }
    if (!parse_code(text, &mask) || mask.count > 32 || first + mask.count > BITS_MOST)
        return false;
    struct span spans[1 + FIELD_MORE_SPANS] = {0};
    size_t count = 0;
    for (unsigned i = 0; i < mask.count; i++) {
        if (!bits_at(&mask, i))
            continue;
        if (i == 0 || !bits_at(&mask, i - 1)) {
            if (count == COUNT_OF(spans))
                return false;
            spans[count++].first = (uint16_t)(first + i);
        }
        spans[count - 1].width++;
    }
    field->first = spans[0].first;
    field->width = spans[0].width;
    memcpy(field->more, spans + 1, sizeof field->more);
    return count > 0;
}

/* "0:off 1:on" */
static bool parse_labels(char *text, struct draft *draft, struct field *field)
{
    field->labels = draft->labels + draft->label_count;
    for (char *next, *word = strtok_r(text, BLANKS, &next); word;
         word = strtok_r(NULL, BLANKS, &next)) {
        char *end;
        unsigned long raw = strtoul(word, &end, 0);
        if (draft->label_count == DRAFT_LABELS)
            return false;
        if (end == word || *end != ':' || !end[1] || raw > mask_of_width(field_width(field)))
            continue; /* it says nothing, or can never apply */
        draft->labels[draft->label_count++] =
            (struct label){(uint32_t)raw, draft_text(draft, end + 1)};
        field->label_count++;
        field->other_label = "other";
    }
    return true;
}

/* "@8:{12}:name:[0:off 1:on]:%x", in any order. */
static bool parse_getter(char *text, struct draft *draft)
{
    struct field field = {0};
    char *labels = strchr(text, '['), *close = labels ? strchr(labels, ']') : NULL;
    char label_text[FLEX_BYTES_MOST] = "";
    if (close) {
        text_copy(label_text, (size_t)(close - labels), labels + 1);
        memset(labels, ':', (size_t)(close - labels) + 1);
    }
    const char *place = NULL;
    unsigned long first = 0;
    for (char *next, *part = strtok_r(text, ":", &next); part; part = strtok_r(NULL, ":", &next)) {
        part = trimmed(part);
        if (part[0] == '@') {
            first = strtoul(part + 1, NULL, 0);
        } else if (part[0] == '{' || isdigit((unsigned char)part[0])) {
            place = part;
        } else if (part[0] == '%') {
            field.format = strchr(part, 'X')   ? FORMAT_HEX
                           : strchr(part, 'x') ? FORMAT_HEX_LOWER
                                               : FORMAT_UNSIGNED;
        } else if (part[0]) {
            for (char *c = part; *c; c++)
                *c = isalnum((unsigned char)*c) ? *c : '_';
            field.key = part;
        }
    }
    return field.key && place && first < BITS_MOST && place_field(place, (unsigned)first, &field) &&
           parse_labels(label_text, draft, &field) && draft_add_field(draft, field);
}

static bool parse_modulation(const char *value, struct flex *flex, struct error *err)
{
    char names[200] = "";
    for (size_t i = 0; i < COUNT_OF(modulations); i++) {
        if (strcasecmp(value, modulations[i].name) == 0)
            flex->modulation = &modulations[i];
        text_append(names, sizeof names, "%s%s", i ? ", " : "", modulations[i].name);
    }
    return flex->modulation ||
           error_set(err, "the modulation %s cannot be converted; these can: %s", value, names);
}

static bool parse_option(const char *key, char *value, struct flex *flex, struct error *err)
{
    const struct {
        const char *name, *letter;
        double *number;
        bool *flag;
    } options[] = {
        {"short", "s", &flex->short_us},
        {"long", "l", &flex->long_us},
        {"sync", "y", &flex->sync_us},
        {"gap", "g", &flex->gap_us},
        {"reset", "r", &flex->reset_us},
        {"tolerance", "t", &flex->ignored},
        {"bits", "", &flex->bits},
        {"bits>", "", &flex->least_bits},
        {"bits<", "", &flex->most_bits},
        {"repeats", "", &flex->repeats},
        {"repeats>", "", &flex->repeats},
        {"repeats<", "", &flex->ignored},
        {"rows", "", &flex->ignored},
        {"rows>", "", &flex->ignored},
        {"rows<", "", &flex->ignored},
        {"priority", "prio", &flex->ignored},
        {"invert", "", NULL, &flex->invert},
        {"reflect", "", NULL, &flex->reflect},
        {"decode_uart", "", NULL, &flex->uart},
        {"decode_mc", "", NULL, &flex->manchester},
        {"decode_dm", "", NULL, &flex->differential},
        {"unique", "", NULL, &flex->unused},
        {"countonly", "", NULL, &flex->unused},
    };
    struct draft *draft = &flex->out->draft;
    if (strcasecmp(key, "decode_uart") == 0 && *value && strcasecmp(value, "8n1") != 0)
        return error_set(err, "of decode_uart, only 8n1 can be converted");
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (strcasecmp(key, options[i].name) != 0 && strcasecmp(key, options[i].letter) != 0)
            continue;
        if (options[i].flag)
            return (*options[i].flag = true);
        char *end;
        *options[i].number = strtod(value, &end);
        return (end != value && !*end && *options[i].number >= 0 && *options[i].number <= 1e7) ||
               error_set(err, "%s needs a number, not \"%s\"", key, value);
    }
    if (strcasecmp(key, "n") == 0 || strcasecmp(key, "name") == 0)
        return (draft->protocol.name = draft->message.model = draft_text(draft, value)) != NULL;
    if (strcasecmp(key, "m") == 0 || strcasecmp(key, "modulation") == 0)
        return parse_modulation(value, flex, err);
    if (strcasecmp(key, "get") == 0)
        return parse_getter(value, draft) || error_set(err, "a getter is written get=@8:{12}:name");
    struct bits *code = strcasecmp(key, "preamble") == 0      ? &flex->preamble
                        : strcasecmp(key, "match") == 0       ? &flex->match
                        : strcasecmp(key, "symbol_zero") == 0 ? &flex->symbols[0]
                        : strcasecmp(key, "symbol_one") == 0  ? &flex->symbols[1]
                                                              : NULL;
    if (code)
        return parse_code(value, code) ||
               error_set(err, "%s needs bits such as {12}5c8, not \"%s\"", key, value);
    return error_set(err, "the option \"%s\" cannot be converted", key);
}

static void note(struct flex *flex, const char *text)
{
    text_append(flex->out->notes, sizeof flex->out->notes, "%s\n", text);
}

static void convert_timing(struct flex *flex, struct protocol *protocol)
{
    enum slicer slicer = flex->modulation->slicer;
    struct timing *timing = &protocol->timing;
    struct framing *framing = &protocol->framing;
    /* A row ends at a gap longer than `gap`, so the real one is somewhat longer still. */
    double gap_us = flex->gap_us > 0 ? flex->gap_us : flex->reset_us;
    *timing = (struct timing){flex->modulation->modulation, CODING_PCM, (float)flex->short_us,
                              .frame_gap_us = (float)round(MIN_OF(1.25 * gap_us, 100000))};
    if (slicer == SLICER_PWM || slicer == SLICER_PPM) {
        timing->coding = slicer == SLICER_PWM ? CODING_PWM : CODING_PPM;
        timing->long_us = (float)flex->long_us;
        if (flex->sync_us > 0 && slicer == SLICER_PWM) {
            timing->lead_mark_us = timing->lead_gap_us = (float)flex->sync_us;
            timing->lead_count = 1;
            note(flex, "The line gives no gap for the sync pulse; lead_gap_us is taken to equal "
                       "its mark.");
        }
    } else if (slicer == SLICER_DIFFERENTIAL) {
        framing->line = LINE_DIFFERENTIAL;
        framing->either_polarity = true;
    } else if (slicer == SLICER_MANCHESTER) {
        *framing = (struct framing){.line = LINE_SYMBOLS, .zero = "01", .one = "10"};
    } else if (flex->long_us > 1.5 * flex->short_us) {
        /* Return to zero: a 1 is a short mark at the start of its bit. */
        unsigned cells = (unsigned)MIN_OF(round(flex->long_us / flex->short_us), 8);
        timing->short_us = (float)(flex->long_us / cells);
        *framing = (struct framing){.line = LINE_SYMBOLS, .zero = &"00000000"[8 - cells]};
        struct bits one = {cells, {0x80}};
        framing->one = draft_pattern(&flex->out->draft, &one);
    }
    /* In rtl_433's differential Manchester, a change in the middle is a 1. */
    framing->invert = flex->invert != (slicer == SLICER_DIFFERENTIAL);
    framing->reflect_bits = flex->reflect ? 8 : 0;
    framing->start_stop_bits = flex->uart;
    framing->reflect_bits ^= flex->uart ? 8 : 0;
}

/* rtl_433 looks for a pattern after its transforms and line code, and we before them. */
static bool convert_sync(struct flex *flex, struct bits pattern, struct framing *framing,
                         struct error *err)
{
    if (flex->reflect && pattern.count % 8)
        return error_set(err,
                         "with reflect, only a preamble or match of whole bytes can be converted");
    struct bits row = {0}, symbols[2] = {{1, {0}}, {1, {0x80}}};
    if (framing->line == LINE_SYMBOLS) {
        bits_parse(framing->zero, &symbols[0]);
        bits_parse(framing->one, &symbols[1]);
    }
    unsigned width = framing->line == LINE_DIFFERENTIAL ? 2 : symbols[0].count;
    unsigned kept = MIN_OF(pattern.count, 64 / width),
             first = framing->sync_in_frame ? 0 : pattern.count - kept;
    for (unsigned i = first; i < first + kept; i++) {
        unsigned bit = bits_at(&pattern, flex->reflect ? i ^ 7 : i) ^ framing->invert;
        unsigned level = !bits_at(&row, row.count - 1);
        bits_put(&row, row.count, width,
                 framing->line == LINE_DIFFERENTIAL ? level << 1 | (bit ? level : !level)
                                                    : bits_get(&symbols[bit], 0, width));
    }
    framing->sync = draft_pattern(&flex->out->draft, &row);
    return true;
}

/* The options that decode the rows once more, after the preamble has been found in them. */
static bool convert_line_code(struct flex *flex, struct draft *draft, struct error *err)
{
    struct framing *framing = &draft->protocol.framing;
    struct bits *symbols = flex->symbols;
    if (!flex->differential && !symbols[0].count && !symbols[1].count)
        return true;
    if (framing->line != LINE_PLAIN || flex->reflect)
        return error_set(err, "a line code on top of another, or of reflect, cannot be converted");
    framing->line = flex->differential ? LINE_DIFFERENTIAL : LINE_SYMBOLS;
    framing->invert = false;
    for (int bit = 0; bit < 2 && !flex->differential; bit++) {
        if (!symbols[bit].count || symbols[bit].count > 32)
            return error_set(err,
                             "symbol_zero and symbol_one must both be given, of up to 32 bits");
        if (flex->invert)
            bits_put(&symbols[bit], 0, symbols[bit].count,
                     ~bits_get(&symbols[bit], 0, symbols[bit].count));
        *(bit ? &framing->one : &framing->zero) = draft_pattern(draft, &symbols[bit]);
    }
    return true;
}

static unsigned fields_extent(const struct message *message)
{
    unsigned extent = 0;
    for (size_t i = 0; i < message->field_count; i++) {
        const struct field *field = &message->fields[i];
        extent = MAX_OF(extent, (unsigned)field->first + field->width);
        for (size_t j = 0; j < FIELD_MORE_SPANS; j++)
            extent = MAX_OF(extent, (unsigned)field->more[j].first + field->more[j].width);
    }
    return extent;
}

static bool convert_frame(struct flex *flex, struct draft *draft, struct error *err)
{
    struct framing *framing = &draft->protocol.framing;
    unsigned row_bits = (unsigned)MIN_OF(flex->bits > 0 ? flex->bits : flex->least_bits, BITS_MOST);
    unsigned extent = fields_extent(&draft->message);
    unsigned bits = row_bits - MIN_OF(row_bits, flex->preamble.count);
    bits /= flex->differential ? 2 : MAX_OF(flex->symbols[0].count, 1);
    /* The row's length counts whatever comes before the preamble, so the fields tell more. */
    bits =
        flex->preamble.count && extent ? extent : MAX_OF(flex->uart ? bits / 10 * 8 : bits, extent);
    if (bits == 0) {
        bits = MAX_OF(flex->match.count, GUESSED_BITS);
        note(flex, "The line does not say how long a frame is, so only its first bits are read. "
                   "Set `bits`;");
        note(flex, "`radio2mqtt analyze` on a capture gives the length.");
    }
    draft->message.bits = MAX_OF(bits, 8);
    framing->sync_in_frame = !flex->preamble.count && flex->match.count;
    if (flex->match.count)
        note(flex, framing->sync_in_frame
                       ? "Positions count from the match: move them if it does not open the row."
                       : "The match was dropped: say where it stands with `when`.");
    if (flex->preamble.count || flex->match.count) {
        if (!convert_sync(flex, flex->preamble.count ? flex->preamble : flex->match, framing, err))
            return false;
    } else if (flex->bits == 0) {
        framing->tail_bits = flex->most_bits >= bits
                                 ? (unsigned)MIN_OF(flex->most_bits - bits, BITS_MOST)
                                 : BITS_MOST - bits;
    }
    if (draft->message.field_count == 0)
        draft_add_field(draft, (struct field){"data", 0, (uint8_t)MIN_OF(bits, HEX_FIELD_BITS),
                                              .format = FORMAT_HEX_LOWER});
    draft->protocol.repeats = draft->protocol.least_copies = (unsigned)MIN_OF(flex->repeats, 32);
    note(flex, "A flex line has no checksum. If the sensor sends one, add it under `checks`.");
    return true;
}

/* A line may come as it stands in rtl_433's configuration: with comments, on many lines, in braces.
 */
static char *bare_options(char *text)
{
    for (char *comment = text; (comment = strchr(comment, '#'));)
        memset(comment, ' ', strcspn(comment, "\n"));
    text = trimmed(text);
    text = trimmed(text + (strncmp(text, "-X", 2) == 0        ? 2
                           : strncmp(text, "decoder", 7) == 0 ? 7
                                                              : 0));
    if (*text == '{' && text[strlen(text) - 1] == '}') {
        text[strlen(text) - 1] = '\0';
        text++;
    }
    bool is_in_labels = false;
    for (char *c = text; *c; c++) {
        is_in_labels = *c == '[' || (is_in_labels && *c != ']');
        if (*c == '\n' && !is_in_labels)
            *c = ',';
    }
    return text;
}

/* "bits >" becomes "bits>". */
static char *without_blanks(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++)
        if (!strchr(BLANKS, *from))
            *to++ = *from;
    *to = '\0';
    return text;
}

bool flex_convert(const char *line, struct flex_conversion *conversion, struct error *err)
{
    char text[FLEX_BYTES_MOST + 1];
    if (!text_copy(text, sizeof text, line))
        return error_set(err, "the line is longer than %d bytes", FLEX_BYTES_MOST);
    draft_init(&conversion->draft, "");
    conversion->notes[0] = '\0';
    struct flex flex = {conversion};
    char *options = bare_options(text);
    for (char *next, *option = strtok_r(options, ",", &next); option;
         option = strtok_r(NULL, ",", &next)) {
        char *value = option + strcspn(option, "=");
        if (*value)
            *value++ = '\0';
        if (*trimmed(option) &&
            !parse_option(without_blanks(trimmed(option)), trimmed(value), &flex, err))
            return false;
    }
    if (!*conversion->draft.message.model || !flex.modulation || flex.short_us <= 0)
        return error_set(err, "the line needs a name, a modulation and a short length, as in "
                              "n=door,m=OOK_PWM,s=400,l=800,r=4000,bits=24");
    if (flex.modulation->slicer <= SLICER_PPM && flex.long_us <= flex.short_us)
        return error_set(err, "the long length must be longer than the short");
    if (flex.manchester) {
        bits_parse("10", &flex.symbols[0]);
        bits_parse("01", &flex.symbols[1]);
    }
    convert_timing(&flex, &conversion->draft.protocol);
    return convert_frame(&flex, &conversion->draft, err) &&
           convert_line_code(&flex, &conversion->draft, err);
}
