/* All that one station's audio holds: headers, attention signals, the voice message and its end. */
#ifndef SAME_STATION_H
#define SAME_STATION_H

#include "same/receiver.h"

struct station;

/* With wants_audio, the sink also gets VOICE and AUDIO. It never gets STATION. */
struct station *station_new(double rate_hz, const struct same_sink *sink);
void station_feed(struct station *station, const float *samples, size_t count);
void station_flush(struct station *station);

/* Whether the level has risen and fallen since the last call, as that of a programme does, and
 * that of hiss, hum or silence does not. */
bool station_take_liveliness(struct station *station);

void station_free(struct station *station); /* accepts NULL */

#endif
