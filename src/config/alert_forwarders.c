#include "alert_parts.h"

#include "base/saved_text.h"
#include "base/text.h"
#include "output/alert_template.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MOST_URL_BYTES 2000
#define MOST_LINE_BYTES 900
#define PIWXRX_SIP_BODY "appname=PiWxRx;msgtype=NOAA;contents=@H"

static char *keep(struct config_node *node, const char *text, size_t length)
{
    char *copy = config_alloc(node, 1, length + 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

/* No error quotes the URL, which may hold a secret. */
void config_url(struct config_node *map, const char *key, const char *scheme, const char **out)
{
    const char *text;
    config_require(map, key);
    if (!config_line(map, key, MOST_URL_BYTES, &text))
        return;
    char whole[MOST_URL_BYTES + 16];
    bool has_scheme = strstr(text, "://") != NULL;
    snprintf(whole, sizeof whole, "%s%s%s", has_scheme ? "" : scheme, has_scheme ? "" : "://",
             text);
    const char *rest = strncasecmp(whole, scheme, strlen(scheme)) ? "" : whole + strlen(scheme);
    CURLU *url = curl_url();
    CURLUcode fault = curl_url_set(url, CURLUPART_URL, whole, 0);
    curl_url_cleanup(url);
    if (strncmp(rest, "://", 3) != 0 && strncasecmp(rest, "s://", 4) != 0)
        config_fail(map, key, "it must begin with %s:// or %ss://", scheme, scheme);
    else if (fault)
        config_fail(map, key, "it is no URL: %s", curl_url_strerror(fault));
    else
        *out = keep(map, whole, strlen(whole));
}

static void read_access(struct config_node *map, const char **username, const char **password,
                        const char **ca_file)
{
    config_line(map, "username", MOST_LINE_BYTES, username);
    if (config_secret(map, "password", password) && !*username)
        config_fail(map, "password", "it needs a username");
    if (config_path(map, "ca_file", ca_file) && access(*ca_file, R_OK))
        config_fail(map, "ca_file", "%s cannot be read", *ca_file);
}

static void check_mailbox(struct config_node *map, const char *key, const char *mailbox)
{
    char address[MAIL_ADDRESS_BYTES];
    if (!mail_address_of(mailbox, address))
        config_fail(map, key, "\"%s\" is not one e-mail address, such as me@example.org", mailbox);
}

void config_read_mail(struct config_node *map, struct mail_settings *out)
{
    static const char *const starttls_names[] = {"auto", "required", "off", NULL};
    *out = (struct mail_settings){0};
    if (!map)
        return;
    config_url(map, "server", "smtp", &out->server);
    int starttls;
    if (config_is_word(map, "starttls", "true") || config_is_word(map, "starttls", "on"))
        out->starttls = MAIL_STARTTLS_REQUIRED;
    else if (config_is_word(map, "starttls", "false"))
        out->starttls = MAIL_STARTTLS_OFF;
    else if (config_choice(map, "starttls", starttls_names, &starttls))
        out->starttls = (enum mail_starttls)starttls;
    read_access(map, &out->username, &out->password, &out->ca_file);
    config_require(map, "to");
    if (config_text_list(map, "to", &out->to, &out->to_count) && !out->to_count)
        config_fail(map, "to", "name an address");
    for (size_t i = 0; i < out->to_count; i++)
        check_mailbox(map, "to", out->to[i]);
    if (config_line(map, "from", MOST_LINE_BYTES, &out->from))
        check_mailbox(map, "from", out->from);
    else if (out->to_count)
        out->from = out->username && strchr(out->username, '@') ? out->username : out->to[0];
}

static void read_body(struct config_node *map, struct forwarder_settings *out)
{
    const char *path;
    if (config_text(map, "body", &out->body) && strlen(out->body) > TEMPLATE_MOST_BYTES)
        config_fail(map, "body", "it is larger than %d KiB", TEMPLATE_MOST_BYTES / 1024);
    if (!config_path(map, "template", &path))
        return;
    struct error err;
    char *text = saved_text_load(path, TEMPLATE_MOST_BYTES, &err);
    char *template = text ? template_from_file_text(text, &err) : NULL;
    if (out->body)
        config_fail(map, "template", "give either body or template");
    else if (!template)
        config_fail(map, "template", "%s", err.text);
    else
        out->body = keep(map, template, strlen(template));
    free(template);
    free(text);
}

/* Whether `format` is the second of its two choices. */
static bool has_format(struct config_node *map, const char *usual, const char *other)
{
    int choice = 0;
    config_choice(map, "format", (const char *const[]){usual, other, NULL}, &choice);
    return choice == 1;
}

static void read_web_server(struct config_node *map, struct forwarder_settings *out)
{
    config_url(map, "url", "http", &out->url);
    read_access(map, &out->username, &out->password, &out->ca_file);
    if (config_secret(map, "token", &out->token) && strpbrk(out->token, "\r\n"))
        config_fail(map, "token", "it must be one line");
}

/* PiWxRx makes its namespace and its action from the address of the service's folder. */
static void read_soap(struct config_node *map, struct forwarder_settings *out)
{
    if (!config_line(map, "namespace", MOST_LINE_BYTES, &out->soap_namespace) && out->url) {
        const char *host = strstr(out->url, "://") + 3;
        size_t length = strcspn(host, "?#");
        const char *slash = memrchr(host, '/', length);
        out->soap_namespace =
            keep(map, out->url, (size_t)((slash ? slash : host + length) - out->url));
    }
    if (!config_line(map, "action", MOST_LINE_BYTES, &out->soap_action) && out->soap_namespace) {
        char action[MOST_URL_BYTES + 32];
        snprintf(action, sizeof action, "%s/PostSame", out->soap_namespace);
        out->soap_action = keep(map, action, strlen(action));
    }
}

static void read_keys_of_type(struct config_node *map, const struct alert_settings *alerts,
                              struct forwarder_settings *out)
{
    if (out->type != FORWARDER_HTTP)
        read_body(map, out);
    if (out->type == FORWARDER_CONSOLE || out->type == FORWARDER_EMAIL)
        config_line(map, "subject", MOST_LINE_BYTES, &out->subject);
    if (out->type == FORWARDER_HTTP || out->type == FORWARDER_SOAP)
        read_web_server(map, out);
    if (out->type == FORWARDER_EMAIL) {
        config_read_mail(map, &out->mail);
        out->is_html = has_format(map, "plain", "html");
    } else if (out->type == FORWARDER_HTTP) {
        out->is_query = has_format(map, "json", "piwxrx");
    } else if (out->type == FORWARDER_SOAP) {
        read_soap(map, out);
    } else if (out->type == FORWARDER_SIP) {
        config_require(map, "to");
        config_line(map, "to", FORWARDER_NAME_BYTES, &out->extension);
        if (has_format(map, "plain", "piwxrx") && !out->body)
            out->body = PIWXRX_SIP_BODY;
        if (!alerts->sip.server)
            config_fail(map, "type", "a sip forwarder sends through the PBX; add alerts.sip");
    }
}

static bool is_name_taken(const struct alert_settings *alerts, const char *name)
{
    for (size_t i = 0; i < alerts->forwarder_count; i++)
        if (!strcmp(alerts->forwarders[i].name, name))
            return true;
    return false;
}

/* Pending deliveries are stored under the name. Without one it is email, then email2, and so on. */
static void read_name(struct config_node *map, const struct alert_settings *alerts,
                      struct forwarder_settings *out)
{
    if (config_line(map, "name", FORWARDER_NAME_BYTES - 1, &out->name)) {
        if (is_name_taken(alerts, out->name))
            config_fail(map, "name", "another forwarder is called \"%s\"", out->name);
        return;
    }
    char name[FORWARDER_NAME_BYTES];
    text_copy(name, sizeof name, forwarder_type_names[out->type]);
    for (int number = 2; is_name_taken(alerts, name); number++)
        snprintf(name, sizeof name, "%s%d", forwarder_type_names[out->type], number);
    out->name = keep(map, name, strlen(name));
}

void config_read_forwarders(struct config_node *section, struct alert_settings *out)
{
    struct config_node *list = config_get(section, "forwarders");
    size_t count = config_list_count(list);
    if (count > FORWARDERS_MOST)
        config_fail(section, "forwarders", "there can be %d at most", FORWARDERS_MOST);
    struct forwarder_settings *all =
        count && count <= FORWARDERS_MOST ? config_alloc(list, count, sizeof *all) : NULL;
    out->forwarders = all;
    for (size_t i = 0; all && i < count; i++) {
        struct config_node *map = config_list_item(list, i);
        struct forwarder_settings *forwarder = &all[out->forwarder_count];
        int type;
        config_require(map, "type");
        if (!config_choice(map, "type", forwarder_type_names, &type))
            continue;
        *forwarder =
            (struct forwarder_settings){.type = (enum forwarder_type)type, .filter = out->filter};
        config_read_alert_filter(map, &forwarder->filter);
        read_keys_of_type(map, out, forwarder);
        read_name(map, out, forwarder);
        out->forwarder_count += forwarder->name != NULL;
    }
}
