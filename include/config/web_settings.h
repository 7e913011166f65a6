/* The `web` section of the configuration. */
#ifndef CONFIG_WEB_SETTINGS_H
#define CONFIG_WEB_SETTINGS_H

#include "base/address.h"

#define WEB_URL_SIZE (ADDRESS_BYTES + sizeof "http://[]:65535/")
#define WEB_DEFAULT_PORT 8433

struct error;

/* The strings are borrowed, and must outlive the server. */
struct web_settings {
    bool is_on;
    char address[ADDRESS_BYTES]; /* numeric, with no brackets */
    uint16_t port;               /* 0 takes any free one */
    const char *password;        /* NULL for none */
    const char *const *hosts;    /* public names under which the page is reached */
    size_t host_count;
    char ingress_peer[ADDRESS_BYTES]; /* Home Assistant's proxy; empty without ingress */
};

/* On, at 127.0.0.1:8433, with no password. */
struct web_settings web_settings_default(void);

/* Takes ADDRESS:PORT, [ADDRESS]:PORT, either part alone, or `off`. */
bool web_settings_set_listen(struct web_settings *settings, const char *text, struct error *err);

/* Trusts what comes from this numeric address as Home Assistant's ingress. */
bool web_settings_set_ingress(struct web_settings *settings, const char *peer, struct error *err);

/* Where a browser on this machine finds a server that listens there. */
void web_url_format(const char *address, uint16_t port, char url[WEB_URL_SIZE]);

#endif
