#include "mqtt_link.h"

#include "base/clock.h"
#include "base/mqtt_address.h"

#include <MQTTAsync.h>
#include <inttypes.h>
#include <openssl/crypto.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

/* The refusals of MQTT 3.1.1. */
enum { CONNACK_BAD_ID = 2, CONNACK_BAD_LOGIN = 4, CONNACK_NOT_AUTHORISED = 5 };

struct mqtt_link {
    MQTTAsync paho;
    const struct mqtt_settings *settings;
    const char *will_topic;
    struct mqtt_address address;
    struct link_sink sink;
    atomic_bool has_untrusted_certificate;
};

void mqtt_prepare_process(void)
{
    /* paho's threads cannot be joined, and may still be freeing their part of OpenSSL while its
     * exit handler frees the rest. */
    OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, NULL);

    /* paho 1.3.12 sends even a connection to localhost through $http_proxy. libcurl also reads the
     * name in capitals, so HTTPS forwarders keep their proxy. */
    const char *proxy = getenv("https_proxy");
    if (proxy)
        setenv("HTTPS_PROXY", proxy, 1);
    unsetenv("https_proxy");
    unsetenv("http_proxy");
}

static void tell(void *context, enum link_news news, int value)
{
    const struct mqtt_link *link = context;
    link->sink.on_news(link->sink.context, news, value);
}

static void on_connected(void *context, MQTTAsync_successData *data)
{
    (void)data;
    tell(context, LINK_CONNECTED, 0);
}

static void on_not_connected(void *context, MQTTAsync_failureData *data)
{
    tell(context, LINK_NOT_CONNECTED, data ? data->code : MQTTASYNC_FAILURE);
}

static void on_lost(void *context, char *cause)
{
    (void)cause;
    tell(context, LINK_DOWN, 0);
}

static void on_disconnected(void *context, MQTTAsync_successData *data)
{
    (void)data;
    tell(context, LINK_DOWN, 0);
}

static void on_answered(void *context, MQTTAsync_successData *data)
{
    (void)data;
    tell(context, LINK_ANSWERED, 0);
}

static void on_denied(void *context, MQTTAsync_failureData *data)
{
    if (data && data->code == MQTT_BAD_SUBSCRIBE)
        tell(context, LINK_DENIED, 0);
}

static void on_acknowledged(void *context, MQTTAsync_successData *data)
{
    tell(context, LINK_ACKNOWLEDGED, data->token);
}

static int on_arrived(void *context, char *topic, int topic_length, MQTTAsync_message *message)
{
    (void)topic_length;
    const struct mqtt_link *link = context;
    size_t size = MIN_OF((size_t)message->payloadlen, MQTT_MOST_INCOMING_BYTES + 1);
    char *payload = calloc(size + 1, 1);
    if (payload && size)
        memcpy(payload, message->payload, size);
    if (payload)
        link->sink.on_message(link->sink.context, topic, payload, size, message->retained);
    free(payload);
    MQTTAsync_freeMessage(&message);
    MQTTAsync_free(topic);
    return 1;
}

static int on_tls_error(const char *text, size_t length, void *context)
{
    struct mqtt_link *link = context;
    if (memmem(text, length, "verify failed", strlen("verify failed")))
        link->has_untrusted_certificate = true;
    return 1;
}

static void make_client_id(const struct mqtt_client_options *options, char *id, size_t size)
{
    if (options->settings->client_id) {
        snprintf(id, size, "%s%s%s", options->settings->client_id, options->id_suffix ? "-" : "",
                 options->id_suffix ? options->id_suffix : "");
        return;
    }
    uint64_t bits;
    if (getrandom(&bits, sizeof bits, GRND_NONBLOCK) != sizeof bits)
        bits = (uint64_t)clock_steady_ms() << 22 ^ (uint64_t)getpid() ^ (uintptr_t)options;
    /* 23 characters, the most that every broker must take. */
    snprintf(id, size, "radio2mqtt-%012" PRIx64, bits & UINT64_C(0xffffffffffff));
}

struct mqtt_link *link_new(const struct mqtt_client_options *options, const struct link_sink *sink,
                           struct error *err)
{
    struct mqtt_link *link = calloc(1, sizeof *link);
    if (!link) {
        error_set(err, "out of memory");
        return NULL;
    }
    link->settings = options->settings;
    link->will_topic = options->presence_topic;
    link->sink = *sink;
    if (!mqtt_address_parse(link->settings->url, &link->address, err)) {
        free(link);
        return NULL;
    }
    char id[256];
    make_client_id(options, id, sizeof id);
    int code =
        MQTTAsync_create(&link->paho, link->address.url, id, MQTTCLIENT_PERSISTENCE_NONE, NULL);
    if (code == MQTTASYNC_SUCCESS)
        code = MQTTAsync_setCallbacks(link->paho, link, on_lost, on_arrived, NULL);
    if (code == MQTTASYNC_SUCCESS)
        return link;
    error_set(err, "no MQTT client for %s: %s", link->address.url, MQTTAsync_strerror(code));
    link_free(link);
    return NULL;
}

void link_free(struct mqtt_link *link)
{
    if (link && link->paho)
        MQTTAsync_destroy(&link->paho);
    free(link);
}

bool link_is_connected(struct mqtt_link *link)
{
    return MQTTAsync_isConnected(link->paho);
}

bool link_connect(struct mqtt_link *link)
{
    const struct mqtt_settings *settings = link->settings;
    MQTTAsync_willOptions will = MQTTAsync_willOptions_initializer;
    will.topicName = link->will_topic;
    will.message = "offline";
    will.retained = 1;
    will.qos = 1;

    MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
    tls.enableServerCertAuth = tls.verify = !settings->is_insecure;
    tls.trustStore = settings->ca_file;
    tls.keyStore = settings->cert_file;
    tls.privateKey = settings->key_file;
    tls.privateKeyPassword = settings->key_password;
    tls.ssl_error_cb = on_tls_error;
    tls.ssl_error_context = link;
    link->has_untrusted_certificate = false;

    /* paho's own reconnection stays off: it reports only the first failure. */
    MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
    options.MQTTVersion = MQTTVERSION_3_1_1;
    options.keepAliveInterval = settings->keepalive_s;
    options.connectTimeout = MIN_OF(LINK_CONNECT_TIMEOUT_S, MAX_OF(settings->keepalive_s, 5));
    options.username = settings->username;
    options.password = settings->password;
    options.will = link->will_topic ? &will : NULL;
    options.ssl = link->address.has_tls ? &tls : NULL;
    options.onSuccess = on_connected;
    options.onFailure = on_not_connected;
    options.context = link;
    return MQTTAsync_connect(link->paho, &options) == MQTTASYNC_SUCCESS;
}

bool link_disconnect(struct mqtt_link *link)
{
    MQTTAsync_disconnectOptions options = MQTTAsync_disconnectOptions_initializer;
    options.onSuccess = on_disconnected;
    options.context = link;
    return MQTTAsync_disconnect(link->paho, &options) == MQTTASYNC_SUCCESS;
}

static MQTTAsync_responseOptions response(struct mqtt_link *link, MQTTAsync_onSuccess *on_success)
{
    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.onSuccess = on_success;
    options.onFailure = on_denied;
    options.context = link;
    return options;
}

bool link_subscribe(struct mqtt_link *link, const char *filter)
{
    MQTTAsync_responseOptions options = response(link, on_answered);
    return MQTTAsync_subscribe(link->paho, filter, 1, &options) == MQTTASYNC_SUCCESS;
}

bool link_probe(struct mqtt_link *link)
{
    /* paho cannot be asked to ping. Ending a subscription that we never had changes nothing, and
     * must be answered. */
    MQTTAsync_responseOptions options = response(link, on_answered);
    return MQTTAsync_unsubscribe(link->paho, "radio2mqtt-probe", &options) == MQTTASYNC_SUCCESS;
}

bool link_send(struct mqtt_link *link, struct mqtt_message *message)
{
    MQTTAsync_responseOptions options = response(link, on_acknowledged);
    int code = MQTTAsync_send(link->paho, message->topic, (int)strlen(message->payload),
                              message->payload, 1, message->kind == MQTT_RETAINED, &options);
    message->token = options.token;
    return code == MQTTASYNC_SUCCESS;
}

enum mqtt_failure link_explain(struct mqtt_link *link, int code, struct error *err)
{
    if (code == CONNACK_BAD_LOGIN || code == CONNACK_NOT_AUTHORISED) {
        error_set(err, link->settings->username
                           ? "it refused the login; check the username and password"
                           : "it wants a login; give a username and password");
        return MQTT_FAILURE_LOGIN;
    }
    if (code > 0) {
        error_set(err, "it refused the connection with code %d; %s", code,
                  code == CONNACK_BAD_ID ? "give a client_id that it allows" : "see its log");
        return MQTT_FAILURE_REFUSED;
    }
    if (link->has_untrusted_certificate) {
        error_set(err, "its TLS certificate is not trusted, or has expired; name its authority in "
                       "ca_file, and check this machine's clock");
        return MQTT_FAILURE_TLS;
    }
    enum mqtt_failure failure = mqtt_address_probe(&link->address, err);
    if (failure != MQTT_FAILURE_NONE)
        return failure;
    if (link->address.has_tls) {
        error_set(err,
                  "TLS failed; check that its certificate is for the host name %s, that this port "
                  "speaks TLS, and whether it wants a client certificate (cert_file, key_file)",
                  link->address.host);
        return MQTT_FAILURE_TLS;
    }
    error_set(err, "the port is open, but no broker answers; check the port, and whether it needs "
                   "mqtts:// or ws://");
    return MQTT_FAILURE_SILENT;
}
