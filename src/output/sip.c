/* The extension as other threads see it. */
#include "sip_parts.h"

#include "base/clock.h"
#include "base/json.h"

#include <stdlib.h>

#define MESSAGE_CHECK_MS 20
#define MESSAGE_WAIT_MS 40000 /* a PBX takes 32 s to give up on a phone */

struct sip *sip_start(const struct sip_settings *settings, struct log *log, struct error *err)
{
    struct sip *sip = calloc(1, sizeof *sip);
    if (sip) {
        sip->settings = settings;
        sip->log = log;
        sip->codec = settings->codec;
        sip->gain_db = settings->gain_db;
        pthread_mutex_init(&sip->lock, NULL);
        if (!pthread_create(&sip->thread, NULL, sip_session_run, sip))
            return sip;
        free(sip);
    }
    error_set(err, "no memory or thread for the SIP extension");
    return NULL;
}

void sip_play(struct sip *sip, const int16_t *audio, size_t count)
{
    pthread_mutex_lock(&sip->lock);
    live_audio_add(&sip->live, audio, count);
    pthread_mutex_unlock(&sip->lock);
}

void sip_set_codec(struct sip *sip, enum sip_codec codec)
{
    pthread_mutex_lock(&sip->lock);
    sip->codec = codec;
    pthread_mutex_unlock(&sip->lock);
}

void sip_set_gain(struct sip *sip, double gain_db)
{
    pthread_mutex_lock(&sip->lock);
    sip->gain_db = gain_db;
    pthread_mutex_unlock(&sip->lock);
}

bool sip_send_message(struct sip *sip, const char *extension, const char *text,
                      const atomic_bool *cancel, struct error *err)
{
    struct sip_message message = {.extension = extension, .text = text};
    error_set(&message.error, "the PBX did not answer in time");
    int64_t until_ms = clock_steady_ms() + MESSAGE_WAIT_MS;
    pthread_mutex_lock(&sip->lock);
    message.next = sip->messages;
    sip->messages = &message;
    while (!message.is_done && !*cancel && clock_steady_ms() < until_ms) {
        pthread_mutex_unlock(&sip->lock);
        clock_sleep_ms(MESSAGE_CHECK_MS);
        pthread_mutex_lock(&sip->lock);
    }
    struct sip_message **link = &sip->messages;
    while (*link != &message)
        link = &(*link)->next;
    *link = message.next;
    pthread_mutex_unlock(&sip->lock);
    return message.is_delivered || error_set(err, "%s", message.error.text);
}

json_t *sip_status_json(struct sip *sip)
{
    pthread_mutex_lock(&sip->lock);
    json_t *status = json_pack("{sb so si ss so}", "registered", sip->is_registered, "error",
                               json_of_text(sip->error.text[0] ? sip->error.text : NULL), "calls",
                               sip->call_count, "codec", sip_codec_names[sip->codec], "gain_db",
                               json_of_number(sip->gain_db));
    pthread_mutex_unlock(&sip->lock);
    return status;
}

void sip_free(struct sip *sip)
{
    if (!sip)
        return;
    sip->is_stopping = true;
    pthread_join(sip->thread, NULL);
    pthread_mutex_destroy(&sip->lock);
    free(sip);
}
