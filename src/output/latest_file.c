#include "file_writers.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

static void print_line(FILE *stream, const struct output_settings *settings, const json_t *state)
{
    static const char *const usual[] = {"temperature_C", "humidity"};
    const char *const *columns = settings->column_count > 0 ? settings->columns : usual;
    size_t count = settings->column_count > 0 ? settings->column_count : COUNT_OF(usual);
    for (size_t i = 0; i < count; i++) {
        csv_file_print_cell(stream, json_object_get(state, columns[i]));
        fputc(i + 1 < count ? ',' : '\n', stream);
    }
}

bool latest_file_write(const struct output_settings *settings, const json_t *state,
                       struct error *err)
{
    struct stat status;
    if (stat(settings->path, &status) == 0 && !S_ISREG(status.st_mode))
        return error_set(err, "cannot replace %s: it is not a plain file", settings->path);
    char draft[PATH_MAX + 8];
    snprintf(draft, sizeof draft, "%s.new", settings->path);
    /* Made afresh, since in a shared folder a link may lie in wait under that name. */
    remove(draft);
    FILE *stream = fopen(draft, "wxe");
    bool is_written = stream != NULL;
    if (stream) {
        print_line(stream, settings, state);
        is_written = fclose(stream) == 0 && rename(draft, settings->path) == 0;
    }
    if (is_written)
        return true;
    error_set(err, "cannot write %s: %s", settings->path, strerror(errno));
    remove(draft);
    return false;
}
