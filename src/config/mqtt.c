#include "config/mqtt.h"

#include "base/mqtt_address.h"
#include "config/reader.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static void read_tls_file(struct config_node *map, const char *key, bool has_tls, const char **out)
{
    if (!config_path(map, key, out))
        return;
    if (!has_tls)
        config_fail(map, key, "has no effect unless the url starts with mqtts:// or wss://");
    else if (access(*out, R_OK) != 0)
        config_fail(map, key, "cannot read %s: %s", *out, strerror(errno));
}

/* Returns whether it asks for TLS. */
static bool read_url(struct config_node *map, const char **url)
{
    const char *text;
    struct error err;
    if (!config_text(map, "url", &text))
        return false;
    struct mqtt_address *address = config_alloc(map, 1, sizeof *address);
    if (!address)
        return false;
    if (!mqtt_address_parse(text, address, &err))
        return config_fail(map, "url", "%s", err.text);
    *url = address->url;
    return address->has_tls;
}

void config_read_broker(struct config_node *map, struct mqtt_settings *out)
{
    *out = (struct mqtt_settings){.url = "mqtt://localhost:1883"};
    bool has_tls = read_url(map, &out->url);
    config_text(map, "username", &out->username);
    config_secret(map, "password", &out->password);
    if (out->username && !*out->username)
        out->username = NULL;
    if (out->password && !*out->password)
        out->password = NULL;
    if (out->password && !out->username)
        config_fail(map, "username", "a password needs a username");
    if (config_text(map, "client_id", &out->client_id) && strlen(out->client_id) > 128)
        config_fail(map, "client_id", "is longer than 128 bytes");

    read_tls_file(map, "ca_file", has_tls, &out->ca_file);
    read_tls_file(map, "cert_file", has_tls, &out->cert_file);
    read_tls_file(map, "key_file", has_tls, &out->key_file);
    config_secret(map, "key_password", &out->key_password);
    if (out->key_file && !out->cert_file)
        config_fail(map, "cert_file", "a key_file needs its certificate");
    config_bool(map, "insecure", &out->is_insecure);

    int64_t keepalive_ms = 30000;
    config_duration_ms(map, "keepalive", 2000, 3600000, &keepalive_ms);
    out->keepalive_s = (int)(keepalive_ms / 1000);
}
