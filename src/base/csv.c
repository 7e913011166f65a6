#include "base/csv.h"

#include <string.h>

void csv_write_text(FILE *stream, const char *text)
{
    char first = text[strspn(text, " ")];
    /* Spreadsheets in much of Europe end a cell at a semicolon. */
    const char *quote = strpbrk(text, ",;\t\"\r\n") ? "\"" : "";
    fputs(quote, stream);
    if (first && strchr("=+-@\t\r", first))
        fputc('\'', stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quote, stream);
}
