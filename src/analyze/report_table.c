#include "analyze/report.h"

#include "decode/message.h"

#include <math.h>
#include <string.h>

/* A spreadsheet would run text that starts like a formula. */
static void print_text(FILE *stream, const char *text, bool is_number)
{
    bool is_quoted = strpbrk(text, ",\"\r\n") != NULL;
    fprintf(stream, "%s%s", is_quoted ? "\"" : "",
            !is_number && *text && strchr("=+-@\t\r", *text) ? "'" : "");
    for (; *text; text++)
        fprintf(stream, "%s%c", *text == '"' ? "\"" : "", *text);
    fputs(is_quoted ? "\"" : "", stream);
}

static void print_headings(FILE *stream, const struct analysis *analysis)
{
    fputs("file", stream);
    for (size_t i = 0; i < analysis->known->column_count; i++) {
        char heading[VALUE_TEXT_BYTES + 8];
        snprintf(heading, sizeof heading, "known %s", analysis->known->columns[i].heading);
        fputc(',', stream);
        print_text(stream, heading, false);
    }
}

static void print_label(FILE *stream, const struct analysis *analysis, size_t capture)
{
    const struct known_row *row = analysis->rows[capture];
    print_text(stream, analysis->captures[capture].name, false);
    for (size_t i = 0; i < analysis->known->column_count; i++) {
        fputc(',', stream);
        const char *cell = row && row->cells[i] ? row->cells[i] : "";
        print_text(stream, cell, !isnan(known_number(row, i)) && !strpbrk(cell, "(!|"));
    }
}

/* "5F 0101 1111": with its spaces, a spreadsheet keeps a byte as text. */
static void print_bytes(FILE *stream, const struct bits *bits, unsigned count, unsigned columns)
{
    for (unsigned first = 0; first < 8 * columns; first += 8) {
        fputc(',', stream);
        unsigned width = first < count ? MIN_OF(count - first, 8) : 0;
        if (width)
            fprintf(stream, "%02X", bits_get(bits, first, width) << (8 - width));
        for (unsigned i = 0; i < width; i++)
            fprintf(stream, "%s%u", i % 4 ? "" : " ", bits_at(bits, first + i));
    }
    fputc('\n', stream);
}

static void print_bits(FILE *stream, const struct analysis *analysis, bool of_packages)
{
    unsigned longest = analysis->layout.bits;
    for (size_t c = 0; c < analysis->count && of_packages; c++)
        for (size_t i = 0; i < analysis->frames[c].package_count; i++)
            longest = MAX_OF(longest, analysis->frames[c].packages[i].firm_count);
    unsigned columns = (longest + 7) / 8;
    fprintf(stream, ",%s,bits", of_packages ? "package" : "message");
    for (unsigned i = 0; i < columns; i++)
        fprintf(stream, ",byte %u", i);
    fputc('\n', stream);
    for (size_t c = 0; c < analysis->count; c++) {
        const struct capture_frames *frames = &analysis->frames[c];
        for (size_t i = 0; i < (of_packages ? frames->package_count : frames->copy_count); i++) {
            const struct bits *bits = of_packages ? &frames->packages[i].bits : &frames->copies[i];
            unsigned count = of_packages ? frames->packages[i].firm_count : bits->count;
            print_label(stream, analysis, c);
            fprintf(stream, ",%zu,%u", i + 1, count);
            print_bytes(stream, bits, count, columns);
        }
    }
}

static void print_values(FILE *stream, const struct analysis *analysis)
{
    const struct message *message = &analysis->draft.message;
    fputs(",verdict", stream);
    for (size_t i = 0; i < message->field_count; i++)
        fprintf(stream, ",%s", message->fields[i].key);
    fputc('\n', stream);
    for (size_t c = 0; c < analysis->count; c++) {
        const struct bits *frame = &analysis->frames[c].frame;
        struct reading reading;
        enum verdict verdict =
            frame->count ? message_read(message, frame, &reading) : REJECT_LENGTH;
        print_label(stream, analysis, c);
        fprintf(stream, ",%s", verdict_name(verdict));
        for (size_t i = 0; i < message->field_count; i++) {
            char text[VALUE_TEXT_BYTES];
            value_format(
                verdict == VERDICT_ACCEPTED ? reading_find(&reading, message->fields[i].key) : NULL,
                text);
            fprintf(stream, ",%s", text);
        }
        fputc('\n', stream);
    }
}

void report_table(FILE *stream, const struct analysis *analysis, enum table_depth depth)
{
    print_headings(stream, analysis);
    if (depth == DEPTH_VALUES)
        print_values(stream, analysis);
    else
        print_bits(stream, analysis, depth == DEPTH_PACKAGE);
}
