#include "sip_rtp.h"

#include <errno.h>
#include <math.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#define HEADER_BYTES 12
#define PACKET_SAMPLES (ALERT_AUDIO_RATE_HZ * RTP_PACKET_MS / 1000)
/* rtl_tcp and pipes hand audio over in lumps of half a second or more. */
#define BUFFERED_SAMPLES (ALERT_AUDIO_RATE_HZ * 3 / 4)
#define MOST_LATE_MS 500
#define REFUSAL_WEIGHT 100 /* in packets: a host answers as few as one a second with a refusal */
#define MOST_REFUSALS (10 * REFUSAL_WEIGHT)

int rtp_payload_type(enum sip_codec codec)
{
    return codec == SIP_CODEC_PCMU ? 0 : 8;
}

const char *rtp_encoding_name(enum sip_codec codec)
{
    return codec == SIP_CODEC_PCMU ? "PCMU" : "PCMA";
}

/* Both laws give a sign, one of eight segments, and one of sixteen steps within it. */
uint8_t g711_encode(enum sip_codec codec, int sample)
{
    const int mu_law_bias = 0x84;
    bool is_mu = codec == SIP_CODEC_PCMU;
    int size = (sample < 0 ? ~sample : sample) + (is_mu ? mu_law_bias : 0), segment = 0;
    size = MIN_OF(size, INT16_MAX);
    while (size >> (segment + 8))
        segment++;
    int step = size >> (segment || is_mu ? segment + 3 : 4) & 0x0f;
    return (uint8_t)(((sample < 0) << 7 | segment << 4 | step) ^ (is_mu ? 0xff : 0xd5));
}

void live_audio_add(struct live_audio *live, const int16_t *audio, size_t count)
{
    for (size_t i = 0; i < count; i++)
        live->samples[live->written++ % LIVE_AUDIO_SAMPLES] = audio[i];
}

static struct addrinfo *numeric_address(const char *address, int port)
{
    char service[16];
    snprintf(service, sizeof service, "%d", port);
    struct addrinfo hints = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_DGRAM}, *found;
    errno = EINVAL;
    return getaddrinfo(address, service, &hints, &found) ? NULL : found;
}

bool rtp_open(struct rtp_stream *stream, const char *address, int port)
{
    *stream = (struct rtp_stream){.socket = -1, .is_buffering = true};
    struct addrinfo *local = numeric_address(address, port);
    if (!local)
        return false;
    stream->socket = socket(local->ai_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    char service[16];
    bool is_open = stream->socket >= 0 &&
                   !bind(stream->socket, local->ai_addr, local->ai_addrlen) &&
                   !getsockname(stream->socket, local->ai_addr, &local->ai_addrlen) &&
                   !getnameinfo(local->ai_addr, local->ai_addrlen, NULL, 0, service, sizeof service,
                                NI_NUMERICSERV);
    freeaddrinfo(local);
    if (!is_open) {
        rtp_close(stream);
        return false;
    }
    stream->port = (int)strtol(service, NULL, 10);
    if (getrandom(&stream->source, sizeof stream->source, GRND_NONBLOCK) < 0)
        stream->source = (uint32_t)stream->port;
    return true;
}

bool rtp_direct(struct rtp_stream *stream, const char *address, int port, int64_t now_ms)
{
    struct addrinfo *remote = numeric_address(address, port);
    stream->is_sending = remote && !connect(stream->socket, remote->ai_addr, remote->ai_addrlen);
    stream->due_ms = now_ms;
    if (remote)
        freeaddrinfo(remote);
    return stream->is_sending;
}

/* The radio's clock is not ours. Running dry costs a pause, and falling far behind a skip. */
static void fill_payload(struct rtp_stream *stream, const struct live_audio *live, double gain,
                         uint8_t *payload)
{
    if (!stream->read || live->written - stream->read > LIVE_AUDIO_SAMPLES)
        stream->read = live->written - MIN_OF(live->written, BUFFERED_SAMPLES);
    uint64_t waiting = live->written - stream->read;
    stream->is_buffering = waiting < (stream->is_buffering ? BUFFERED_SAMPLES : PACKET_SAMPLES);
    for (size_t i = 0; i < PACKET_SAMPLES; i++) {
        double sample =
            stream->is_buffering ? 0 : gain * live->samples[stream->read++ % LIVE_AUDIO_SAMPLES];
        payload[i] = g711_encode(stream->codec, (int)CLAMP(sample, INT16_MIN, INT16_MAX));
    }
}

static void put_big_endian(uint8_t *to, uint32_t value, int bytes)
{
    for (int i = 0; i < bytes; i++)
        to[i] = (uint8_t)(value >> 8 * (bytes - 1 - i));
}

bool rtp_send_due(struct rtp_stream *stream, const struct live_audio *live, double gain_db,
                  int64_t now_ms)
{
    stream->due_ms = MAX_OF(stream->due_ms, now_ms - MOST_LATE_MS);
    for (; stream->is_sending && stream->due_ms <= now_ms; stream->due_ms += RTP_PACKET_MS) {
        uint8_t packet[HEADER_BYTES + PACKET_SAMPLES] = {0x80 /* version 2 */};
        bool is_first = stream->timestamp == 0;
        packet[1] = (uint8_t)(is_first << 7 | rtp_payload_type(stream->codec));
        put_big_endian(packet + 2, stream->sequence++, 2);
        put_big_endian(packet + 4, stream->timestamp += PACKET_SAMPLES, 4);
        put_big_endian(packet + 8, stream->source, 4);
        fill_payload(stream, live, pow(10, gain_db / 20), packet + HEADER_BYTES);
        bool is_refused = send(stream->socket, packet, sizeof packet, 0) < 0 && errno != EAGAIN;
        stream->refusals = MAX_OF(stream->refusals + (is_refused ? REFUSAL_WEIGHT : -1), 0);
    }
    /* A phone may open its port a moment after it has answered. */
    if (stream->timestamp < 5 * ALERT_AUDIO_RATE_HZ)
        stream->refusals = 0;
    return stream->refusals < MOST_REFUSALS;
}

void rtp_close(struct rtp_stream *stream)
{
    int reason = errno;
    if (stream->socket >= 0)
        close(stream->socket);
    *stream = (struct rtp_stream){.socket = -1};
    errno = reason;
}
