/* The extension's thread. A session is one life of Sofia-SIP's user agent: it ends when
 * registration fails, and the next one looks the PBX up afresh. */
#include "sip_parts.h"

#include "base/clock.h"
#include "base/text.h"
#include "version.h"

#include <sofia-sip/nta_tag.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_status.h>
#include <sofia-sip/su_log.h>
#include <string.h>

#define REGISTER_FOR_S "120" /* short, so that a PBX that has restarted soon knows us again */
#define TRANSACTION_MS 4000  /* four tries; the standard's 32 s would hold up a shutdown */
#define FIRST_RETRY_MS 2000
#define LONGEST_RETRY_MS 60000
#define IDLE_STEP_MS 100
#define CALL_STEP_MS 5
#define MOST_CHALLENGES 2 /* one from a proxy and one from the server */

static void note_registration(struct sip *sip, const struct error *failure)
{
    pthread_mutex_lock(&sip->lock);
    if (failure && strcmp(failure->text, sip->error.text) != 0)
        log_warning(sip->log, "SIP: %s", failure->text);
    if (!failure && !sip->is_registered)
        log_info(sip->log, "SIP: registered as %s at %s", sip->settings->extension,
                 sip->settings->server);
    sip->is_registered = !failure;
    sip->error = failure ? *failure : (struct error){0};
    pthread_mutex_unlock(&sip->lock);
    sip->has_failed = failure != NULL;
}

/* False if the reply is no challenge, or our answers have been refused already. */
static bool answer_challenge(struct sip *sip, nua_handle_t *handle, const sip_t *reply,
                             int *challenges)
{
    const msg_auth_t *challenge = !reply                        ? NULL
                                  : reply->sip_www_authenticate ? reply->sip_www_authenticate
                                                                : reply->sip_proxy_authenticate;
    const char *realm = challenge ? msg_params_find(challenge->au_params, "realm=") : NULL;
    if (!realm || !sip->settings->password || ++*challenges > MOST_CHALLENGES)
        return false;
    char login[2 * SIP_URI_BYTES];
    snprintf(login, sizeof login, "Digest:%s:%s:%s", realm, sip->settings->username,
             sip->settings->password);
    nua_authenticate(handle, NUTAG_AUTH(login), TAG_END());
    return true;
}

static void explain(struct error *err, const struct sip *sip, int status, const char *phrase)
{
    const struct sip_settings *settings = sip->settings;
    /* Sofia-SIP says 904 when its login has been refused. */
    if (status == 401 || status == 403 || status == 407 || status == 904)
        error_set(err, "%s refused the login; check extension, username and password",
                  settings->server);
    else if (status == 408 || status == 503)
        error_set(err, "no answer through %s, port %d (%d)", settings->server,
                  settings->server_port, status);
    else
        error_set(err, "%s answered %d %.80s", settings->server, status, phrase ? phrase : "");
}

static void take_registration_reply(struct sip *sip, int status, const char *phrase,
                                    const sip_t *reply)
{
    if (status < 200 || answer_challenge(sip, sip->registration, reply, &sip->challenges))
        return;
    struct error failure;
    explain(&failure, sip, status, phrase);
    sip->challenges = 0;
    note_registration(sip, status < 300 ? NULL : &failure);
}

static void take_message_reply(struct sip *sip, nua_handle_t *handle, int status,
                               const char *phrase, const sip_t *reply)
{
    pthread_mutex_lock(&sip->lock);
    struct sip_message *message = sip->messages;
    while (message && (message->handle != handle || message->is_done))
        message = message->next;
    if (!message || !answer_challenge(sip, handle, reply, &message->challenges)) {
        nua_handle_destroy(handle);
        if (message) {
            message->is_done = true;
            message->is_delivered = status < 300;
            explain(&message->error, sip, status, phrase);
        }
    }
    pthread_mutex_unlock(&sip->lock);
}

static void take_event(nua_event_t event, int status, const char *phrase, nua_t *nua,
                       nua_magic_t *context, nua_handle_t *handle, nua_hmagic_t *unused,
                       const sip_t *message, tagi_t tags[])
{
    (void)nua, (void)unused;
    struct sip *sip = context;
    int call_state = nua_callstate_init;
    if (event == nua_i_state)
        tl_gets(tags, NUTAG_CALLSTATE_REF(call_state), TAG_END());
    if (event == nua_r_shutdown)
        sip->is_shut_down = status >= 200;
    else if (event == nua_r_register && handle == sip->registration)
        take_registration_reply(sip, status, phrase, message);
    else if (event == nua_r_message && status >= 200)
        take_message_reply(sip, handle, status, phrase, message);
    else if (event == nua_i_invite && status < 200)
        sip_calls_take_invite(sip, handle, message);
    else if (event == nua_i_ack && message)
        sip_calls_take_ack(sip, handle, message);
    else if (call_state == nua_callstate_terminated)
        sip_calls_take_end(sip, handle);
    else if (event == nua_i_options && handle != sip->registration &&
             !nua_handle_has_invite(handle))
        nua_handle_destroy(handle);
}

/* Sends those that wait; or with a reason, fails all that are not done. */
static void serve_messages(struct sip *sip, const char *reason)
{
    pthread_mutex_lock(&sip->lock);
    for (struct sip_message *message = sip->messages; message; message = message->next) {
        if (message->is_done || (message->handle && !reason))
            continue;
        char to[SIP_URI_BYTES];
        sip_uri(to, message->extension, sip->settings->server, 0);
        message->handle =
            reason ? NULL : nua_handle(sip->nua, NULL, NUTAG_URL(to), SIPTAG_TO_STR(to), TAG_END());
        message->is_done = !message->handle;
        if (message->handle)
            nua_message(message->handle, SIPTAG_CONTENT_TYPE_STR("text/plain"),
                        SIPTAG_PAYLOAD_STR(message->text), TAG_END());
        else
            error_set(&message->error, "%s", reason ? reason : "the extension cannot be addressed");
    }
    pthread_mutex_unlock(&sip->lock);
}

static bool open_session(struct sip *sip, struct error *err)
{
    const struct sip_settings *settings = sip->settings;
    if (!sip_find_route(settings, &sip->route, err))
        return false;
    char local[SIP_URI_BYTES], proxy[SIP_URI_BYTES], self[SIP_URI_BYTES], registrar[SIP_URI_BYTES];
    sip_uri(local, NULL, sip->route.local, settings->port);
    text_append(local, sizeof local, "%s;transport=udp", settings->port ? "" : ":*");
    sip_uri(proxy, NULL, sip->route.server, settings->server_port);
    sip_uri(self, settings->extension, settings->server, 0);
    sip_uri(registrar, NULL, settings->server, 0);
    sip->nua = nua_create(
        sip->root, take_event, sip, NUTAG_URL(local), NUTAG_PROXY(proxy), SIPTAG_FROM_STR(self),
        NUTAG_M_USERNAME(settings->extension), NUTAG_MEDIA_ENABLE(0), NUTAG_ENABLEMESSAGE(0),
        NUTAG_OUTBOUND("no-outbound no-validate no-natify no-options-keepalive"),
        SIPTAG_ALLOW_STR("INVITE, ACK, BYE, CANCEL, OPTIONS"), SIPTAG_SUPPORTED_STR("timer"),
        SIPTAG_USER_AGENT_STR("radio2mqtt/" RADIO2MQTT_VERSION), NTATAG_SIP_T1X64(TRANSACTION_MS),
        NTATAG_UDP_MTU(UINT16_MAX), NUTAG_SHUTDOWN_EVENTS(1), TAG_END());
    if (!sip->nua)
        return error_set(
            err, "cannot listen on %s, port %d; is it taken, or not this machine's address?",
            sip->route.local, settings->port);
    sip->challenges = 0;
    sip->has_failed = sip->is_shut_down = false;
    sip->registration = nua_handle(sip->nua, NULL, SIPTAG_TO_STR(self), TAG_END());
    nua_register(sip->registration, NUTAG_REGISTRAR(registrar), SIPTAG_EXPIRES_STR(REGISTER_FOR_S),
                 TAG_END());
    return true;
}

static void close_session(struct sip *sip)
{
    sip_calls_serve(sip);
    nua_handle_destroy(sip->registration); /* which unregisters */
    sip->registration = NULL;
    nua_shutdown(sip->nua);
    while (!sip->is_shut_down)
        su_root_step(sip->root, IDLE_STEP_MS);
    nua_destroy(sip->nua);
    sip->nua = NULL;
}

/* Until the next attempt is due. A PBX may take calls and messages even though it will not register
 * us, so a session that has failed is still served. Returns whether it was ever registered. */
static bool serve_session(struct sip *sip, int64_t retry_ms)
{
    int64_t retry_at_ms = clock_steady_ms() + retry_ms;
    bool was_registered = false;
    while (!sip->is_stopping) {
        bool has_calls = sip_calls_serve(sip);
        if (sip->has_failed && !has_calls && clock_steady_ms() >= retry_at_ms)
            break;
        serve_messages(sip, sip->nua ? NULL : sip->error.text);
        su_root_step(sip->root, has_calls ? CALL_STEP_MS : IDLE_STEP_MS);
        was_registered |= sip->is_registered;
    }
    return was_registered;
}

static void drop_log(void *stream, const char *format, va_list values)
{
    (void)stream, (void)format, (void)values;
}

void *sip_session_run(void *context)
{
    struct sip *sip = context;
    struct error err;
    su_init();
    su_log_redirect(su_log_default, drop_log, NULL);
    sip->root = su_root_create(NULL);
    if (sip->root) {
        su_root_threading(sip->root, 0);
    } else {
        error_set(&err, "Sofia-SIP did not start");
        note_registration(sip, &err);
    }
    for (int64_t retry_ms = FIRST_RETRY_MS; sip->root && !sip->is_stopping;) {
        if (!open_session(sip, &err))
            note_registration(sip, &err);
        retry_ms =
            serve_session(sip, retry_ms) ? FIRST_RETRY_MS : MIN_OF(2 * retry_ms, LONGEST_RETRY_MS);
        if (sip->nua)
            close_session(sip);
        serve_messages(sip, sip->error.text);
    }
    su_root_destroy(sip->root);
    su_deinit();
    return NULL;
}
