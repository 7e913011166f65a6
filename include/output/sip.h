/* An extension of a PBX that answers calls with the live radio, and sends text messages. It has a
 * thread of its own, and any thread may call these functions. */
#ifndef OUTPUT_SIP_H
#define OUTPUT_SIP_H

#include "base/error.h"
#include "base/log.h"
#include "output/alert_settings.h"

#include <jansson.h>

struct sip;

/* Returns at once: a PBX that cannot be reached shows in the status, and is tried again. */
struct sip *sip_start(const struct sip_settings *settings, struct log *log, struct error *err);

/* Audio at ALERT_AUDIO_RATE_HZ, for whoever is calling. */
void sip_play(struct sip *sip, const int16_t *audio, size_t count);

/* The codec is preferred from the next call on; the gain applies at once. */
void sip_set_codec(struct sip *sip, enum sip_codec codec);
void sip_set_gain(struct sip *sip, double gain_db);

/* Blocks until the PBX has answered, for some seconds at most, or until *cancel is set. */
bool sip_send_message(struct sip *sip, const char *extension, const char *text,
                      const atomic_bool *cancel, struct error *err);

/* A new object: registered, error, calls, codec, gain_db. */
json_t *sip_status_json(struct sip *sip);

/* Hangs up and unregisters. No call above may be under way. Accepts NULL. */
void sip_free(struct sip *sip);

#endif
