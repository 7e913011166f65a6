#include "audio_file.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK_VALUES 16384
#define MOST_CHANNELS 64

struct audio_file {
    struct input input;
    SNDFILE *file;
    SF_INFO info;
    sf_count_t frames_read;
    float values[BLOCK_VALUES];
    float mono[BLOCK_VALUES];
};

/* The mean of the channels, unless that loses most of the sound: a balanced line wired as stereo
 * has its two channels in opposite phase. */
static void mix_down(struct audio_file *audio, size_t count)
{
    size_t channels = (size_t)audio->info.channels;
    float mixed_power = 0, first_power = 0;
    for (size_t i = 0; i < count; i++) {
        const float *frame = audio->values + i * channels;
        float sum = 0;
        for (size_t channel = 0; channel < channels; channel++)
            sum += frame[channel];
        audio->mono[i] = sum / (float)channels;
        mixed_power += sum * sum;
        first_power += frame[0] * frame[0];
    }
    if (mixed_power < first_power / 4)
        for (size_t i = 0; i < count; i++)
            audio->mono[i] = audio->values[i * channels];
}

/* A file that breaks off has given what it holds, so that is its end and no failure. */
static enum input_result read_block(struct input *input, struct input_block *block, int wait_ms,
                                    struct input_error *err)
{
    (void)wait_ms, (void)err;
    struct audio_file *audio = (struct audio_file *)input;
    sf_count_t count =
        sf_readf_float(audio->file, audio->values, BLOCK_VALUES / audio->info.channels);
    if (count <= 0)
        return INPUT_END;
    mix_down(audio, (size_t)count);
    audio->frames_read += count;
    input->progress = fmin((double)audio->frames_read / fmax((double)audio->info.frames, 1), 1);
    block->kind = BLOCK_AUDIO;
    block->data = audio->mono;
    block->count = (size_t)count;
    block->stream.rate_hz = audio->info.samplerate;
    return INPUT_DATA;
}

static void close_file(struct input *input)
{
    struct audio_file *audio = (struct audio_file *)input;
    if (audio->file)
        sf_close(audio->file);
    free(audio);
}

static const struct input_backend backend = {.read = read_block, .close = close_file};

struct input *audio_file_open(int descriptor, struct input_error *err)
{
    struct audio_file *audio = calloc(1, sizeof *audio);
    /* libsndfile may close the descriptor when it fails, whatever it is told; so it gets a copy. */
    int copy = audio ? fcntl(descriptor, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy < 0) {
        input_fail(err, CAUSE_SYSTEM, "%s", strerror(errno));
        free(audio);
        return NULL;
    }
    audio->input.backend = &backend;
    audio->file = sf_open_fd(copy, SFM_READ, &audio->info, SF_TRUE);
    if (audio->file && audio->info.channels <= MOST_CHANNELS) {
        snprintf(audio->input.description, sizeof audio->input.description,
                 "audio at %d samples a second", audio->info.samplerate);
        return &audio->input;
    }
    if (audio->file)
        input_fail(err, CAUSE_BAD_DATA, "it has more than %d channels", MOST_CHANNELS);
    else
        input_fail(err, CAUSE_BAD_DATA, "it cannot be read as audio: %s", sf_strerror(NULL));
    close_file(&audio->input);
    return NULL;
}
