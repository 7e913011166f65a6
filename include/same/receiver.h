/* Audio, or IQ samples of the weather band, to alert signals. One thread uses a receiver. */
#ifndef SAME_RECEIVER_H
#define SAME_RECEIVER_H

#include "model/alert.h"

struct error;
struct same_receiver;

/* Where to tune for `band: weather`: between two channels, so that a dongle's spike at the centre
 * lands on neither. Any rate from 200 kS/s covers all seven. */
#define SAME_WEATHER_CENTER_HZ 162487500

struct same_sink {
    void (*on_signal)(void *context, const struct alert_signal *signal);
    void *context;
    bool wants_audio; /* also report VOICE and AUDIO: for the gateway, not for `decode` */
};

/* For mono audio of 6 to 384 kS/s. Returns NULL and fills err for another rate. */
struct same_receiver *same_receiver_new_audio(double rate_hz, const struct same_sink *sink,
                                              struct error *err);

/* Whether IQ samples with this tuning hold at least one NOAA channel. */
bool same_receiver_covers(double rate_hz, double center_hz);

/* Listens to every NOAA channel that the tuning covers. Returns NULL and fills err if none. */
struct same_receiver *same_receiver_new_iq(double rate_hz, double center_hz,
                                           const struct same_sink *sink, struct error *err);

/* Full scale is 1. For IQ, `samples` holds count pairs of I and Q. Blocks may have any length. */
void same_receiver_feed(struct same_receiver *receiver, const float *samples, size_t count);

/* Reports what is still undecided. Call it when the stream ends or stalls; feeding may go on.
 * A few lost samples need no call. */
void same_receiver_flush(struct same_receiver *receiver);

void same_receiver_free(struct same_receiver *receiver); /* accepts NULL */

#endif
