/* What the files of the SIP extension share. All their functions run on its thread. */
#ifndef OUTPUT_SIP_PARTS_H
#define OUTPUT_SIP_PARTS_H

#include "output/sip.h"
#include "sip_sdp.h"

#include <pthread.h>
#include <sofia-sip/nua.h>

#define SIP_URI_BYTES 512

/* It lives on the stack of the thread that waits for it, and only while it is listed. */
struct sip_message {
    struct sip_message *next;
    const char *extension, *text;
    nua_handle_t *handle; /* NULL until it has been sent */
    int challenges;
    bool is_done, is_delivered;
    struct error error;
};

struct sip_call {
    nua_handle_t *handle; /* NULL for a free line */
    struct rtp_stream stream;
    unsigned description_version;
    bool awaits_answer; /* to our offer, in the ACK */
    int64_t began_ms;
};

/* How the PBX is reached. The addresses are numeric. */
struct sip_route {
    char server[SDP_ADDRESS_BYTES], local[SDP_ADDRESS_BYTES];
};

struct sip {
    const struct sip_settings *settings;
    struct log *log;
    pthread_t thread;
    atomic_bool is_stopping;

    /* The thread's own. */
    su_root_t *root;
    nua_t *nua;
    struct sip_route route;
    nua_handle_t *registration;
    int challenges;
    bool has_failed, is_shut_down;
    struct sip_call calls[SIP_MOST_CALLS];

    pthread_mutex_t lock; /* of all that follows */
    struct live_audio live;
    enum sip_codec codec;
    double gain_db;
    bool is_registered;
    struct error error;
    int call_count;
    struct sip_message *messages;
};

/* sip_address.c */

bool sip_find_route(const struct sip_settings *settings, struct sip_route *route,
                    struct error *err);
/* sip:user@host:port. The user may be any text, or NULL; port 0 is left out. */
void sip_uri(char uri[SIP_URI_BYTES], const char *user, const char *host, int port);
/* Whether the request being handled came from the PBX's own address and port. */
bool sip_request_is_from_server(const struct sip *sip);

/* sip_calls.c */

void sip_calls_take_invite(struct sip *sip, nua_handle_t *handle, const sip_t *request);
void sip_calls_take_ack(struct sip *sip, nua_handle_t *handle, const sip_t *request);
void sip_calls_take_end(struct sip *sip, nua_handle_t *handle);
/* Sends the audio that is due, and hangs up on callers who are gone. False if nobody is calling. */
bool sip_calls_serve(struct sip *sip);

/* sip_session.c */

void *sip_session_run(void *sip);

#endif
