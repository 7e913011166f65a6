/* Gives scalars their types. */
#include "base/measure.h"
#include "base/text.h"
#include "reader_tree.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define MOST_SECRET_BYTES 4096

/* A kind of number, and how its limits are shown. */
struct measure {
    bool (*parse)(const char *text, double *value);
    const char *example;
    struct {
        const char *name;
        double factor;
    } units[5]; /* rising */
};

static const struct measure plain_number = {measure_number, "a number", {{"", 1}}};
static const struct measure duration = {
    measure_duration_ms,
    "a duration such as 30s, 5min or 2h",
    {{"ms", 1}, {"s", 1e3}, {"min", 60e3}, {"h", 3600e3}, {"d", 86400e3}},
};
static const struct measure frequency = {
    measure_frequency_hz,
    "a frequency such as 433.92M or 250k",
    {{" Hz", 1}, {"k", 1e3}, {"M", 1e6}},
};
static const struct measure data_size = {
    measure_size_bytes,
    "a size such as 500k or 100MB",
    {{" bytes", 1}, {"kB", 1 << 10}, {"MB", 1 << 20}, {"GB", 1 << 30}},
};

static struct config_node *find_scalar(struct config_node *map, const char *key)
{
    struct config_node *node = key ? config_get(map, key) : map;
    if (!node || node->kind == NODE_SCALAR)
        return node;
    config_fail(node, NULL,
                node->kind == NODE_EMPTY  ? "a value is missing"
                : node->kind == NODE_LIST ? "expected one value, not a list"
                                          : "expected one value, not keys");
    return NULL;
}

bool config_text(struct config_node *map, const char *key, const char **out)
{
    struct config_node *node = find_scalar(map, key);
    if (node)
        *out = node->text;
    return node != NULL;
}

bool config_text_copy(struct config_node *map, const char *key, char *out, size_t max_bytes)
{
    struct config_node *node = find_scalar(map, key);
    if (!node)
        return false;
    size_t length = strlen(node->text);
    if (length < 1 || length > max_bytes)
        return config_fail(node, NULL, "must be 1 to %zu bytes long", max_bytes);
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)node->text[i] < ' ' || node->text[i] == '\x7f')
            return config_fail(node, NULL, "may not hold a line break or control character");
    memcpy(out, node->text, length + 1);
    return true;
}

bool config_text_list(struct config_node *map, const char *key, const char *const **out,
                      size_t *count)
{
    struct config_node *list = key ? config_get(map, key) : map;
    size_t length = config_list_count(list);
    const char **texts = config_alloc(list, length + 1, sizeof *texts);
    if (!texts)
        return false;
    for (size_t i = 0; i < length; i++)
        if (!config_text(config_list_item(list, i), NULL, &texts[i]))
            return false;
    *out = texts;
    *count = length;
    return true;
}

bool config_path(struct config_node *map, const char *key, const char **out)
{
    struct config_node *node = find_scalar(map, key);
    if (!node)
        return false;
    if (!*node->text)
        return config_fail(node, NULL, "the path is empty");
    const char *file = node->document->path, *slash = file ? strrchr(file, '/') : NULL;
    if (!slash || !node->line || node->text[0] == '/' || strcmp(node->text, "-") == 0) {
        *out = node->text;
        return true;
    }
    int folder_length = (int)(slash + 1 - file);
    size_t size = (size_t)folder_length + strlen(node->text) + 1;
    char *path = config_alloc(node, size, 1);
    if (!path)
        return false;
    snprintf(path, size, "%.*s%s", folder_length, file, node->text);
    *out = path;
    return true;
}

static bool read_secret_file(struct config_node *node, const char *path, const char **out)
{
    char *line = config_alloc(node, MOST_SECRET_BYTES + 2, 1);
    FILE *file = line ? fopen(path, "rbe") : NULL;
    if (!file)
        return config_fail(node, NULL, "cannot open %s: %s", path, strerror(errno));
    size_t size = fread(line, 1, MOST_SECRET_BYTES + 1, file);
    int problem = ferror(file) ? errno : 0;
    fclose(file);
    if (problem)
        return config_fail(node, NULL, "cannot read %s: %s", path, strerror(problem));
    if (memchr(line, '\0', size))
        return config_fail(node, NULL, "%s is not UTF-8 text; save it as that", path);
    if (strncmp(line, "\xef\xbb\xbf", 3) == 0)
        line += 3;
    size_t length = strcspn(line, "\r\n");
    if (length < 1 || length > MOST_SECRET_BYTES - 3)
        return config_fail(node, NULL, "the first line of %s is empty or too long", path);
    line[length] = '\0';
    *out = line;
    return true;
}

bool config_secret(struct config_node *map, const char *key, const char **out)
{
    char file_key[64];
    const char *path;
    snprintf(file_key, sizeof file_key, "%s_file", key);
    bool has_text = config_text(map, key, out);
    if (!config_path(map, file_key, &path))
        return has_text;
    if (has_text)
        return config_fail(map, file_key, "give either this or %s, not both", key);
    return read_secret_file(config_get(map, file_key), path, out);
}

bool config_bool(struct config_node *map, const char *key, bool *out)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    struct config_node *node = find_scalar(map, key);
    if (!node)
        return false;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(node->text, words[i]) == 0) {
            *out = i % 2;
            return true;
        }
    return config_fail(node, NULL, "expected true or false, not '%.60s'", node->text);
}

bool config_int64(struct config_node *map, const char *key, int64_t min, int64_t max, int64_t *out)
{
    struct config_node *node = find_scalar(map, key);
    int64_t value;
    if (!node)
        return false;
    if (!measure_integer(node->text, &value) || value < min || value > max)
        return config_fail(node, NULL,
                           "expected a whole number from %" PRId64 " to %" PRId64 ", not '%.60s'",
                           min, max, node->text);
    *out = value;
    return true;
}

bool config_int(struct config_node *map, const char *key, int min, int max, int *out)
{
    int64_t value = 0;
    if (!config_int64(map, key, min, max, &value))
        return false;
    *out = (int)value;
    return true;
}

static void append_measure(char *text, size_t size, const struct measure *measure, double value)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(measure->units) && measure->units[i + 1].name &&
           value >= measure->units[i + 1].factor)
        i++;
    text_append(text, size, "%.9g%s", value / measure->units[i].factor, measure->units[i].name);
}

static bool read_measure(struct config_node *map, const char *key, const struct measure *measure,
                         double min, double max, double *out)
{
    struct config_node *node = find_scalar(map, key);
    double value, bare;
    if (!node)
        return false;
    if (!measure->parse(node->text, &value))
        return config_fail(node, NULL, "expected %s, not '%.60s'", measure->example, node->text);
    if (value >= min && value <= max) {
        *out = value;
        return true;
    }
    char range[160] = "";
    append_measure(range, sizeof range, measure, min);
    text_append(range, sizeof range, " to ");
    append_measure(range, sizeof range, measure, max);
    if (measure == &frequency && measure_number(node->text, &bare) && bare < min) {
        bool fits_mega = bare * 1e6 >= min && bare * 1e6 <= max;
        if (fits_mega || (bare * 1e3 >= min && bare * 1e3 <= max))
            text_append(range, sizeof range, "; did you mean %.9g%s?", bare, fits_mega ? "M" : "k");
    }
    return config_fail(node, NULL, "%.60s is outside the range %s", node->text, range);
}

static bool read_whole_measure(struct config_node *map, const char *key,
                               const struct measure *measure, int64_t min, int64_t max,
                               int64_t *out)
{
    double value;
    /* The largest int64_t is rounded up as a double, and would not convert back. */
    if (!read_measure(map, key, measure, (double)min, fmin((double)max, 9e18), &value))
        return false;
    *out = llround(value);
    return true;
}

bool config_number(struct config_node *map, const char *key, double min, double max, double *out)
{
    return read_measure(map, key, &plain_number, min, max, out);
}

bool config_duration_ms(struct config_node *map, const char *key, int64_t min_ms, int64_t max_ms,
                        int64_t *out_ms)
{
    return read_whole_measure(map, key, &duration, min_ms, max_ms, out_ms);
}

bool config_frequency_hz(struct config_node *map, const char *key, double min_hz, double max_hz,
                         double *out_hz)
{
    return read_measure(map, key, &frequency, min_hz, max_hz, out_hz);
}

bool config_size_bytes(struct config_node *map, const char *key, int64_t min_bytes,
                       int64_t max_bytes, int64_t *out_bytes)
{
    return read_whole_measure(map, key, &data_size, min_bytes, max_bytes, out_bytes);
}

bool config_choice(struct config_node *map, const char *key, const char *const *names, int *out)
{
    struct config_node *node = find_scalar(map, key);
    if (!node)
        return false;
    char choices[300] = "";
    size_t count = 0;
    for (; names[count]; count++) {
        if (strcasecmp(node->text, names[count]) == 0) {
            *out = (int)count;
            return true;
        }
        text_append(choices, sizeof choices, "%s%s", count ? ", " : "", names[count]);
    }
    const char *nearest = text_nearest(node->text, names, count);
    if (nearest)
        text_append(choices, sizeof choices, "; did you mean '%s'?", nearest);
    return config_fail(node, NULL, "'%.60s' is not one of %s", node->text, choices);
}

bool config_is_word(struct config_node *map, const char *key, const char *word)
{
    struct config_node *node = !key ? map : config_is_map(map) ? config_get(map, key) : NULL;
    return node && config_is_scalar(node) && strcasecmp(node->text, word) == 0;
}
