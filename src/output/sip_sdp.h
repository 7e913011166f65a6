/* Session descriptions: what a caller can take, and our reply. */
#ifndef OUTPUT_SIP_SDP_H
#define OUTPUT_SIP_SDP_H

#include "sip_rtp.h"

#define SDP_ADDRESS_BYTES 64
#define SDP_MOST_BYTES 1024

struct sdp_agreement {
    char address[SDP_ADDRESS_BYTES];
    int port;
    enum sip_codec codec;
    bool is_held;
    char reply[SDP_MOST_BYTES];
};

struct sdp_self {
    const char *address;
    int port;
    enum sip_codec preferred;
    unsigned session, version;
};

/* False unless the description has plain RTP audio in G.711. */
bool sdp_agree(const char *description, size_t size, const struct sdp_self *self,
               struct sdp_agreement *agreement);

/* For a caller who makes no offer. */
void sdp_offer(const struct sdp_self *self, char offer[SDP_MOST_BYTES]);

#endif
