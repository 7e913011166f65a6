#include "sample_file.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_CONVERTED 32768
/* Some programs write floats on the scale of 16-bit numbers. Beyond that lies only damage. */
#define LARGEST_FLOAT 65536.0

struct sample_file {
    struct input input;
    struct byte_source *source;
    struct sample_layout layout;
    size_t next_segment;
    int64_t next_sample, bytes_to_skip;
    bool starts_segment;
    float converted[MOST_CONVERTED];
    struct sample_segment segments[];
};

static float number_at(const uint8_t *bytes, struct number_encoding encoding)
{
    assert(encoding.bytes > 0);
    uint64_t word = 0;
    for (unsigned i = 0; i < encoding.bytes; i++)
        word = word << 8 | bytes[encoding.is_big_endian ? i : encoding.bytes - 1 - i];
    if (encoding.type != NUMBER_FLOAT) {
        uint64_t half = (uint64_t)1 << (8 * encoding.bytes - 1);
        uint64_t from_lowest = encoding.type == NUMBER_SIGNED ? word ^ half : word;
        return (float)((double)from_lowest / (double)half - 1);
    }
    double wide;
    float narrow;
    uint32_t low_word = (uint32_t)word;
    memcpy(&wide, &word, sizeof wide);
    memcpy(&narrow, &low_word, sizeof narrow);
    double number = encoding.bytes == sizeof narrow ? narrow : wide;
    return fabs(number) <= LARGEST_FLOAT ? (float)number : 0;
}

/* One NaN would stay in every running mean downstream. */
static bool are_sound_floats(const uint8_t *bytes, size_t count)
{
    size_t sound = 0;
    for (size_t i = 0; i < count; i++) {
        float number;
        memcpy(&number, bytes + i * sizeof number, sizeof number);
        sound += fabsf(number) <= (float)LARGEST_FLOAT;
    }
    return sound == count;
}

/* Whether the radio path takes these IQ samples as they are, and if so as what. */
static bool is_native(struct number_encoding encoding, const uint8_t *bytes, size_t count,
                      enum sample_format *format)
{
    if (encoding.bytes == 1) {
        *format = encoding.type == NUMBER_SIGNED ? SAMPLES_CS8 : SAMPLES_CU8;
        return true;
    }
    if (encoding.is_big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        return false;
    if (encoding.type == NUMBER_SIGNED && encoding.bytes == 2) {
        *format = SAMPLES_CS16;
        return true;
    }
    return encoding.type == NUMBER_FLOAT && encoding.bytes == 4 &&
           are_sound_floats(bytes, 2 * count);
}

/* Takes up to `count` frames. */
static void fill_block(struct sample_file *file, const uint8_t *bytes, size_t count,
                       struct input_block *block)
{
    struct number_encoding encoding = file->layout.encoding;
    unsigned channels = file->layout.sound_channels;
    block->kind = channels ? BLOCK_AUDIO : BLOCK_SAMPLES;
    block->stream.format = SAMPLES_CF32;
    if (!channels && is_native(encoding, bytes, count, &block->stream.format)) {
        block->data = bytes;
        block->count = count;
        return;
    }
    block->data = file->converted;
    block->count = MIN_OF(count, MOST_CONVERTED / 2);
    size_t number_count = channels ? block->count : 2 * block->count;
    unsigned averaged = channels ? channels : 1;
    for (size_t i = 0; i < number_count; i++) {
        float sum = 0;
        for (unsigned j = 0; j < averaged; j++, bytes += encoding.bytes)
            sum += number_at(bytes, encoding);
        file->converted[i] = sum / (float)averaged;
    }
}

/* Returns how many samples may be read before the next segment. */
static int64_t enter_segment(struct sample_file *file)
{
    for (; file->next_segment < file->layout.segment_count; file->next_segment++) {
        const struct sample_segment *next = &file->segments[file->next_segment];
        if (file->next_segment && next->first_sample > file->next_sample)
            return next->first_sample - file->next_sample;
        file->bytes_to_skip += next->header_bytes;
        file->starts_segment = true;
    }
    return INT64_MAX;
}

static enum input_result sample_file_read(struct input *input, struct input_block *block,
                                          int wait_ms, struct input_error *err)
{
    struct sample_file *file = (struct sample_file *)input;
    struct byte_source *source = file->source;
    const struct sample_layout *layout = &file->layout;
    size_t frame_bytes =
        layout->encoding.bytes * (layout->sound_channels ? layout->sound_channels : 2);
    int64_t segment_left = enter_segment(file);
    enum input_result result = byte_source_fill(source, frame_bytes, wait_ms, err);
    if (result != INPUT_DATA)
        return result;
    int64_t held = (int64_t)byte_source_held(source);
    if (file->bytes_to_skip) {
        int64_t skipped = MIN_OF(file->bytes_to_skip, held);
        byte_source_consume(source, (size_t)skipped);
        file->bytes_to_skip -= skipped;
        return INPUT_IDLE;
    }
    int64_t count = MIN_OF(held, layout->end_position - source->position) / (int64_t)frame_bytes;
    if (count <= 0)
        return INPUT_END;
    fill_block(file, byte_source_bytes(source), (size_t)MIN_OF(count, segment_left), block);
    const struct sample_segment *segment = &file->segments[file->next_segment - 1];
    block->stream.rate_hz = layout->rate_hz;
    block->stream.frequency_hz = segment->frequency_hz;
    if (file->starts_segment) {
        block->time_ms = segment->time_ms;
        block->follows_break = file->next_sample > 0;
        file->starts_segment = false;
    }
    byte_source_consume(source, block->count * frame_bytes);
    file->next_sample += (int64_t)block->count;
    return INPUT_DATA;
}

static void sample_file_close(struct input *input)
{
    free(input);
}

struct input *sample_file_open(struct byte_source *source, const struct sample_layout *layout,
                               struct input_error *err)
{
    static const struct input_backend backend = {.read = sample_file_read,
                                                 .close = sample_file_close};
    size_t segment_bytes = layout->segment_count * sizeof layout->segments[0];
    struct sample_file *file = input_allocate(sizeof *file + segment_bytes, err);
    if (!file)
        return NULL;
    file->input.backend = &backend;
    file->source = source;
    file->layout = *layout;
    file->layout.segments = memcpy(file->segments, layout->segments, segment_bytes);
    return &file->input;
}
