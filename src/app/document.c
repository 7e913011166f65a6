#include "app/document.h"

#include <assert.h>
#include <stdarg.h>
#include <string.h>

#define MOST_COLUMNS 8

/* Mail programs drop style sheets, so each element carries its own style. */
#define BODY_STYLE "font:15px/1.5 -apple-system,'Segoe UI',Roboto,sans-serif;max-width:640px"
#define CELL_STYLE "padding:5px 14px 5px 0;border-bottom:1px solid #8884;text-align:"

static void write_plain(FILE *stream, const char *text)
{
    for (; *text; text++)
        fputc((unsigned char)*text < ' ' ? ' ' : *text, stream);
}

static void write_escaped(FILE *stream, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc(*text, stream);
    }
}

static int width_of(const char *text)
{
    int characters = 0;
    for (; *text; text++)
        characters += ((unsigned char)*text & 0xC0) != 0x80; /* not a further byte of UTF-8 */
    return characters;
}

static void write_underlined(FILE *stream, const char *text, char line)
{
    write_plain(stream, text);
    fputc('\n', stream);
    for (int i = width_of(text); i > 0; i--)
        fputc(line, stream);
    fputc('\n', stream);
}

void document_begin(const struct document *document, const char *title)
{
    write_underlined(document->text, title, '=');
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"></head>\n"
          "<body style=\"" BODY_STYLE "\">\n<h1 style=\"font-size:22px\">",
          document->html);
    write_escaped(document->html, title);
    fputs("</h1>\n", document->html);
}

void document_heading(const struct document *document, const char *heading)
{
    fputc('\n', document->text);
    write_underlined(document->text, heading, '-');
    fputs("<h2 style=\"font-size:17px;margin:28px 0 6px;color:#0f766e\">", document->html);
    write_escaped(document->html, heading);
    fputs("</h2>\n", document->html);
}

void document_sentence(const struct document *document, const char *format, ...)
{
    char sentence[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(sentence, sizeof sentence, format, values);
    va_end(values);
    write_plain(document->text, sentence);
    fputc('\n', document->text);
    fputs("<p style=\"margin:6px 0\">", document->html);
    write_escaped(document->html, sentence);
    fputs("</p>\n", document->html);
}

static const char *cell_at(const json_t *rows, size_t row, size_t column)
{
    const char *text = json_string_value(json_array_get(json_array_get(rows, row), column));
    return text ? text : "";
}

static void write_plain_table(FILE *stream, const char *alignment, const json_t *rows)
{
    int widths[MOST_COLUMNS] = {0};
    assert(strlen(alignment) <= MOST_COLUMNS);
    for (size_t row = 0; row < json_array_size(rows); row++)
        for (size_t column = 0; alignment[column]; column++)
            widths[column] = MAX_OF(widths[column], width_of(cell_at(rows, row, column)));
    for (size_t row = 0; row < json_array_size(rows); row++) {
        int owed_spaces = 0; /* held back, so that no line ends in them */
        for (size_t column = 0; alignment[column]; column++) {
            const char *cell = cell_at(rows, row, column);
            int padding = widths[column] - width_of(cell);
            owed_spaces += alignment[column] == 'r' ? padding : 0;
            if (cell[0]) {
                fprintf(stream, "%*s", owed_spaces, "");
                write_plain(stream, cell);
                owed_spaces = 0;
            }
            owed_spaces += (alignment[column] == 'r' ? 0 : padding) + 2;
        }
        fputc('\n', stream);
    }
}

void document_table(const struct document *document, const char *alignment, const json_t *rows)
{
    write_plain_table(document->text, alignment, rows);
    fputs("<table style=\"border-collapse:collapse;width:100%\">\n", document->html);
    for (size_t row = 0; row < json_array_size(rows); row++) {
        const char *tag = row == 0 ? "th" : "td";
        fputs("<tr>", document->html);
        for (size_t column = 0; alignment[column]; column++) {
            fprintf(document->html, "<%s style=\"" CELL_STYLE "%s\">", tag,
                    alignment[column] == 'r' ? "right" : "left");
            write_escaped(document->html, cell_at(rows, row, column));
            fprintf(document->html, "</%s>\n", tag);
        }
        fputs("</tr>\n", document->html);
    }
    fputs("</table>\n", document->html);
}

void document_end(const struct document *document)
{
    fputs("</body></html>\n", document->html);
}
