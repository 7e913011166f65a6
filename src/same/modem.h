/* Audio at ALERT_AUDIO_RATE_HZ to headers and ends of message. */
#ifndef SAME_MODEM_H
#define SAME_MODEM_H

#include "same/receiver.h"

struct modem;

/* The sink gets HEADER and END, once each for a message. */
struct modem *modem_new(const struct same_sink *sink);
void modem_feed(struct modem *modem, const float *samples, size_t count);
void modem_flush(struct modem *modem);

/* When the last burst of the latest header ended. It moves on if a copy follows the report. */
double modem_header_end_s(const struct modem *modem);

void modem_free(struct modem *modem); /* accepts NULL */

#endif
