/* SigMF: JSON metadata beside raw samples, as two files or in one tar archive. */
#include "base/clock.h"
#include "base/text.h"
#include "recording.h"
#include "sample_file.h"
#include "text_lines.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define META_SUFFIX ".sigmf-meta"
#define DATA_SUFFIX ".sigmf-data"
#define SUFFIX_LENGTH (sizeof META_SUFFIX - 1)
#define MOST_META_BYTES (4 << 20)
#define MOST_HEADER_BYTES (1LL << 40)
#define TAR_BLOCK_BYTES 512

struct span {
    int64_t start, size;
};

static bool ends_in(const char *name, const char *suffix)
{
    size_t length = strlen(name);
    return length >= SUFFIX_LENGTH && strcasecmp(name + length - SUFFIX_LENGTH, suffix) == 0;
}

/* Makes the source stand for another file of the recording. */
static bool switch_file(struct byte_source *source, const char *path, struct input_error *err)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    bool is_open = descriptor >= 0 && dup3(descriptor, source->descriptor, O_CLOEXEC) >= 0;
    if (!is_open)
        input_fail(err, input_cause_of_errno(errno), "its other half, %s: %s", path,
                   strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return is_open && byte_source_seek(source, 0, err);
}

static bool switch_to_sibling(struct recording *recording, const char *suffix, const char *name,
                              struct input_error *err)
{
    const char *own = recording->path, *slash = strrchr(own, '/');
    char path[PATH_MAX] = "";
    if (name && !strchr(name, '/'))
        text_append(path, sizeof path, "%.*s%s", slash ? (int)(slash + 1 - own) : 0, own, name);
    else if (name)
        return input_fail(err, CAUSE_BAD_DATA, "core:dataset must name a file in the same folder");
    else
        text_append(path, sizeof path, "%.*s%s", (int)(strlen(own) - SUFFIX_LENGTH), own, suffix);
    return switch_file(&recording->source, path, err);
}

/* Octal text, or for large files a binary number behind a set top bit. */
static int64_t tar_member_size(const uint8_t field[12])
{
    int64_t size = 0;
    if (field[0] & 0x80) {
        for (size_t i = 5; i < 12; i++)
            size = size << 8 | field[i];
        return size;
    }
    for (size_t i = 0; i < 12; i++)
        if (field[i] >= '0' && field[i] <= '7')
            size = size * 8 + (field[i] - '0');
    return size;
}

static bool find_in_archive(const struct byte_source *source, struct span *meta, struct span *data,
                            struct input_error *err)
{
    uint8_t header[TAR_BLOCK_BYTES];
    int64_t at = 0;
    while (pread(source->descriptor, header, sizeof header, at) == sizeof header && header[0]) {
        struct span member = {at + TAR_BLOCK_BYTES, tar_member_size(header + 124)};
        char name[101] = "";
        memcpy(name, header, 100);
        bool is_finder_note = strstr(name, "/._") || strncmp(name, "._", 2) == 0; /* from macOS */
        bool is_file = (header[156] == '0' || header[156] == 0) && !is_finder_note;
        bool is_meta = ends_in(name, META_SUFFIX);
        bool is_wanted = is_file && (is_meta || ends_in(name, DATA_SUFFIX));
        struct span *found = is_meta ? meta : data;
        if (is_wanted && found->start)
            return input_fail(err, CAUSE_BAD_DATA,
                              "the archive holds several recordings; unpack it with tar, and name "
                              "the " META_SUFFIX " files");
        if (is_wanted)
            *found = member;
        at = member.start + (member.size + TAR_BLOCK_BYTES - 1) / TAR_BLOCK_BYTES * TAR_BLOCK_BYTES;
    }
    if (!meta->start || !data->start)
        return input_fail(err, CAUSE_BAD_DATA, "it is no tar archive with a %s file in it",
                          meta->start ? DATA_SUFFIX : META_SUFFIX);
    return true;
}

static json_t *load_meta(struct byte_source *source, struct span span, struct input_error *err)
{
    if (span.size > MOST_META_BYTES) {
        input_fail(err, CAUSE_BAD_DATA, "its metadata is over %d MB", MOST_META_BYTES >> 20);
        return NULL;
    }
    char *text = input_allocate((size_t)span.size + 1, err);
    if (!text)
        return NULL;
    ssize_t size = pread(source->descriptor, text, (size_t)span.size, span.start);
    size_t mark = strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    json_error_t problem;
    json_t *meta = json_loadb(text + mark, size > 0 ? (size_t)size - mark : 0, 0, &problem);
    if (!meta)
        input_fail(err, CAUSE_BAD_DATA, "its metadata is not JSON in UTF-8: line %d: %s",
                   problem.line, problem.text);
    free(text);
    return meta;
}

/* Such as cu8, ci16_le or cf32_be. */
static bool read_datatype(const char *text, struct number_encoding *encoding)
{
    static const struct {
        const char *name;
        struct number_encoding encoding;
    } types[] = {
        {"cu8", {NUMBER_UNSIGNED, 1}},  {"ci8", {NUMBER_SIGNED, 1}},
        {"cu16", {NUMBER_UNSIGNED, 2}}, {"ci16", {NUMBER_SIGNED, 2}},
        {"cu32", {NUMBER_UNSIGNED, 4}}, {"ci32", {NUMBER_SIGNED, 4}},
        {"cf32", {NUMBER_FLOAT, 4}},    {"cf64", {NUMBER_FLOAT, 8}},
    };
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        const char *order = text_after(text, types[i].name);
        if (!order)
            continue;
        *encoding = types[i].encoding;
        encoding->is_big_endian = strcasecmp(order, "_be") == 0;
        return encoding->is_big_endian || !*order || strcasecmp(order, "_le") == 0;
    }
    return false;
}

static int64_t count_in(const json_t *object, const char *key, int64_t most)
{
    double number = json_number_value(json_object_get(object, key));
    return (int64_t)CLAMP(number, 0, (double)most);
}

static bool read_global(const struct recording *recording, const json_t *global,
                        struct sample_layout *layout, struct input_error *err)
{
    const char *datatype = json_string_value(json_object_get(global, "core:datatype"));
    if (!datatype)
        return input_fail(err, CAUSE_BAD_DATA, "its metadata has no core:datatype");
    if (!read_datatype(datatype, &layout->encoding))
        return input_fail(err, CAUSE_BAD_DATA,
                          "core:datatype is \"%.20s\"; it must be complex, such as cu8, ci16_le or "
                          "cf32_le",
                          datatype);
    if (count_in(global, "core:num_channels", INT_MAX) > 1)
        return input_fail(err, CAUSE_BAD_DATA, "it has several channels; only one can be read");
    double stated_hz = json_number_value(json_object_get(global, "core:sample_rate"));
    layout->rate_hz = recording->rate_hz ? recording->rate_hz
                      : stated_hz > 0    ? stated_hz
                                         : recording->named_rate_hz;
    if (!layout->rate_hz)
        return input_fail(err, CAUSE_BAD_DATA,
                          "its metadata has no core:sample_rate; give the sample rate");
    return true;
}

static void read_capture(const struct recording *recording, const json_t *capture,
                         struct sample_segment *segment)
{
    double stated_hz = (double)count_in(capture, "core:frequency", (int64_t)1e12);
    segment->first_sample = count_in(capture, "core:sample_start", INT64_MAX / 2);
    segment->header_bytes = count_in(capture, "core:header_bytes", MOST_HEADER_BYTES);
    segment->frequency_hz = recording->frequency_hz ? recording->frequency_hz
                            : stated_hz > 0         ? stated_hz
                                                    : recording->named_frequency_hz;
    const char *time = json_string_value(json_object_get(capture, "core:datetime"));
    if (!time || !time_parse(time, &segment->time_ms))
        segment->time_ms = 0;
}

/* `data` starts at 0 where the samples are in a file of their own. */
static struct input *open_data(struct recording *recording, const json_t *meta, struct span data,
                               struct input_error *err)
{
    const json_t *global = json_object_get(meta, "global");
    const json_t *captures = json_object_get(meta, "captures");
    struct byte_source *source = &recording->source;
    struct sample_layout layout = {.segment_count = MAX_OF(json_array_size(captures), 1)};
    if (!read_global(recording, global, &layout, err))
        return NULL;
    const char *dataset = json_string_value(json_object_get(global, "core:dataset"));
    if (data.start ? !byte_source_seek(source, data.start, err)
                   : !switch_to_sibling(recording, DATA_SUFFIX, dataset, err))
        return NULL;
    layout.end_position = (data.start ? data.start + data.size : source->size_bytes) -
                          count_in(global, "core:trailing_bytes", MOST_HEADER_BYTES);
    struct sample_segment *segments = input_allocate(layout.segment_count * sizeof *segments, err);
    if (!segments)
        return NULL;
    for (size_t i = 0; i < layout.segment_count; i++)
        read_capture(recording, json_array_get(captures, i), &segments[i]);
    layout.segments = segments;
    struct input *reader = sample_file_open(source, &layout, err);
    free(segments);
    return reader;
}

struct input *sigmf_open(struct recording *recording, struct input_error *err)
{
    struct span meta_span = {0}, data_span = {0};
    bool is_data = ends_in(recording->path, DATA_SUFFIX);
    if (is_data && !switch_to_sibling(recording, META_SUFFIX, NULL, err))
        return NULL;
    if (is_data || ends_in(recording->path, META_SUFFIX))
        meta_span.size = MAX_OF(recording->source.size_bytes, 0);
    else if (!find_in_archive(&recording->source, &meta_span, &data_span, err))
        return NULL;
    json_t *meta = load_meta(&recording->source, meta_span, err);
    struct input *reader = meta ? open_data(recording, meta, data_span, err) : NULL;
    json_decref(meta);
    return reader;
}
