/* Numeric addresses, and the HOST:PORT form that settings and headers give them in. */
#ifndef WEB_ADDRESS_H
#define WEB_ADDRESS_H

#include "web/settings.h"

#include <sys/socket.h>

struct authority {
    char host[256]; /* lower case, with no brackets and no final dot */
    long port;      /* -1 if there is none */
};

/* Takes HOST, HOST:PORT, [ADDRESS] or [ADDRESS]:PORT. The host may be empty. */
bool authority_parse(const char *text, struct authority *out);

/* False unless `text` is a numeric IPv4 or IPv6 address. */
bool address_parse(const char *text, uint16_t port, struct sockaddr_storage *out);

/* The one spelling of an address, in which IPv4 mapped into IPv6 is plain IPv4. */
void address_format(const struct sockaddr *address, char out[WEB_ADDRESS_SIZE]);

bool address_is_numeric(const char *text);
bool address_is_loopback(const char *text);

#endif
