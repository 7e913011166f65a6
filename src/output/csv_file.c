/* The file is opened for each batch, so it can be moved away at any time. While it stays, its own
 * first line decides the columns. */
#include "base/clock.h"
#include "base/csv.h"
#include "file_writers.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define HEADER_BYTES 16384

void csv_file_print_cell(FILE *stream, const json_t *value)
{
    if (json_is_number(value))
        fprintf(stream, "%.15g", json_number_value(value));
    else if (json_is_string(value))
        csv_write_text(stream, json_string_value(value));
    /* A station's `heard` holds keys, which have no spaces. A leading dash would be a formula. */
    for (size_t i = 0; i < json_array_size(value); i++) {
        const char *key = json_string_value(json_array_get(value, i));
        fprintf(stream, "%s%s", i > 0 ? " " : key[0] == '-' ? "'" : "", key);
    }
}

static json_t *wanted_columns(const struct output_settings *settings, json_t *state)
{
    json_t *columns = json_pack("[s]", "time");
    for (size_t i = 0; i < settings->column_count; i++)
        if (strcmp(settings->columns[i], "time") != 0)
            json_array_append_new(columns, json_string(settings->columns[i]));
    void *at = settings->column_count > 0 ? NULL : json_object_iter(state);
    for (; at; at = json_object_iter_next(state, at))
        json_array_append_new(columns, json_string(json_object_iter_key(at)));
    return columns;
}

/* A spreadsheet may have saved it with a byte-order mark, quotes or CRLF. */
static json_t *read_columns(int fd)
{
    char header[HEADER_BYTES] = "";
    json_t *columns = json_array();
    if (pread(fd, header, sizeof header - 1, 0) <= 0)
        return columns;
    char *rest = header + (strncmp(header, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
    rest[strcspn(rest, "\r\n")] = '\0';
    for (char *name; (name = strsep(&rest, ","));) {
        name += name[0] == '"';
        json_array_append_new(columns, json_stringn_nocheck(name, strcspn(name, "\"")));
    }
    return columns;
}

static void print_row(FILE *stream, const json_t *columns, const struct dated_state *dated)
{
    char time[TIME_TEXT_BYTES];
    time_format(dated->time_ms / 1000 * 1000, time);
    fputs(time, stream);
    for (size_t i = 1; i < json_array_size(columns); i++) {
        fputc(',', stream);
        csv_file_print_cell(
            stream, json_object_get(dated->state, json_string_value(json_array_get(columns, i))));
    }
    fputc('\n', stream);
}

/* Prints the header for a new file. NULL if an old one is laid out otherwise. */
static json_t *settle_columns(FILE *stream, const struct output_settings *settings, json_t *state,
                              int fd, bool is_new)
{
    json_t *wanted = wanted_columns(settings, state);
    size_t count = json_array_size(wanted);
    for (size_t i = 0; is_new && i < count; i++) {
        csv_file_print_cell(stream, json_array_get(wanted, i));
        fputc(i + 1 < count ? ',' : '\n', stream);
    }
    if (is_new)
        return wanted;
    json_t *found = read_columns(fd);
    bool fits = settings->column_count > 0
                    ? json_equal(found, wanted)
                    : json_equal(json_array_get(found, 0), json_array_get(wanted, 0));
    json_decref(wanted);
    if (fits)
        return found;
    json_decref(found);
    return NULL;
}

static bool print_lines(FILE *stream, const struct output_settings *settings,
                        const struct dated_state *states, size_t count, int fd, off_t size)
{
    /* A power cut may have left half a line. */
    char last = '\n';
    if (size > 0 && pread(fd, &last, 1, size - 1) == 1 && last != '\n')
        fputc('\n', stream);
    if (settings->format == CSV_ARDUINO_WEATHER_OS) {
        for (size_t i = 0; i < count; i++)
            weather_os_print_line(stream, states[i].state, settings->indoor);
        return true;
    }
    json_t *columns = settle_columns(stream, settings, states[count - 1].state, fd, size == 0);
    for (size_t i = 0; columns && i < count; i++)
        print_row(stream, columns, &states[i]);
    json_decref(columns);
    return columns != NULL;
}

static bool write_whole(int fd, const char *text, size_t length, off_t size)
{
    while (length > 0) {
        ssize_t written = write(fd, text, length);
        if (written < 0 && errno != EINTR) {
            int cause = errno;
            if (ftruncate(fd, size) == 0 || errno == EINVAL)
                errno = cause;
            return false;
        }
        text += MAX_OF(written, 0);
        length -= (size_t)MAX_OF(written, 0);
    }
    return true;
}

bool csv_file_append(const struct output_settings *settings, const struct dated_state *states,
                     size_t count, struct error *err)
{
    char *text = NULL;
    size_t length = 0;
    struct stat status;
    int fd = open(settings->path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0666);
    FILE *stream = fd >= 0 && fstat(fd, &status) == 0 ? open_memstream(&text, &length) : NULL;
    bool fits = !stream || print_lines(stream, settings, states, count, fd, status.st_size);
    bool is_written =
        stream && fclose(stream) == 0 && fits && write_whole(fd, text, length, status.st_size);
    if (!fits)
        error_set(err, "%s has other columns, and is left as it is; move it away", settings->path);
    else if (!is_written)
        error_set(err, "cannot write %s: %s", settings->path, strerror(errno));
    free(text);
    if (fd >= 0)
        close(fd);
    return is_written;
}
