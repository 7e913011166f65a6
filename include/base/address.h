/* Numeric addresses, and the HOST:PORT form that settings and headers give them in. */
#ifndef BASE_ADDRESS_H
#define BASE_ADDRESS_H

#include "base/common.h"

#define ADDRESS_BYTES 46 /* the longest IPv6 address as text, and its NUL */

struct sockaddr;
struct sockaddr_storage;

struct authority {
    char host[256]; /* lower case, with no brackets and no final dot */
    long port;      /* -1 if there is none */
};

/* Takes HOST, HOST:PORT, [ADDRESS] or [ADDRESS]:PORT. The host may be empty. */
bool authority_parse(const char *text, struct authority *out);

/* False unless `text` is a numeric IPv4 or IPv6 address. */
bool address_parse(const char *text, uint16_t port, struct sockaddr_storage *out);

/* The one spelling of an address, in which IPv4 mapped into IPv6 is plain IPv4. */
void address_format(const struct sockaddr *address, char out[ADDRESS_BYTES]);

bool address_is_numeric(const char *text);
bool address_is_loopback(const char *text);

#endif
