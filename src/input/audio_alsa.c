/* A sound card, with a weather radio on its input. */
#include "backends.h"

#include <alsa/asoundlib.h>
#include <stdlib.h>

#define USUAL_RATE_HZ 48000
#define BLOCK_FRAMES 4096
#define BUFFER_US 1000000
#define STALL_MS 5000

struct sound_card {
    struct input input;
    snd_pcm_t *pcm;
    unsigned rate_hz, channels;
    int16_t frames[2 * BLOCK_FRAMES];
    float samples[BLOCK_FRAMES];
};

/* The library would print its own account of a missing card at every retry. */
static void drop_message(const char *file, int line, const char *function, int number,
                         const char *format, va_list values)
{
    (void)file, (void)line, (void)function, (void)number, (void)format, (void)values;
}

/* Takes the rate nearest to the one asked for, and two channels from a card that lacks mono. */
static int configure(struct sound_card *card)
{
    snd_pcm_hw_params_t *params;
    int result = snd_pcm_hw_params_malloc(&params);
    if (result < 0)
        return result;
    unsigned buffer_us = BUFFER_US, period_us = BUFFER_US / 20;
    snd_pcm_t *pcm = card->pcm;
    if ((result = snd_pcm_hw_params_any(pcm, params)) >= 0 &&
        (result = snd_pcm_hw_params_set_access(pcm, params, SND_PCM_ACCESS_RW_INTERLEAVED)) >= 0 &&
        (result = snd_pcm_hw_params_set_format(pcm, params, SND_PCM_FORMAT_S16)) >= 0 &&
        (result = snd_pcm_hw_params_set_channels_near(pcm, params, &card->channels)) >= 0 &&
        (result = snd_pcm_hw_params_set_rate_near(pcm, params, &card->rate_hz, NULL)) >= 0) {
        snd_pcm_hw_params_set_buffer_time_near(pcm, params, &buffer_us, NULL);
        snd_pcm_hw_params_set_period_time_near(pcm, params, &period_us, NULL);
        result = card->channels <= 2 ? snd_pcm_hw_params(pcm, params) : -EINVAL;
    }
    snd_pcm_hw_params_free(params);
    return result < 0 ? result : snd_pcm_start(pcm);
}

static void close_card(struct input *input)
{
    struct sound_card *card = (struct sound_card *)input;
    if (card->pcm)
        snd_pcm_close(card->pcm);
    free(card);
}

static struct input *open_card(const struct input_settings *settings, struct log *log,
                               struct input_error *err)
{
    (void)log;
    struct sound_card *card = calloc(1, sizeof *card);
    if (!card) {
        input_fail(err, CAUSE_SYSTEM, "no memory for a sound card");
        return NULL;
    }
    card->rate_hz = settings->rate_hz ? (unsigned)settings->rate_hz : USUAL_RATE_HZ;
    card->channels = 1;
    snd_lib_error_set_local(drop_message);
    int result =
        snd_pcm_open(&card->pcm, settings->device, SND_PCM_STREAM_CAPTURE, SND_PCM_NONBLOCK);
    if (result < 0) {
        enum input_cause cause = input_cause_of_errno(-result);
        input_fail(err, cause, "cannot open sound card \"%s\": %s; %s", settings->device,
                   snd_strerror(result),
                   cause == CAUSE_PERMISSION ? "add this user to the audio group"
                   : cause == CAUSE_BUSY
                       ? "stop the program that records from it"
                       : "arecord -L lists the cards, and a container needs /dev/snd");
    } else if ((result = configure(card)) < 0) {
        input_fail(err, CAUSE_SETTINGS,
                   "sound card \"%s\" cannot record 16-bit sound: %s; try its plughw: name",
                   settings->device, snd_strerror(result));
    }
    if (result < 0) {
        close_card(&card->input);
        return NULL;
    }
    card->input = (struct input){.backend = &audio_alsa_backend, .stall_ms = STALL_MS};
    snprintf(card->input.description, sizeof card->input.description, "sound card %s",
             settings->device);
    return &card->input;
}

static enum input_result read_card(struct input *input, struct input_block *block, int wait_ms,
                                   struct input_error *err)
{
    struct sound_card *card = (struct sound_card *)input;
    snd_pcm_wait(card->pcm, wait_ms);
    snd_pcm_sframes_t count = snd_pcm_readi(card->pcm, card->frames, BLOCK_FRAMES);
    if (count == -EPIPE || count == -ESTRPIPE) {
        input->lost += (uint64_t)card->rate_hz * BUFFER_US / 1000000; /* at least the buffer */
        count = snd_pcm_prepare(card->pcm);
        count = count < 0 ? count : snd_pcm_start(card->pcm);
    }
    if (count == 0 || count == -EAGAIN || count == -EINTR)
        return INPUT_IDLE;
    if (count < 0) {
        input_fail(err, CAUSE_LOST, "%s has stopped: %s", input->description,
                   snd_strerror((int)count));
        return INPUT_FAILED;
    }
    for (size_t i = 0; i < (size_t)count; i++) {
        const int16_t *frame = card->frames + i * card->channels;
        card->samples[i] = (float)(frame[0] + frame[card->channels - 1]) / 65536;
    }
    *block = (struct input_block){.kind = BLOCK_AUDIO,
                                  .data = card->samples,
                                  .count = (size_t)count,
                                  .stream.rate_hz = card->rate_hz};
    return INPUT_DATA;
}

const struct input_backend audio_alsa_backend = {
    .open = open_card, .read = read_card, .close = close_card};
