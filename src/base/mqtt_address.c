#include "base/mqtt_address.h"

#include <errno.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#define HOST_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.-_"

static const struct scheme {
    const char *name, *alias;
    int port;
    bool has_tls, has_path;
} schemes[] = {
    {"mqtt", "tcp", 1883, false, false},
    {"mqtts", "ssl", 8883, true, false},
    {"ws", "ws", 80, false, true},
    {"wss", "wss", 443, true, true},
};

static bool is_word(const char *text, size_t length, const char *word)
{
    return strlen(word) == length && strncasecmp(text, word, length) == 0;
}

static const struct scheme *take_scheme(const char **text)
{
    const char *start = *text, *end = strstr(start, "://");
    if (!end)
        return &schemes[0];
    *text = end + 3;
    for (size_t i = 0; i < COUNT_OF(schemes); i++)
        if (is_word(start, (size_t)(end - start), schemes[i].name) ||
            is_word(start, (size_t)(end - start), schemes[i].alias))
            return &schemes[i];
    return NULL;
}

bool mqtt_address_parse(const char *text, struct mqtt_address *address, struct error *err)
{
    const struct scheme *scheme = take_scheme(&text);
    if (!scheme)
        return error_set(err, "the address must start with mqtt://, mqtts://, ws:// or wss://");
    if (strchr(text, '@'))
        return error_set(err, "give the login as username and password, not in the address");
    bool is_ipv6 = *text == '[';
    const char *host = text + is_ipv6;
    int length = (int)strspn(host, is_ipv6 ? HOST_LETTERS ":%" : HOST_LETTERS);
    if (!length || length >= (int)sizeof address->host || (is_ipv6 && host[length] != ']'))
        return error_set(err, "the address has no host; an example is mqtt://192.168.1.10:1883");
    char *rest = (char *)host + length + is_ipv6;
    long port = *rest == ':' ? strtol(rest + 1, &rest, 10) : scheme->port;
    if (port < 1 || port > 65535)
        return error_set(err, "the port must be a number from 1 to 65535");
    if (strcmp(rest, "/") == 0 && !scheme->has_path)
        rest++;
    if (*rest && (*rest != '/' || !scheme->has_path || strpbrk(rest, " \t\r\n")))
        return error_set(err, "expected an address such as mqtt://192.168.1.10:1883; only ws:// "
                              "and wss:// take a path");
    *address = (struct mqtt_address){.port = (int)port, .has_tls = scheme->has_tls};
    memcpy(address->host, host, (size_t)length);
    int size = snprintf(address->url, sizeof address->url, "%s://%.*s:%ld%s", scheme->name,
                        length + 2 * is_ipv6, text, port, rest);
    return size < (int)sizeof address->url || error_set(err, "the address is too long");
}

/* Returns 0 or an errno. */
static int try_connect(const struct addrinfo *place)
{
    int fd = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return errno;
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){.tv_sec = 2}, sizeof(struct timeval));
    int problem = connect(fd, place->ai_addr, place->ai_addrlen) == 0 ? 0 : errno;
    close(fd);
    return problem == EINPROGRESS ? ETIMEDOUT : problem;
}

enum mqtt_failure mqtt_address_probe(const struct mqtt_address *address, struct error *err)
{
    char port[8];
    snprintf(port, sizeof port, "%d", address->port);
    struct addrinfo *places;
    int problem =
        getaddrinfo(address->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &places);
    if (problem) {
        error_set(err, "the name %s is unknown (%s); check it, or give an IP address",
                  address->host, gai_strerror(problem));
        return MQTT_FAILURE_NAME;
    }
    problem = try_connect(places);
    for (const struct addrinfo *place = places->ai_next; place && problem; place = place->ai_next)
        if (try_connect(place) == 0)
            problem = 0;
    freeaddrinfo(places);
    if (!problem)
        return MQTT_FAILURE_NONE;
    error_set(err, "%s; check that the broker runs, and listens at that address and port",
              strerror(problem));
    return MQTT_FAILURE_UNREACHABLE;
}
