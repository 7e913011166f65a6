/* A recorder that writes to a pipe gives a WAV header, then sound without end. libsndfile would
 * block on it, so it is shown the header only, and the rest is read as raw samples. */
#include "recording.h"
#include "sample_file.h"

#include <sndfile.h>
#include <string.h>

#define MOST_CHANNELS 8

struct header {
    const uint8_t *bytes;
    sf_count_t size, position;
};

static sf_count_t header_length(void *context)
{
    return ((struct header *)context)->size;
}

static sf_count_t header_tell(void *context)
{
    return ((struct header *)context)->position;
}

static sf_count_t header_seek(sf_count_t offset, int whence, void *context)
{
    struct header *header = context;
    offset += whence == SEEK_CUR ? header->position : whence == SEEK_END ? header->size : 0;
    return header->position = CLAMP(offset, 0, header->size);
}

static sf_count_t header_read(void *to, sf_count_t count, void *context)
{
    struct header *header = context;
    count = MIN_OF(count, header->size - header->position);
    memcpy(to, header->bytes + header->position, (size_t)count);
    header->position += count;
    return count;
}

struct input *wav_stream_open(struct recording *recording, struct input_error *err)
{
    struct byte_source *source = &recording->source;
    struct header header = {byte_source_bytes(source), (sf_count_t)byte_source_held(source)};
    if (header.size < 4 || memcmp(header.bytes, "RIFF", 4) != 0)
        return NULL;
    SF_VIRTUAL_IO calls = {header_length, header_seek, header_read, NULL, header_tell};
    SF_INFO info = {0};
    SNDFILE *sound = sf_open_virtual(&calls, SFM_READ, &info, &header);
    if (!sound)
        return NULL;
    bool found_start = sf_seek(sound, 0, SEEK_SET) == 0;
    struct sample_segment whole = {.header_bytes = header.position};
    sf_close(sound);
    if (!found_start || (info.format & SF_FORMAT_SUBMASK) != SF_FORMAT_PCM_16 ||
        info.channels > MOST_CHANNELS)
        return NULL;
    struct sample_layout layout = {
        .encoding = {NUMBER_SIGNED, 2},
        .sound_channels = (unsigned)info.channels,
        .rate_hz = info.samplerate,
        .end_position = INT64_MAX,
        .segments = &whole,
        .segment_count = 1,
    };
    return sample_file_open(source, &layout, err);
}
