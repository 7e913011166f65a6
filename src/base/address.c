#include "base/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>

static bool parse_port(const char *text, long *port)
{
    size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 5 || text[digits] != '\0')
        return false;
    *port = strtol(text, NULL, 10);
    return *port <= UINT16_MAX;
}

bool authority_parse(const char *text, struct authority *out)
{
    bool has_brackets = text[0] == '[';
    const char *host = has_brackets ? text + 1 : text;
    size_t length = strcspn(host, has_brackets ? "]" : ":");
    const char *rest = host + length;
    if (has_brackets && *rest++ != ']')
        return false;
    if (length > 0 && host[length - 1] == '.')
        length--;
    if (length >= sizeof out->host)
        return false;

    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)host[i];
        if (c > 0x7f || !(isalnum(c) || strchr(".-_:", c)))
            return false;
        out->host[i] = (char)tolower(c);
    }
    out->host[length] = '\0';
    out->port = -1;
    if (has_brackets && !address_is_numeric(out->host))
        return false;
    return *rest == '\0' || (*rest == ':' && parse_port(rest + 1, &out->port));
}

bool address_parse(const char *text, uint16_t port, struct sockaddr_storage *out)
{
    struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_port = htons(port)};
    struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
    memset(out, 0, sizeof *out);
    if (inet_pton(AF_INET, text, &v4.sin_addr) == 1)
        memcpy(out, &v4, sizeof v4);
    else if (inet_pton(AF_INET6, text, &v6.sin6_addr) == 1)
        memcpy(out, &v6, sizeof v6);
    else
        return false;
    return true;
}

void address_format(const struct sockaddr *address, char out[ADDRESS_BYTES])
{
    out[0] = '\0';
    if (address->sa_family == AF_INET) {
        struct sockaddr_in v4;
        memcpy(&v4, address, sizeof v4);
        inet_ntop(AF_INET, &v4.sin_addr, out, ADDRESS_BYTES);
    } else if (address->sa_family == AF_INET6) {
        struct sockaddr_in6 v6;
        memcpy(&v6, address, sizeof v6);
        if (IN6_IS_ADDR_V4MAPPED(&v6.sin6_addr))
            inet_ntop(AF_INET, &v6.sin6_addr.s6_addr[12], out, ADDRESS_BYTES);
        else
            inet_ntop(AF_INET6, &v6.sin6_addr, out, ADDRESS_BYTES);
    }
}

bool address_is_numeric(const char *text)
{
    struct sockaddr_storage address;
    return address_parse(text, 0, &address);
}

bool address_is_loopback(const char *text)
{
    return address_is_numeric(text) && (strncmp(text, "127.", 4) == 0 || strcmp(text, "::1") == 0);
}
