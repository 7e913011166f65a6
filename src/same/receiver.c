#include "same/receiver.h"

#include "base/error.h"
#include "base/text.h"
#include "radio/weather_band.h"
#include "station.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define LEAST_AUDIO_RATE_HZ 6000 /* holds the mark tone and its sidebands */
#define MOST_AUDIO_RATE_HZ 384000
#define CHECK_EVERY_S 1.0
#define CHECKS_IN_REPORT 5
#define LEAST_SWITCHING_RATIO 2 /* a caller stays with a station until another is 3 dB stronger */

/* Two tuners may sit on one carrier, and then hear the same thing at the same time. */
#define SAME_CARRIER_HZ 12e3
#define SAME_MOMENT_S 6.0

struct channel {
    struct same_receiver *receiver;
    struct station *station;
    struct {
        double offset_s, carrier_hz;
        char header[ALERT_HEADER_SIZE];
    } latest[ALERT_SIGNAL_VOICE + 1];
};

struct same_receiver {
    struct same_sink sink;
    double rate_hz;
    struct weather_band *band; /* NULL for audio */
    struct channel channels[WEATHER_CHANNELS];
    size_t channel_count, strongest;
    size_t until_check;
    uint64_t checks;
};

static bool is_echo(struct channel *channel, const struct alert_signal *signal, double carrier_hz)
{
    const struct same_receiver *r = channel->receiver;
    const char *header = signal->header ? signal->header : "";
    for (const struct channel *other = r->channels; other < r->channels + r->channel_count; other++)
        if (other != channel &&
            fabs(other->latest[signal->kind].carrier_hz - carrier_hz) < SAME_CARRIER_HZ &&
            fabs(other->latest[signal->kind].offset_s - signal->offset_s) < SAME_MOMENT_S &&
            !strcmp(other->latest[signal->kind].header, header))
            return true;
    channel->latest[signal->kind].offset_s = signal->offset_s;
    channel->latest[signal->kind].carrier_hz = carrier_hz;
    text_copy(channel->latest[signal->kind].header, ALERT_HEADER_SIZE, header);
    return false;
}

static void take_signal(void *context, const struct alert_signal *signal)
{
    struct channel *channel = context;
    struct same_receiver *r = channel->receiver;
    struct alert_signal passed = *signal;
    if (r->band) {
        size_t index = (size_t)(channel - r->channels);
        struct weather_tuner_state tuner = weather_band_tuner(r->band, index);
        if (signal->kind == ALERT_SIGNAL_AUDIO ? index != r->strongest
                                               : is_echo(channel, signal, tuner.carrier_hz))
            return;
        passed.frequency_hz = tuner.channel_hz;
    }
    r->sink.on_signal(r->sink.context, &passed);
}

static void take_tuner_audio(void *context, size_t tuner, const float *audio, size_t count)
{
    struct same_receiver *r = context;
    station_feed(r->channels[tuner].station, audio, count);
}

static struct same_receiver *receiver_new(double rate_hz, double center_hz,
                                          const struct same_sink *sink, struct error *err)
{
    struct same_receiver *r = calloc(1, sizeof *r);
    bool is_whole = r != NULL;
    if (r) {
        r->sink = *sink;
        r->rate_hz = rate_hz;
        r->until_check = (size_t)(CHECK_EVERY_S * rate_hz);
        r->channel_count = center_hz ? weather_band_channels(rate_hz, center_hz) : 1;
    }
    if (r && center_hz)
        is_whole = (r->band = weather_band_new(rate_hz, center_hz, take_tuner_audio, r)) != NULL;
    for (size_t i = 0; is_whole && i < r->channel_count; i++) {
        struct channel *channel = &r->channels[i];
        channel->receiver = r;
        channel->station =
            station_new(r->band ? weather_band_audio_rate_hz(r->band) : rate_hz,
                        &(struct same_sink){take_signal, channel, sink->wants_audio});
        is_whole = channel->station != NULL;
    }
    if (is_whole)
        return r;
    same_receiver_free(r);
    error_set(err, "no memory for the weather receiver");
    return NULL;
}

struct same_receiver *same_receiver_new_audio(double rate_hz, const struct same_sink *sink,
                                              struct error *err)
{
    if (rate_hz >= LEAST_AUDIO_RATE_HZ && rate_hz <= MOST_AUDIO_RATE_HZ)
        return receiver_new(rate_hz, 0, sink, err);
    error_set(err, "audio at %.0f samples a second cannot be used; the rate must be from %d to %d",
              rate_hz, LEAST_AUDIO_RATE_HZ, MOST_AUDIO_RATE_HZ);
    return NULL;
}

bool same_receiver_covers(double rate_hz, double center_hz)
{
    return weather_band_channels(rate_hz, center_hz) > 0;
}

struct same_receiver *same_receiver_new_iq(double rate_hz, double center_hz,
                                           const struct same_sink *sink, struct error *err)
{
    if (same_receiver_covers(rate_hz, center_hz))
        return receiver_new(rate_hz, center_hz, sink, err);
    error_set(err,
              "%.0f samples a second around %.4f MHz hold no weather channel; those lie from "
              "162.400 to 162.550 MHz",
              rate_hz, center_hz / 1e6);
    return NULL;
}

static void choose_strongest(struct same_receiver *r)
{
    struct weather_tuner_state chosen = weather_band_tuner(r->band, r->strongest);
    float least_power = chosen.is_on_air ? LEAST_SWITCHING_RATIO * chosen.power : 0;
    for (size_t i = 0; i < r->channel_count; i++) {
        struct weather_tuner_state tuner = weather_band_tuner(r->band, i);
        if (tuner.is_on_air && tuner.power > least_power) {
            least_power = tuner.power;
            r->strongest = i;
        }
    }
}

static void check_stations(struct same_receiver *r)
{
    if (r->band)
        choose_strongest(r);
    if (r->checks++ % CHECKS_IN_REPORT)
        return;
    struct alert_signal signal = {.kind = ALERT_SIGNAL_STATION,
                                  .offset_s = (double)r->checks * CHECK_EVERY_S};
    if (r->band) {
        struct weather_tuner_state tuner = weather_band_tuner(r->band, r->strongest);
        signal.is_on_air = tuner.is_on_air;
        signal.frequency_hz = tuner.is_on_air ? tuner.channel_hz : 0;
    } else {
        signal.is_on_air = station_take_liveliness(r->channels[0].station);
    }
    r->sink.on_signal(r->sink.context, &signal);
}

void same_receiver_feed(struct same_receiver *r, const float *samples, size_t count)
{
    while (count) {
        size_t taken = MIN_OF(count, r->until_check);
        if (r->band)
            weather_band_feed(r->band, samples, taken);
        else
            station_feed(r->channels[0].station, samples, taken);
        samples += r->band ? 2 * taken : taken;
        count -= taken;
        r->until_check -= taken;
        if (!r->until_check) {
            r->until_check = (size_t)(CHECK_EVERY_S * r->rate_hz);
            check_stations(r);
        }
    }
}

void same_receiver_flush(struct same_receiver *r)
{
    if (r->band)
        weather_band_flush(r->band);
    for (size_t i = 0; i < r->channel_count; i++)
        station_flush(r->channels[i].station);
}

void same_receiver_free(struct same_receiver *r)
{
    if (!r)
        return;
    for (size_t i = 0; i < r->channel_count; i++)
        station_free(r->channels[i].station);
    weather_band_free(r->band);
    free(r);
}
