#include "sip_parts.h"

#include "base/clock.h"

#include <errno.h>
#include <sofia-sip/sip_status.h>
#include <string.h>

/* A caller whose power failed never hangs up, and would keep a line for good. */
#define LONGEST_CALL_MS (INT64_C(4) * 3600 * 1000)

/* With NULL, a free line. */
static struct sip_call *call_with(struct sip *sip, const nua_handle_t *handle)
{
    for (int line = 0; line < sip->settings->max_calls; line++)
        if (sip->calls[line].handle == handle)
            return &sip->calls[line];
    return NULL;
}

static struct sdp_self self_for(struct sip *sip, struct sip_call *call)
{
    pthread_mutex_lock(&sip->lock);
    enum sip_codec preferred = sip->codec;
    pthread_mutex_unlock(&sip->lock);
    return (struct sdp_self){sip->route.local, call->stream.port, preferred,
                             call->stream.source >> 1, ++call->description_version};
}

static bool follow_description(struct sip *sip, struct sip_call *call, const sip_payload_t *payload,
                               struct sdp_agreement *agreement)
{
    struct sdp_self self = self_for(sip, call);
    if (!payload || !sdp_agree(payload->pl_data, payload->pl_len, &self, agreement))
        return false;
    call->stream.codec = agreement->codec;
    call->stream.is_sending = false;
    return agreement->is_held ||
           rtp_direct(&call->stream, agreement->address, agreement->port, clock_steady_ms());
}

static void count_call(struct sip *sip, int change)
{
    pthread_mutex_lock(&sip->lock);
    sip->call_count += change;
    pthread_mutex_unlock(&sip->lock);
}

/* Returns NULL after refusing the call. */
static struct sip_call *open_line(struct sip *sip, nua_handle_t *handle)
{
    if (!sip->settings->accepts_anyone && !sip_request_is_from_server(sip)) {
        log_debug(sip->log, "SIP: refused a call that did not come through the PBX");
        nua_respond(handle, SIP_403_FORBIDDEN, TAG_END());
        return NULL;
    }
    struct sip_call *call = call_with(sip, NULL);
    if (!call) {
        nua_respond(handle, SIP_486_BUSY_HERE, TAG_END());
        return NULL;
    }
    /* The odd port after each stream's is where the other end sends RTCP. */
    int port = sip->settings->rtp_port ? sip->settings->rtp_port + 2 * (int)(call - sip->calls) : 0;
    if (!rtp_open(&call->stream, sip->route.local, port)) {
        log_warning(sip->log, "SIP: cannot open RTP port %d: %s", port, strerror(errno));
        nua_respond(handle, SIP_500_INTERNAL_SERVER_ERROR, TAG_END());
        return NULL;
    }
    call->handle = handle;
    call->began_ms = clock_steady_ms();
    count_call(sip, 1);
    return call;
}

void sip_calls_take_invite(struct sip *sip, nua_handle_t *handle, const sip_t *request)
{
    struct sip_call *call = call_with(sip, handle);
    bool is_new = !call;
    if (is_new && !(call = open_line(sip, handle)))
        return;
    struct sdp_agreement agreement;
    call->awaits_answer = !request->sip_payload || !request->sip_payload->pl_len;
    if (call->awaits_answer) {
        struct sdp_self self = self_for(sip, call);
        sdp_offer(&self, agreement.reply);
    } else if (!follow_description(sip, call, request->sip_payload, &agreement)) {
        log_warning(sip->log,
                    "SIP: a caller offered no unencrypted G.711; allow ulaw or alaw on the PBX");
        nua_respond(handle, SIP_488_NOT_ACCEPTABLE, TAG_END());
        return;
    }
    if (is_new)
        log_info(sip->log, "SIP: answered a call");
    nua_respond(handle, SIP_200_OK, SIPTAG_CONTENT_TYPE_STR("application/sdp"),
                SIPTAG_PAYLOAD_STR(agreement.reply), TAG_END());
}

void sip_calls_take_ack(struct sip *sip, nua_handle_t *handle, const sip_t *request)
{
    struct sip_call *call = call_with(sip, handle);
    struct sdp_agreement agreement;
    if (!call || !call->awaits_answer)
        return;
    call->awaits_answer = false;
    if (!follow_description(sip, call, request->sip_payload, &agreement))
        nua_bye(handle, TAG_END());
}

void sip_calls_take_end(struct sip *sip, nua_handle_t *handle)
{
    struct sip_call *call = call_with(sip, handle);
    if (call) {
        rtp_close(&call->stream);
        *call = (struct sip_call){0};
        count_call(sip, -1);
    }
    nua_handle_destroy(handle);
}

bool sip_calls_serve(struct sip *sip)
{
    bool is_anyone_calling = false;
    int64_t now_ms = clock_steady_ms();
    for (struct sip_call *call = sip->calls; call < sip->calls + SIP_MOST_CALLS; call++) {
        if (!call->handle)
            continue;
        is_anyone_calling = true;
        pthread_mutex_lock(&sip->lock);
        bool is_there = rtp_send_due(&call->stream, &sip->live, sip->gain_db, now_ms);
        pthread_mutex_unlock(&sip->lock);
        if (!is_there || now_ms - call->began_ms > LONGEST_CALL_MS || sip->is_stopping)
            sip_calls_take_end(sip, call->handle); /* Sofia-SIP says BYE for a destroyed handle */
    }
    return is_anyone_calling;
}
