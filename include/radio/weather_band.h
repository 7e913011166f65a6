/* IQ samples to the audio of every NOAA Weather Radio station that they hold. There is a narrow FM
 * tuner for each channel in range. The tuners find the carriers themselves, so a dongle's error in
 * frequency does not matter. */
#ifndef RADIO_WEATHER_BAND_H
#define RADIO_WEATHER_BAND_H

#include "base/common.h"

#define WEATHER_CHANNELS 7
#define WEATHER_FIRST_CHANNEL_HZ 162400000.0
#define WEATHER_CHANNEL_SPACING_HZ 25000.0
#define WEATHER_LEAST_RATE_HZ 16e3
#define WEATHER_MOST_RATE_HZ 20e6

struct weather_band;

struct weather_tuner_state {
    double carrier_hz; /* as the dongle sees it */
    double channel_hz; /* the nearest channel */
    float power;
    bool is_on_air;
};

/* Gets de-emphasised audio, in which full deviation at 1 kHz has an amplitude of a half. */
typedef void weather_band_sink(void *context, size_t tuner, const float *audio, size_t count);

/* How many channels lie in range, which is the number of tuners. */
size_t weather_band_channels(double rate_hz, double center_hz);

/* At least one channel must lie in range. NULL for want of memory. */
struct weather_band *weather_band_new(double rate_hz, double center_hz, weather_band_sink *sink,
                                      void *context);
double weather_band_audio_rate_hz(const struct weather_band *band);

/* `samples` holds count pairs of I and Q. */
void weather_band_feed(struct weather_band *band, const float *samples, size_t count);
/* Pushes the last samples through, with silence. */
void weather_band_flush(struct weather_band *band);

struct weather_tuner_state weather_band_tuner(const struct weather_band *band, size_t tuner);

void weather_band_free(struct weather_band *band); /* accepts NULL */

#endif
