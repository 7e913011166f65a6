#include "config/web_settings.h"

#include "base/address.h"
#include "base/error.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>

#define LOOPBACK "127.0.0.1"

struct web_settings web_settings_default(void)
{
    return (struct web_settings){.is_on = true, .address = LOOPBACK, .port = WEB_DEFAULT_PORT};
}

static bool store_address(const char *text, char out[ADDRESS_BYTES])
{
    struct sockaddr_storage address;
    if (!address_parse(text, 0, &address))
        return false;
    address_format((const struct sockaddr *)&address, out);
    return true;
}

static bool means_off(const char *text)
{
    return strcasecmp(text, "off") == 0 || strcasecmp(text, "false") == 0 ||
           strcasecmp(text, "no") == 0;
}

bool web_settings_set_listen(struct web_settings *settings, const char *text, struct error *err)
{
    settings->is_on = !means_off(text);
    if (!settings->is_on || store_address(text, settings->address))
        return true;

    char spelled_out[sizeof(struct authority)];
    bool is_only_port = text[strspn(text, "0123456789")] == '\0';
    snprintf(spelled_out, sizeof spelled_out, "%s%s", is_only_port ? LOOPBACK ":" : "", text);

    struct authority listen;
    if (!authority_parse(spelled_out, &listen) ||
        !store_address(strcmp(listen.host, "localhost") == 0 ? LOOPBACK : listen.host,
                       settings->address))
        return error_set(err,
                         "\"%.80s\" is not a numeric address and a port; write 127.0.0.1:8433 for "
                         "this machine only, 0.0.0.0:8433 for the whole network, or off",
                         text);
    if (listen.port >= 0)
        settings->port = (uint16_t)listen.port;
    return true;
}

bool web_settings_set_ingress(struct web_settings *settings, const char *peer, struct error *err)
{
    return store_address(peer, settings->ingress_peer) ||
           error_set(err, "\"%.80s\" is not a numeric address", peer);
}

void web_url_format(const char *address, uint16_t port, char url[WEB_URL_SIZE])
{
    if (strcmp(address, "0.0.0.0") == 0)
        address = LOOPBACK;
    else if (strcmp(address, "::") == 0)
        address = "::1";
    bool is_v6 = strchr(address, ':') != NULL;
    snprintf(url, WEB_URL_SIZE, "http://%s%s%s:%u/", is_v6 ? "[" : "", address, is_v6 ? "]" : "",
             port);
}
