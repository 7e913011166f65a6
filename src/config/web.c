#include "config/web.h"

#include "base/error.h"
#include "config/reader.h"

#include <string.h>

/* The Supervisor's fixed address on the network of Home Assistant's add-ons. */
#define SUPERVISOR_ADDRESS "172.30.32.2"

static void read_hosts(struct config_node *web, struct web_settings *out)
{
    config_text_list(web, "hosts", &out->hosts, &out->host_count);
    for (size_t i = 0; i < out->host_count; i++)
        if (strpbrk(out->hosts[i], "/* "))
            config_fail(web, "hosts",
                        "\"%.80s\" is not a plain host name, such as radio.example.org",
                        out->hosts[i]);
}

static void read_ingress(struct config_node *web, struct web_settings *out)
{
    struct error err;
    bool has_ingress = false;
    const char *peer = SUPERVISOR_ADDRESS;
    config_bool(web, "ingress", &has_ingress);
    if (config_text(web, "ingress_peer", &peer) && !has_ingress)
        config_fail(web, "ingress_peer", "has no effect without `ingress: true`");
    if (has_ingress && !web_settings_set_ingress(out, peer, &err))
        config_fail(web, "ingress_peer", "%s", err.text);
}

void config_read_web(struct config_node *root, struct web_settings *out)
{
    struct config_node *web = config_get(root, "web");
    struct error err;
    const char *listen = NULL;

    *out = web_settings_default();
    if (config_is_word(root, "web", "off")) {
        out->is_on = false;
        return;
    }
    if (config_text(web, "listen", &listen) && !web_settings_set_listen(out, listen, &err))
        config_fail(web, "listen", "%s", err.text);
    /* An unset variable with an empty fallback means no password, not one that anybody can give. */
    if (config_secret(web, "password", &out->password) && out->password[0] == '\0')
        out->password = NULL;
    read_hosts(web, out);
    read_ingress(web, out);
}
