#include "analyze/known_values.h"

#include "base/text.h"
#include "base/unicode.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define CELLS_MOST 256
#define EXPONENT_MOST 12
#define TITLE_LINES_MOST 50

struct record {
    char *cells[CELLS_MOST];
    size_t count;
};

static char *trimmed(char *text)
{
    text += strspn(text, " \t");
    for (size_t n = strlen(text); n && (text[n - 1] == ' ' || text[n - 1] == '\t'); n--)
        text[n - 1] = '\0';
    return text;
}

/* Splits the next record in place, and returns what follows it. */
static char *split_record(char *text, char separator, struct record *record, unsigned *line)
{
    record->count = 0;
    for (char end = separator; end == separator;) {
        char *cell = text, *to = text;
        text += strspn(text, " ");
        bool is_quoted = *text == '"';
        for (text += is_quoted;
             *text && (is_quoted || (*text != separator && *text != '\r' && *text != '\n'));
             text++) {
            *line += *text == '\n';
            if (is_quoted && *text == '"' && text[1] != '"')
                is_quoted = false;
            else
                *to++ = *(text += is_quoted && *text == '"');
        }
        end = *text;
        text += end == '\r' && text[1] == '\n' ? 2 : end != '\0';
        *to = '\0';
        if (record->count < CELLS_MOST)
            record->cells[record->count++] = trimmed(cell);
    }
    ++*line;
    return text;
}

/* "Temperature (°F)" becomes "temperature_f". */
static void plain_heading(const char *heading, char plain[VALUE_KEY_BYTES])
{
    size_t length = 0;
    for (const char *c = heading; *c && length + 1 < VALUE_KEY_BYTES; c++) {
        if (!(*c & 0x80) && isalnum((unsigned char)*c))
            plain[length++] = (char)tolower((unsigned char)*c);
        else if (length && plain[length - 1] != '_')
            plain[length++] = '_';
    }
    plain[length - (length && plain[length - 1] == '_')] = '\0';
}

static size_t find_file_column(const struct record *record)
{
    for (size_t i = 0; i < record->count; i++) {
        char plain[VALUE_KEY_BYTES];
        plain_heading(record->cells[i], plain);
        if (strcmp(plain, "file") == 0 || strcmp(plain, "filename") == 0 ||
            strcmp(plain, "file_name") == 0)
            return i;
    }
    return CELLS_MOST;
}

static void name_column(const char *heading, struct known_column *column)
{
    static const struct {
        const char *theirs, *ours;
    } whole[] = {{"temp", "temperature_c"},    {"temperature", "temperature_c"},
                 {"temp_c", "temperature_c"},  {"temp_f", "temperature_f"},
                 {"hum", "humidity"},          {"rh", "humidity"},
                 {"humidity_rh", "humidity"},  {"humidity_pct", "humidity"},
                 {"pressure", "pressure_hpa"}, {"rain", "rain_mm"}};
    static const struct {
        const char *theirs, *ours;
        enum source_unit unit;
    } endings[] = {{"_c", "_C"},
                   {"_f", "_C", UNIT_FAHRENHEIT},
                   {"_km_h", "_m_s", UNIT_KM_H},
                   {"_mi_h", "_m_s", UNIT_MI_H},
                   {"_mph", "_m_s", UNIT_MI_H},
                   {"_in_h", "_mm_h", UNIT_INCH},
                   {"_in", "_mm", UNIT_INCH},
                   {"_hpa", "_hPa"},
                   {"_kpa", "_kPa"},
                   {"_mv", "_mV"},
                   {"_v", "_V"},
                   {"_a", "_A"},
                   {"_w", "_W"},
                   {"_kwh", "_kWh"}};
    *column = (struct known_column){.resolution = 1};
    text_copy(column->heading, sizeof column->heading, heading);
    plain_heading(heading, column->key);
    for (size_t i = 0; i < COUNT_OF(whole); i++)
        if (strcmp(column->key, whole[i].theirs) == 0)
            text_copy(column->key, sizeof column->key, whole[i].ours);
    for (size_t i = 0, length = strlen(column->key); i < COUNT_OF(endings); i++) {
        size_t stem = length - MIN_OF(length, strlen(endings[i].theirs));
        if (stem && strcmp(column->key + stem, endings[i].theirs) == 0) {
            text_copy(column->key + stem, sizeof column->key - stem, endings[i].ours);
            column->unit = endings[i].unit;
            break;
        }
    }
}

/* NAN unless the text is a number with at most a unit after it. */
static double parse_number(const char *text, int *decimals)
{
    static const char minus_sign[] = "\xe2\x88\x92";
    char digits[32] = "";
    size_t length = 0;
    bool is_typeset = strncmp(text, minus_sign, strlen(minus_sign)) == 0;
    double sign = is_typeset || *text == '-' ? -1 : 1;
    text += is_typeset ? strlen(minus_sign) : *text == '-' || *text == '+';
    for (; *text && strchr("0123456789.,", *text) && length + 1 < sizeof digits; text++)
        digits[length++] = (char)(*text == ',' ? '.' : *text);
    char *end;
    double number = strtod(digits, &end);
    const char *point = strchr(digits, '.');
    *decimals = 0;
    for (int i = 1; point && point[i]; i++)
        *decimals = point[i] != '0' ? i : *decimals;
    if (end == digits || *end)
        return NAN;
    if (tolower((unsigned char)*text) == 'e' && strpbrk(text, "0123456789")) {
        long exponent = strtol(text + 1, &end, 10);
        if (exponent < -EXPONENT_MOST || exponent > EXPONENT_MOST)
            return NAN;
        number *= pow(10, (double)exponent);
        *decimals = MAX_OF(*decimals - (int)exponent, 0);
        text = end;
    }
    return strpbrk(text, "0123456789") ? NAN : sign * number;
}

double known_number(const struct known_row *row, size_t column)
{
    int decimals;
    return row && row->cells[column] ? parse_number(row->cells[column], &decimals) : NAN;
}

static void survey_column(struct known_values *values, size_t index)
{
    static const char *const remarks[] = {"time",     "date",  "model",     "repeats", "snr_db",
                                          "offset_s", "input", "last_seen", "note",    "notes"};
    struct known_column *column = &values->columns[index];
    size_t numbers = 0, texts = 0;
    for (size_t i = 0; i < values->row_count; i++) {
        int decimals = 0;
        const char *cell = values->rows[i].cells[index];
        bool is_number = cell && !isnan(parse_number(cell, &decimals));
        numbers += is_number;
        texts += cell && !is_number;
        if (is_number)
            column->resolution = fmin(column->resolution, pow(10, -MIN_OF(decimals, 6)));
    }
    column->is_numeric = numbers > texts && isalpha((unsigned char)column->key[0]);
    for (size_t i = 0; i < COUNT_OF(remarks); i++)
        column->is_numeric &= strcmp(column->key, remarks[i]) != 0;
    /* One quantity in two units is one field. */
    for (size_t i = 0; i < index; i++)
        column->is_numeric &=
            !values->columns[i].is_numeric || strcmp(values->columns[i].key, column->key) != 0;
}

struct table {
    const char *name;
    char separator;
    size_t file_cell, cell_count, cells[KNOWN_COLUMNS];
    unsigned line;
};

/* Tries each separator on a copy of each line. Returns the line of headings, or NULL. */
static char *find_headings(char *text, struct table *table)
{
    for (table->line = 1; *text && table->line <= TITLE_LINES_MOST; table->line++) {
        size_t length = strcspn(text, "\r\n"), most = 0;
        for (const char *separator = "\t;,"; *separator; separator++) {
            char copy[4096];
            struct record record;
            text_copy(copy, MIN_OF(sizeof copy, length + 1), text);
            split_record(copy, *separator, &record, &(unsigned){0});
            if (find_file_column(&record) < CELLS_MOST && record.count > MAX_OF(most, 1)) {
                most = record.count;
                table->separator = *separator;
            }
        }
        if (most)
            return text;
        text +=
            length + (text[length] == '\r' && text[length + 1] == '\n' ? 2 : text[length] != '\0');
    }
    return NULL;
}

static bool read_headings(const struct record *record, struct table *table,
                          struct known_values *values, struct error *err)
{
    table->file_cell = find_file_column(record);
    table->cell_count = record->count;
    for (size_t i = 0; i < record->count; i++) {
        if (i == table->file_cell || !*record->cells[i])
            continue;
        if (values->column_count == KNOWN_COLUMNS)
            return error_set(err, "%s has more than %d columns of values", table->name,
                             KNOWN_COLUMNS);
        table->cells[values->column_count] = i;
        name_column(record->cells[i], &values->columns[values->column_count++]);
    }
    return true;
}

static bool read_row(const struct record *record, const struct table *table, unsigned line,
                     struct known_values *values, struct error *err)
{
    if (table->file_cell >= record->count || !*record->cells[table->file_cell])
        return true;
    if (values->row_count == KNOWN_ROWS)
        return error_set(err, "%s has more than %d rows", table->name, KNOWN_ROWS);
    for (size_t i = table->cell_count; i < record->count && table->separator == ','; i++)
        if (isdigit((unsigned char)*record->cells[i]))
            return error_set(
                err,
                "%s:%u: the row has more cells than there are headings; with decimal commas, "
                "put numbers in quotes or separate cells with semicolons",
                table->name, line);
    struct known_row *row = &values->rows[values->row_count++];
    *row = (struct known_row){record->cells[table->file_cell], .line = line};
    for (size_t i = 0; i < values->column_count; i++)
        if (table->cells[i] < record->count && *record->cells[table->cells[i]])
            row->cells[i] = record->cells[table->cells[i]];
    return true;
}

static bool read_table(const char *name, struct known_values *values, struct error *err)
{
    struct table table = {name};
    struct record record;
    char *text = find_headings(values->text, &table);
    if (!text)
        return error_set(err,
                         "%s has no row of headings with a `file` column and a column of values, "
                         "as in: file,temperature_C,humidity",
                         name);
    text = split_record(text, table.separator, &record, &table.line);
    if (!read_headings(&record, &table, values, err))
        return false;
    while (*text) {
        unsigned line = table.line;
        text = split_record(text, table.separator, &record, &table.line);
        if (!read_row(&record, &table, line, values, err))
            return false;
    }
    for (size_t i = 0; i < values->column_count; i++)
        survey_column(values, i);
    return values->row_count > 0 || error_set(err, "%s has headings but no rows", name);
}

static bool read_bytes(const char *name, const void *bytes, size_t size,
                       struct known_values *values, struct error *err)
{
    values->text = unicode_to_utf8(bytes, &size);
    if (!values->text && errno == ENOMEM)
        return error_set(err, "out of memory");
    if (!values->text || strlen(values->text) != size)
        return error_set(err, "%s is not text; save the spreadsheet as CSV", name);
    values->rows = calloc(MIN_OF(size / 2 + 1, KNOWN_ROWS), sizeof *values->rows);
    return values->rows ? read_table(name, values, err) : error_set(err, "out of memory");
}

bool known_values_parse(const char *name, const void *bytes, size_t size,
                        struct known_values *values, struct error *err)
{
    *values = (struct known_values){0};
    if (size > KNOWN_FILE_BYTES)
        return error_set(err, "%s is larger than %d KiB", name, KNOWN_FILE_BYTES / 1024);
    bool is_read = read_bytes(name, bytes, size, values, err);
    if (!is_read)
        known_values_free(values);
    return is_read;
}

void known_values_free(struct known_values *values)
{
    free(values->rows);
    free(values->text);
    *values = (struct known_values){0};
}

static const char *last_part(const char *path)
{
    for (const char *c = path; *c; c++)
        path = *c == '/' || *c == '\\' ? c + 1 : path;
    return path;
}

/* 0 if the name is not the path's, and the more the surer. */
static int likeness(const char *name, const char *path)
{
    size_t length = strlen(name), path_length = strlen(path);
    if (length <= path_length && strcmp(path + path_length - length, name) == 0 &&
        (length == path_length || path[path_length - length - 1] == '/'))
        return 3;
    name = last_part(name);
    path = last_part(path);
    length = strlen(name);
    if (length == 0 || strncasecmp(name, path, length) != 0)
        return 0;
    return !path[length] ? 2 : path[length] == '.' || path[length] == '_';
}

const struct known_row *known_values_find(const struct known_values *values, const char *path)
{
    const struct known_row *best = NULL;
    int most = 0;
    for (size_t i = 0; i < values->row_count; i++) {
        int alike = likeness(values->rows[i].file, path);
        if (alike > most) {
            most = alike;
            best = &values->rows[i];
        }
    }
    return best;
}
