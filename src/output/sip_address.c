#include "sip_parts.h"

#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <netdb.h>
#include <sofia-sip/msg_addr.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool numeric_host(const struct sockaddr *address, socklen_t size,
                         char host[SDP_ADDRESS_BYTES])
{
    return !getnameinfo(address, size, host, SDP_ADDRESS_BYTES, NULL, 0, NI_NUMERICHOST);
}

/* Connecting a datagram socket sends nothing, but shows which of our addresses leads there. */
static bool route_to(const struct addrinfo *server, struct sip_route *route)
{
    struct sockaddr_storage local;
    socklen_t size = sizeof local;
    int probe = socket(server->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;
    bool is_found = !connect(probe, server->ai_addr, server->ai_addrlen) &&
                    !getsockname(probe, (struct sockaddr *)&local, &size) &&
                    numeric_host((struct sockaddr *)&local, size, route->local) &&
                    numeric_host(server->ai_addr, server->ai_addrlen, route->server);
    close(probe);
    return is_found;
}

/* Sofia-SIP's own resolver knows neither /etc/hosts nor .local names. */
bool sip_find_route(const struct sip_settings *settings, struct sip_route *route, struct error *err)
{
    struct addrinfo hints = {.ai_socktype = SOCK_DGRAM}, *found;
    char service[16];
    snprintf(service, sizeof service, "%d", settings->server_port);
    int failure = getaddrinfo(settings->server, service, &hints, &found);
    if (failure)
        return error_set(err, "cannot look up %s: %s", settings->server, gai_strerror(failure));
    bool is_found = false;
    /* Few PBXs listen on IPv6, and a datagram cannot tell; so IPv4 goes first. */
    for (int wants_ipv4 = 1; wants_ipv4 >= 0; wants_ipv4--)
        for (const struct addrinfo *server = found; server && !is_found; server = server->ai_next)
            is_found = (server->ai_family == AF_INET) == wants_ipv4 && route_to(server, route);
    freeaddrinfo(found);
    if (settings->listen)
        text_copy(route->local, sizeof route->local, settings->listen);
    return is_found || error_set(err, "no route leads to %s", settings->server);
}

void sip_uri(char uri[SIP_URI_BYTES], const char *user, const char *host, int port)
{
    text_copy(uri, SIP_URI_BYTES, "sip:");
    for (const unsigned char *c = (const unsigned char *)user; c && *c; c++)
        text_append(uri, SIP_URI_BYTES,
                    *c < 0x80 && (isalnum(*c) || strchr("-_.*+", *c)) ? "%c" : "%%%02X", *c);
    text_append(uri, SIP_URI_BYTES, strchr(host, ':') ? "%s[%s]" : "%s%s", user ? "@" : "", host);
    if (port)
        text_append(uri, SIP_URI_BYTES, ":%d", port);
}

bool sip_request_is_from_server(const struct sip *sip)
{
    msg_t *request = nua_current_request(sip->nua);
    const su_addrinfo_t *source = request ? msg_addrinfo(request) : NULL;
    char host[SDP_ADDRESS_BYTES], service[16];
    return source &&
           !getnameinfo(source->ai_addr, source->ai_addrlen, host, sizeof host, service,
                        sizeof service, NI_NUMERICHOST | NI_NUMERICSERV) &&
           !strcmp(host, sip->route.server) &&
           strtol(service, NULL, 10) == sip->settings->server_port;
}
