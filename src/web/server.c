#include "web/server.h"

#include "base/address.h"
#include "base/clock.h"
#include "base/json.h"
#include "response.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>
#include <unistd.h>

#define NICENESS 5

struct web_server {
    struct MHD_Daemon *daemon;
    struct web_site *site;
    bool gives_way;
    char url[WEB_URL_SIZE];
};

/* The body of a request, as it arrives. */
struct upload {
    char *bytes;
    size_t length;
};

static const char *header(struct MHD_Connection *connection, const char *name)
{
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static enum MHD_Result note_forwarding(void *is_forwarded, enum MHD_ValueKind kind,
                                       const char *name, const char *value)
{
    static const char *const prefixes[] = {"Forwarded",   "X-Forwarded",    "X-Real-IP",
                                           "Via",         "X-Ingress-Path", "X-Client-IP",
                                           "X-Original-", "True-Client-IP", "CF-Connecting-IP"};
    (void)kind;
    (void)value;
    for (size_t i = 0; i < sizeof prefixes / sizeof prefixes[0]; i++)
        if (strncasecmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            *(bool *)is_forwarded = true;
    return MHD_YES;
}

static enum MHD_Result add_to_query(void *query, enum MHD_ValueKind kind, const char *name,
                                    const char *value)
{
    (void)kind;
    json_object_set_new(query, name, json_of_text(value ? value : ""));
    return MHD_YES;
}

static const char *bearer_token(struct MHD_Connection *connection)
{
    static const char scheme[] = "Bearer ";
    const char *value = header(connection, "Authorization");
    return value && strncasecmp(value, scheme, strlen(scheme)) == 0 ? value + strlen(scheme) : NULL;
}

static struct web_response respond(struct web_server *server, struct MHD_Connection *connection,
                                   const char *method, const char *path, const struct upload *body)
{
    char peer[ADDRESS_BYTES];
    address_format(
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr, peer);
    char *basic_password = NULL;
    MHD_free(MHD_basic_auth_get_username_password(connection, &basic_password));

    struct web_request request = {
        .method = method,
        .path = path,
        .query = json_object(),
        .body = body->bytes,
        .body_bytes = body->length,
        .peer = peer,
        .password = basic_password ? basic_password : bearer_token(connection),
        .host = header(connection, "Host"),
        .forwarded_host = header(connection, "X-Forwarded-Host"),
        .origin = header(connection, "Origin"),
        .fetch_site = header(connection, "Sec-Fetch-Site"),
        .content_type = header(connection, "Content-Type"),
        .if_none_match = header(connection, "If-None-Match"),
        .range = header(connection, "Range"),
    };
    MHD_get_connection_values(connection, MHD_HEADER_KIND, note_forwarding, &request.is_forwarded);
    MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add_to_query, request.query);

    struct web_response response = web_site_respond(server->site, &request, clock_steady_ms());
    json_decref(request.query);
    MHD_free(basic_password);
    return response;
}

/* Hands the body over to the library, which frees or closes it once it is sent. */
static struct MHD_Response *take_body(struct web_response *response)
{
    struct MHD_Response *reply =
        response->fd >= 0
            ? MHD_create_response_from_fd_at_offset64(response->length, response->fd,
                                                      response->offset)
            : MHD_create_response_from_buffer(response->length, (void *)response->bytes,
                                              response->allocation ? MHD_RESPMEM_MUST_FREE
                                                                   : MHD_RESPMEM_PERSISTENT);
    if (!reply)
        web_response_release(response);
    return reply;
}

static enum MHD_Result send_response(struct MHD_Connection *connection,
                                     struct web_response response)
{
    /* Ingress frames the page from Home Assistant's own origin, which 'self' allows. */
    static const char *const always[][2] = {
        {"Content-Security-Policy", "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
                                    "form-action 'none'; frame-ancestors 'self'"},
        {"X-Content-Type-Options", "nosniff"},
        {"Cross-Origin-Resource-Policy", "same-origin"},
        {"Referrer-Policy", "same-origin"},
        {"Cache-Control", "no-cache"},
    };
    struct MHD_Response *reply = take_body(&response);
    if (!reply)
        return MHD_NO;
    MHD_add_response_header(reply, "Content-Type", response.content_type);
    for (size_t i = 0; i < sizeof always / sizeof always[0]; i++)
        MHD_add_response_header(reply, always[i][0], always[i][1]);
    for (size_t i = 0; i < response.header_count; i++)
        MHD_add_response_header(reply, response.headers[i].name, response.headers[i].value);
    enum MHD_Result result = MHD_queue_response(connection, response.status, reply);
    MHD_destroy_response(reply);
    return result;
}

/* With the length known beforehand, a body that is too long is refused without being read. */
static enum MHD_Result begin_request(struct MHD_Connection *connection, void **state)
{
    const char *declared = header(connection, "Content-Length");
    if (declared && strtoull(declared, NULL, 10) > WEB_MAX_BODY_BYTES)
        return send_response(connection, response_error(MHD_HTTP_CONTENT_TOO_LARGE,
                                                        "A request's body may hold 16 KiB."));
    *state = calloc(1, sizeof(struct upload));
    return *state ? MHD_YES : MHD_NO;
}

/* A chunked body declares no length and cannot be answered half way, so it is cut off. */
static enum MHD_Result receive(struct upload *upload, const char *bytes, size_t *length)
{
    if (*length > WEB_MAX_BODY_BYTES - upload->length)
        return MHD_NO;
    char *grown = realloc(upload->bytes, upload->length + *length);
    if (!grown)
        return MHD_NO;
    memcpy(grown + upload->length, bytes, *length);
    upload->bytes = grown;
    upload->length += *length;
    *length = 0;
    return MHD_YES;
}

/* On Linux this applies to the calling thread alone. However busy clients keep it, the threads that
 * read and decode then come first. */
static void give_way(struct web_server *server)
{
    if (!server->gives_way)
        setpriority(PRIO_PROCESS, (id_t)gettid(), getpriority(PRIO_PROCESS, 0) + NICENESS);
    server->gives_way = true;
}

static enum MHD_Result on_request(void *server, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes,
                                  size_t *length, void **state)
{
    (void)version;
    give_way(server);
    if (!*state)
        return begin_request(connection, state);
    if (*length > 0)
        return receive(*state, bytes, length);
    return send_response(connection, respond(server, connection, method, path, *state));
}

static void on_request_done(void *server, struct MHD_Connection *connection, void **state,
                            enum MHD_RequestTerminationCode reason)
{
    (void)server;
    (void)connection;
    (void)reason;
    struct upload *upload = *state;
    if (upload)
        free(upload->bytes);
    free(upload);
    *state = NULL;
}

static const char *cure_for(int error)
{
    if (error == EADDRINUSE)
        return "stop the program that has the port, or choose another in web.listen";
    if (error == EACCES)
        return "choose a port above 1023 in web.listen";
    return "give web.listen an address that this machine has, or 0.0.0.0 for all of them";
}

/* The socket is made here because the library does not say why it could not make one. */
static int open_listener(const struct web_settings *settings, uint16_t *port, struct error *err)
{
    union {
        struct sockaddr_storage storage;
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address;
    address_parse(settings->address, settings->port, &address.storage);
    bool is_v6 = address.any.sa_family == AF_INET6;
    socklen_t size = is_v6 ? sizeof address.v6 : sizeof address.v4;
    const int on = 1;

    int fd = socket(address.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        bind(fd, &address.any, size) == 0 && listen(fd, WEB_MAX_CONNECTIONS) == 0 &&
        getsockname(fd, &address.any, &size) == 0) {
        *port = ntohs(is_v6 ? address.v6.sin6_port : address.v4.sin_port);
        return fd;
    }
    int error = errno;
    error_set(err, "the web page cannot listen on %s port %u: %s; %s", settings->address,
              settings->port, strerror(error), cure_for(error));
    if (fd >= 0)
        close(fd);
    return -1;
}

struct web_server *web_server_start(const struct web_settings *settings, struct web_backend backend,
                                    struct error *err)
{
    uint16_t port = 0;
    int fd = open_listener(settings, &port, err);
    if (fd < 0)
        return NULL;

    struct web_server *server = calloc(1, sizeof *server);
    if (server)
        server->site = web_site_new(settings, backend);
    if (server && server->site)
        server->daemon = MHD_start_daemon(
            MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, on_request, server, //
            MHD_OPTION_LISTEN_SOCKET, fd,                                                  //
            MHD_OPTION_NOTIFY_COMPLETED, on_request_done, server,                          //
            MHD_OPTION_CONNECTION_LIMIT, (unsigned)WEB_MAX_CONNECTIONS,                    //
            MHD_OPTION_PER_IP_CONNECTION_LIMIT, (unsigned)WEB_MAX_CONNECTIONS_PER_CLIENT,  //
            MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)WEB_MAX_HEADER_BYTES,              //
            MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)WEB_IDLE_TIMEOUT_S,                   //
            MHD_OPTION_END);
    if (!server || !server->daemon) {
        close(fd);
        web_server_stop(server);
        error_set(err, "the web server could not start: memory or threads are short");
        return NULL;
    }
    web_url_format(settings->address, port, server->url);
    return server;
}

const char *web_server_url(const struct web_server *server)
{
    return server->url;
}

void web_server_stop(struct web_server *server)
{
    if (!server)
        return;
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    web_site_free(server->site);
    free(server);
}
