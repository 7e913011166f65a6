#include "sip_sdp.h"

#include "base/text.h"

#include <regex.h>
#include <sofia-sip/sdp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static enum sip_codec other_codec(enum sip_codec codec)
{
    return codec == SIP_CODEC_PCMU ? SIP_CODEC_PCMA : SIP_CODEC_PCMU;
}

static void write_session(const struct sdp_self *self, char text[SDP_MOST_BYTES])
{
    int family = strchr(self->address, ':') ? 6 : 4;
    snprintf(text, SDP_MOST_BYTES,
             "v=0\r\no=- %u %u IN IP%d %s\r\ns=Weather radio\r\nc=IN IP%d %s\r\nt=0 0\r\n",
             self->session, self->version, family, self->address, family, self->address);
}

static void write_audio(char text[SDP_MOST_BYTES], int port, const enum sip_codec *codecs,
                        size_t count, const char *direction)
{
    text_append(text, SDP_MOST_BYTES, "m=audio %d RTP/AVP", port);
    for (size_t i = 0; i < count; i++)
        text_append(text, SDP_MOST_BYTES, " %d", rtp_payload_type(codecs[i]));
    for (size_t i = 0; i < count; i++)
        text_append(text, SDP_MOST_BYTES, "\r\na=rtpmap:%d %s/8000", rtp_payload_type(codecs[i]),
                    rtp_encoding_name(codecs[i]));
    text_append(text, SDP_MOST_BYTES, "\r\na=ptime:%d\r\na=%s\r\n", RTP_PACKET_MS, direction);
}

static bool takes(const sdp_media_t *media, enum sip_codec codec)
{
    for (const sdp_rtpmap_t *map = media->m_rtpmaps; map; map = map->rm_next)
        if (map->rm_pt == rtp_payload_type(codec))
            return true;
    return false;
}

static bool accept_audio(const sdp_media_t *media, const struct sdp_self *self,
                         struct sdp_agreement *agreement)
{
    const sdp_connection_t *connection = sdp_media_connections(media);
    agreement->codec =
        takes(media, self->preferred) ? self->preferred : other_codec(self->preferred);
    if (media->m_type != sdp_media_audio || media->m_proto != sdp_proto_rtp || !media->m_port ||
        media->m_port > UINT16_MAX || !connection || !connection->c_address ||
        !takes(media, agreement->codec))
        return false;
    text_copy(agreement->address, sizeof agreement->address, connection->c_address);
    agreement->port = (int)media->m_port;
    agreement->is_held = !(media->m_mode & sdp_recvonly) || !strcmp(agreement->address, "0.0.0.0");
    /* We never listen, but a PBX takes "sendonly" for a hold, and plays its music instead. */
    write_audio(agreement->reply, self->port, &agreement->codec, 1,
                agreement->is_held              ? "inactive"
                : media->m_mode == sdp_recvonly ? "sendonly"
                                                : "sendrecv");
    return true;
}

/* Sofia-SIP 1.12 allocates without end if a stream's formats hold a character that it does not
 * expect, so it is given only plain lines. */
static bool has_plain_streams(const char *description, size_t size)
{
    regex_t plain;
    if (regcomp(&plain, "^m=[a-z]+ +[0-9]+(/[0-9]+)? +[a-z][a-z0-9/-]*( +[a-z0-9*._-]+)* *$",
                REG_EXTENDED | REG_ICASE | REG_NOSUB) != 0)
        return false;
    char *copy = strndup(description, size), *rest = copy;
    bool is_plain = copy && strlen(copy) == size;
    for (char *line; is_plain && (line = strsep(&rest, "\r\n"));) {
        line += strspn(line, " \t");
        is_plain = *line != 'm' || regexec(&plain, line, 0, NULL, 0) == 0;
    }
    free(copy);
    regfree(&plain);
    return is_plain;
}

bool sdp_agree(const char *description, size_t size, const struct sdp_self *self,
               struct sdp_agreement *agreement)
{
    if (!has_plain_streams(description, size))
        return false;
    sdp_parser_t *parser = sdp_parse(NULL, description, (issize_t)size, 0);
    const sdp_session_t *session = sdp_session(parser);
    bool has_audio = false, fits = true;
    write_session(self, agreement->reply);
    /* A reply has a line for each stream that was offered; port 0 declines one. */
    for (const sdp_media_t *media = session ? session->sdp_media : NULL; media;
         media = media->m_next) {
        if (!has_audio && accept_audio(media, self, agreement))
            has_audio = true;
        else
            fits &= text_append(agreement->reply, SDP_MOST_BYTES, "m=%s 0 %s 0\r\n",
                                media->m_type_name ? media->m_type_name : "audio",
                                media->m_proto_name ? media->m_proto_name : "RTP/AVP");
    }
    sdp_parser_free(parser);
    return has_audio && fits;
}

void sdp_offer(const struct sdp_self *self, char offer[SDP_MOST_BYTES])
{
    const enum sip_codec codecs[] = {self->preferred, other_codec(self->preferred)};
    write_session(self, offer);
    write_audio(offer, self->port, codecs, COUNT_OF(codecs), "sendrecv");
}
