/* The live radio as G.711 over RTP. */
#ifndef OUTPUT_SIP_RTP_H
#define OUTPUT_SIP_RTP_H

#include "base/common.h"
#include "output/alert_settings.h"

#include <sys/socket.h>

#define RTP_PACKET_MS 20
#define LIVE_AUDIO_SAMPLES (4 * ALERT_AUDIO_RATE_HZ)

/* The latest audio, as a ring. Starts zeroed. */
struct live_audio {
    int16_t samples[LIVE_AUDIO_SAMPLES];
    uint64_t written;
};

struct rtp_stream {
    int socket, port;
    enum sip_codec codec;
    bool is_sending, is_buffering;
    uint64_t read; /* of the live audio */
    uint16_t sequence;
    uint32_t timestamp, source;
    int64_t due_ms;
    int refusals; /* rises while the other end says that nobody listens on its port */
};

/* As RFC 3551 numbers and names the codecs. */
int rtp_payload_type(enum sip_codec codec);
const char *rtp_encoding_name(enum sip_codec codec);

uint8_t g711_encode(enum sip_codec codec, int sample);

void live_audio_add(struct live_audio *live, const int16_t *audio, size_t count);

/* Port 0 takes any. False with errno set. */
bool rtp_open(struct rtp_stream *stream, const char *address, int port);
/* Starts sending there. Both addresses are numeric. */
bool rtp_direct(struct rtp_stream *stream, const char *address, int port, int64_t now_ms);
/* Sends the packets that are due. False once the other end has been gone for some seconds. */
bool rtp_send_due(struct rtp_stream *stream, const struct live_audio *live, double gain_db,
                  int64_t now_ms);
void rtp_close(struct rtp_stream *stream);

#endif
