#include "app/line_printer.h"

#include "base/json.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define CELL_BYTES 4096
#define MOST_COLUMNS 1000

const char *const print_format_names[] = {"json", "csv", "table", NULL};

static void append_scalar(char text[CELL_BYTES], const json_t *value)
{
    if (json_is_string(value)) {
        text_append(text, CELL_BYTES, "%s", json_string_value(value));
    } else if (value && !json_is_null(value)) {
        char *dumped = json_dumps(value, JSON_LINE | JSON_ENCODE_ANY);
        text_append(text, CELL_BYTES, "%s", dumped ? dumped : "");
        free(dumped);
    }
}

static void format_cell(char text[CELL_BYTES], const json_t *value)
{
    text[0] = '\0';
    if (!json_is_array(value))
        append_scalar(text, value);
    for (size_t i = 0; i < json_array_size(value); i++) {
        text_append(text, CELL_BYTES, "%s", i ? "; " : "");
        append_scalar(text, json_array_get(value, i));
    }
}

/* Text from the air must not steer a terminal. */
static void print_padded(FILE *stream, const char *text, int width)
{
    for (; *text; text++, width--)
        fputc((unsigned char)*text < ' ' || *text == 0x7f ? ' ' : *text, stream);
    fprintf(stream, "%*s", MAX_OF(width, 0), "");
}

static const struct {
    const char *key, *title;
    int width;
} table_columns[] = {
    {"offset_s", "seconds", 9}, {"model", "model", 24},    {"id", "id", 9},
    {"channel", "ch", 3},       {"repeats", "repeats", 7}, {"snr_db", "SNR dB", 6},
};

static bool has_own_place(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(table_columns); i++)
        if (strcmp(key, table_columns[i].key) == 0)
            return true;
    return strcmp(key, "file") == 0;
}

static void print_table_heading(struct line_printer *printer, const char *file)
{
    char shortened[sizeof printer->file];
    text_copy(shortened, sizeof shortened, file ? file : "");
    if (printer->count && strcmp(shortened, printer->file) == 0)
        return;
    memcpy(printer->file, shortened, sizeof shortened);
    if (file) {
        fputs(printer->count ? "\n" : "", printer->stream);
        print_padded(printer->stream, file, 0);
        fputc('\n', printer->stream);
    }
    for (size_t i = 0; i < COUNT_OF(table_columns); i++)
        fprintf(printer->stream, "%-*s ", table_columns[i].width, table_columns[i].title);
    fputs(" values\n", printer->stream);
}

static void print_table_row(struct line_printer *printer, json_t *line)
{
    print_table_heading(printer, json_string_value(json_object_get(line, "file")));
    const json_t *headline = json_object_get(line, "headline");
    char cell[CELL_BYTES];
    for (size_t i = 0; i < COUNT_OF(table_columns); i++) {
        bool is_alert_id = headline && strcmp(table_columns[i].key, "id") == 0;
        format_cell(cell, json_object_get(line, is_alert_id ? "event" : table_columns[i].key));
        print_padded(printer->stream, cell, table_columns[i].width);
        fputc(' ', printer->stream);
    }
    const char *key;
    json_t *value;
    json_object_foreach(line, key, value)
    {
        /* Of an alert's many fields, two say it all. */
        if (headline ? value != headline && strcmp(key, "header") != 0 : has_own_place(key))
            continue;
        snprintf(cell, sizeof cell, " %s=", key);
        print_padded(printer->stream, headline ? " " : cell, 0);
        format_cell(cell, value);
        print_padded(printer->stream, cell, 0);
    }
    fputc('\n', printer->stream);
}

static void print_csv_cell(FILE *stream, const char *text, bool is_number, bool is_first)
{
    bool looks_like_formula = !is_number && text[0] && strchr("=+-@\t\r", text[0]);
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    fprintf(stream, "%s%s%s", is_first ? "" : ",", quote, looks_like_formula ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quote, stream);
}

/* The heading, if `line` is NULL. */
static void print_csv_row(const struct line_printer *printer, const json_t *line)
{
    bool is_first = true;
    for (void *column = json_object_iter(printer->columns); column; is_first = false) {
        const char *key = json_object_iter_key(column);
        const json_t *value = json_object_get(line, key);
        char cell[CELL_BYTES];
        format_cell(cell, value);
        print_csv_cell(printer->stream, line ? cell : key, json_is_number(value), is_first);
        column = json_object_iter_next(printer->columns, column);
    }
    fputc('\n', printer->stream);
}

static void start_columns(struct line_printer *printer, bool has_file)
{
    static const char *const first_keys[] = {"file", "offset_s", "model", "id", "channel"};
    printer->columns = json_object();
    for (size_t i = has_file ? 0 : 1; i < COUNT_OF(first_keys); i++)
        json_object_set_new(printer->columns, first_keys[i], json_null());
}

static void hold_csv_row(struct line_printer *printer, json_t *line)
{
    if (!printer->columns) {
        start_columns(printer, json_object_get(line, "file") != NULL);
        printer->rows = tmpfile();
    }
    const char *key;
    json_t *value;
    json_object_foreach(line, key, value)
    {
        if (json_object_size(printer->columns) < MOST_COLUMNS)
            json_object_set_new(printer->columns, key, json_null());
    }
    printer->has_failed |= !printer->rows || json_dumpf(line, printer->rows, JSON_LINE) != 0;
}

void line_printer_add(struct line_printer *printer, json_t *line)
{
    if (printer->format == PRINT_CSV) {
        hold_csv_row(printer, line);
    } else if (printer->format == PRINT_TABLE) {
        print_table_row(printer, line);
    } else {
        json_dumpf(line, printer->stream, JSON_LINE);
        fputc('\n', printer->stream);
    }
    printer->count++;
}

bool line_printer_finish(struct line_printer *printer, struct error *err)
{
    if (printer->format != PRINT_CSV)
        return true;
    if (!printer->columns)
        start_columns(printer, false);
    print_csv_row(printer, NULL);
    if (printer->rows) {
        printer->has_failed |= fseek(printer->rows, 0, SEEK_SET) != 0;
        for (json_t *line; (line = json_loadf(printer->rows, JSON_DISABLE_EOF_CHECK, NULL));) {
            print_csv_row(printer, line);
            json_decref(line);
        }
        fclose(printer->rows);
    }
    json_decref(printer->columns);
    return !printer->has_failed ||
           error_set(err, "CSV needs a temporary file, and it could not be written; free some "
                          "space in /tmp, or use --format json");
}
