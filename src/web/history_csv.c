#include "history_csv.h"

#include "base/common.h"
#include "base/csv.h"
#include "base/json.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Without it, Excel reads a name with an accent as Latin-1. */
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static const struct {
    const char *member, *suffix;
} parts[] = {{"mean", ""}, {"min", "_min"}, {"max", "_max"}, {"sum", "_added"}};

static const char *const counts[] = {"transmissions", "missed", "held"};

static const json_t *value_in(const json_t *row, const char *key, const char *member)
{
    return json_object_get(json_object_get(json_object_get(row, "values"), key), member);
}

/* [[key, index into parts]] for each that some row has. */
static json_t *find_columns(const json_t *history)
{
    const json_t *rows = json_object_get(history, "rows");
    json_t *columns = json_array();
    size_t at;
    const json_t *field;
    json_array_foreach(json_object_get(history, "fields"), at, field)
    {
        const char *key = json_text_at(field, "key");
        for (size_t part = 0; part < COUNT_OF(parts); part++) {
            size_t row = 0;
            while (row < json_array_size(rows) &&
                   !value_in(json_array_get(rows, row), key, parts[part].member))
                row++;
            if (row < json_array_size(rows))
                json_array_append_new(columns, json_pack("[s,i]", key, (int)part));
        }
    }
    return columns;
}

/* The rest of a line after its time and name; of the heading, if `row` is NULL. */
static void write_values(FILE *stream, const json_t *columns, const json_t *row)
{
    size_t at;
    const json_t *column;
    json_array_foreach(columns, at, column)
    {
        const char *key = json_string_value(json_array_get(column, 0));
        json_int_t part = json_integer_value(json_array_get(column, 1));
        const json_t *value = value_in(row, key, parts[part].member);
        fputc(',', stream);
        if (!row)
            fprintf(stream, "%s%s", key, parts[part].suffix);
        else if (json_is_number(value))
            fprintf(stream, "%.10g", json_number_value(value));
    }
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        if (row)
            fprintf(stream, ",%.0f", json_number_at(row, counts[i]));
        else
            fprintf(stream, ",%s", counts[i]);
    }
    fputs("\r\n", stream);
}

char *history_csv_text(const json_t *history)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return NULL;
    json_t *columns = find_columns(history);
    fputs(BYTE_ORDER_MARK "time,name", stream);
    write_values(stream, columns, NULL);
    size_t at;
    const json_t *row;
    json_array_foreach(json_object_get(history, "rows"), at, row)
    {
        fprintf(stream, "%s,", json_text_at(row, "time"));
        csv_write_text(stream, json_text_at(history, "name"));
        write_values(stream, columns, row);
    }
    json_decref(columns);
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}

void history_csv_file_name(const json_t *history, char name[HISTORY_FILE_NAME_BYTES])
{
    snprintf(name, HISTORY_FILE_NAME_BYTES, "%.100s-%.10s.csv", json_text_at(history, "key"),
             json_text_at(history, "range"));
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("-.", *c))
            *c = '_';
}
