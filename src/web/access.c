#include "access.h"

#include "base/address.h"

#include <string.h>
#include <strings.h>

static bool ends_with(const char *text, const char *suffix)
{
    size_t length = strlen(text);
    return length >= strlen(suffix) && strcmp(text + length - strlen(suffix), suffix) == 0;
}

static bool is_listed(const struct web_settings *settings, const char *host)
{
    for (size_t i = 0; i < settings->host_count; i++) {
        struct authority listed;
        if (authority_parse(settings->hosts[i], &listed) && strcmp(listed.host, host) == 0)
            return true;
    }
    return false;
}

/* Whoever owns a public name can point it at this machine, and a browser will then treat their page
 * and ours as one site (DNS rebinding). Nobody can own these. */
static bool is_private_name(const char *host)
{
    static const char *const suffixes[] = {".localhost", ".local",     ".localdomain", ".lan",
                                           ".home",      ".home.arpa", ".internal"};
    for (size_t i = 0; i < sizeof suffixes / sizeof suffixes[0]; i++)
        if (ends_with(host, suffixes[i]))
            return true;
    return address_is_numeric(host) || !strchr(host, '.');
}

static bool is_ingress(const struct web_settings *settings, const struct web_request *request)
{
    return settings->ingress_peer[0] && strcmp(request->peer, settings->ingress_peer) == 0;
}

enum access access_to_read(const struct web_settings *settings, const struct web_request *request)
{
    /* Home Assistant has checked the user, and passes on its own host name, whatever that is. */
    if (is_ingress(settings, request))
        return ACCESS_GRANTED;
    if (settings->ingress_peer[0] && !settings->password && !address_is_loopback(request->peer))
        return ACCESS_ONLY_INGRESS;
    if (!request->host) /* so it is no browser */
        return ACCESS_GRANTED;

    struct authority named;
    bool is_known = authority_parse(request->host, &named) &&
                    (is_private_name(named.host) || is_listed(settings, named.host));
    return is_known ? ACCESS_GRANTED : ACCESS_UNKNOWN_HOST;
}

static bool is_same_authority(const char *origin, const char *host)
{
    return host && strcasecmp(origin, host) == 0;
}

/* X-Forwarded-Host can be believed here: another site's script may not set it without a preflight,
 * and none is ever approved. */
static bool is_cross_site(const struct web_settings *settings, const struct web_request *request)
{
    const char *site = request->fetch_site;
    if (site && strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0)
        return true;
    if (!request->origin)
        return false;

    const char *origin = strstr(request->origin, "://");
    struct authority parsed;
    if (!origin || !authority_parse(origin += strlen("://"), &parsed))
        return true;
    if (is_same_authority(origin, request->host) ||
        is_same_authority(origin, request->forwarded_host))
        return false;
    /* Proxies often drop the port or the whole name. The browser's own word then settles it. */
    return !(site && (is_ingress(settings, request) || is_listed(settings, parsed.host)));
}

/* The time taken depends only on the guess. */
static bool is_password(const char *guess, const char *password)
{
    size_t guess_length = strlen(guess);
    size_t length = strlen(password);
    size_t difference = guess_length ^ length;
    for (size_t i = 0; i < guess_length; i++)
        difference |= (unsigned char)(guess[i] ^ password[i % (length + 1)]);
    return difference == 0;
}

/* A proxy on this machine that adds no header still gives itself away by the name it passes on. */
static bool is_local(const struct web_request *request)
{
    struct authority named;
    if (!address_is_loopback(request->peer) || request->is_forwarded)
        return false;
    return !request->host ||
           (authority_parse(request->host, &named) &&
            (address_is_loopback(named.host) || strcmp(named.host, "localhost") == 0));
}

enum access access_to_change(const struct web_settings *settings, const struct web_request *request,
                             bool may_guess)
{
    enum access reading = access_to_read(settings, request);
    if (reading != ACCESS_GRANTED)
        return reading;
    if (is_cross_site(settings, request))
        return ACCESS_CROSS_SITE;
    if (is_ingress(settings, request))
        return ACCESS_GRANTED;
    if (!settings->password)
        return is_local(request) ? ACCESS_GRANTED : ACCESS_NOT_LOCAL;
    if (!request->password)
        return ACCESS_NO_PASSWORD;
    if (!may_guess)
        return ACCESS_TOO_MANY_GUESSES;
    return is_password(request->password, settings->password) ? ACCESS_GRANTED
                                                              : ACCESS_WRONG_PASSWORD;
}

const char *access_explain(enum access access)
{
    switch (access) {
    case ACCESS_UNKNOWN_HOST:
        return "The gateway does not know the host name that you used. Use its IP address, or add "
               "the name to web.hosts.";
    case ACCESS_ONLY_INGRESS:
        return "Open this page from Home Assistant, or set web.password to reach it directly.";
    case ACCESS_CROSS_SITE:
        return "A page from another site may not make changes. Behind a proxy, pass the Host "
               "header on, port included.";
    case ACCESS_NOT_LOCAL:
        return "Without a password, changes can be made only at localhost on the gateway's own "
               "machine. Set web.password in the configuration to make them from here.";
    case ACCESS_NO_PASSWORD:
        return "Changes need web.password, as Basic or Bearer authorization.";
    case ACCESS_WRONG_PASSWORD:
        return "That is not the password.";
    case ACCESS_TOO_MANY_GUESSES:
        return "Too many wrong passwords. Wait a minute and try again.";
    case ACCESS_GRANTED:
        break;
    }
    return "";
}
