#include "alert_parts.h"

#include "config/inputs.h"
#include "same/names.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_RECORDINGS_BYTES (INT64_C(50) << 20) /* 25 messages of the greatest length */
#define LEAST_RECORDINGS_BYTES (INT64_C(16) << 10)
#define USUAL_SIP_PORT 5060
#define MOST_HOST_BYTES 253
#define MOST_WORD_BYTES 64

bool config_line(struct config_node *map, const char *key, size_t most_bytes, const char **out)
{
    char *line = config_get(map, key) ? config_alloc(map, 1, most_bytes + 1) : NULL;
    if (!line || !config_text_copy(map, key, line, most_bytes))
        return false;
    *out = line;
    return true;
}

/* host, host:port, [IPv6]:port or a bare IPv6 address. The port keeps its value if none is given.
 */
static bool read_endpoint(struct config_node *map, const char *key, const char **host, int *port)
{
    const char *line;
    if (!config_line(map, key, MOST_HOST_BYTES + 8, &line))
        return false;
    char *text =
        (char *)line +
        (strncasecmp(line, "sip:", 4) != 0 || !line[4 + strspn(line + 4, "0123456789")] ? 0 : 4);
    char *colon = strrchr(text, ':'), *bracket = text[0] == '[' ? strchr(text, ']') : NULL,
         *end = "";
    long number = *port;
    if (colon && (bracket ? colon > bracket : colon == strchr(text, ':'))) {
        *colon = '\0';
        number = strtol(colon + 1, &end, 10);
    }
    if (bracket && !bracket[1]) {
        *bracket = '\0';
        text++;
    }
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_:";
    if (*end || number < 0 || number > UINT16_MAX || text[strspn(text, allowed)])
        return config_fail(map, key, "write it as HOST or HOST:PORT");
    *host = text;
    *port = (int)number;
    return true;
}

static void read_listen(struct config_node *map, struct sip_settings *sip)
{
    struct in6_addr address;
    if (!read_endpoint(map, "listen", &sip->listen, &sip->port))
        return;
    if (!sip->listen[0] || !strcmp(sip->listen, "0.0.0.0") || !strcmp(sip->listen, "::"))
        sip->listen = NULL;
    else if (inet_pton(strchr(sip->listen, ':') ? AF_INET6 : AF_INET, sip->listen, &address) != 1)
        config_fail(map, "listen", "give one of this machine's IP addresses, or 0.0.0.0:PORT");
}

static void read_sip(struct config_node *map, struct sip_settings *sip)
{
    static const char *const callers[] = {"pbx", "anyone", NULL};
    *sip = (struct sip_settings){.server_port = USUAL_SIP_PORT, .max_calls = 1};
    if (!map || config_is_word(map, NULL, "off"))
        return;
    config_require(map, "server");
    if (read_endpoint(map, "server", &sip->server, &sip->server_port) &&
        (!sip->server[0] || !sip->server_port))
        config_fail(map, "server", "write it as HOST or HOST:PORT");
    config_require(map, "extension");
    config_line(map, "extension", MOST_WORD_BYTES, &sip->extension);
    sip->username = sip->extension;
    config_line(map, "username", MOST_WORD_BYTES, &sip->username);
    config_secret(map, "password", &sip->password);
    /* Sofia-SIP takes a login as one text with colons between its parts. */
    if (sip->password && (strchr(sip->password, ':') || strlen(sip->password) > MOST_HOST_BYTES))
        config_fail(map, "password", "it cannot hold a colon, or be longer than %d bytes",
                    MOST_HOST_BYTES);
    read_listen(map, sip);
    config_int(map, "rtp_port", 0, UINT16_MAX - 2 * SIP_MOST_CALLS, &sip->rtp_port);
    config_int(map, "max_calls", 0, SIP_MOST_CALLS, &sip->max_calls);
    int choice;
    if (config_choice(map, "calls_from", callers, &choice))
        sip->accepts_anyone = choice == 1;
    if (config_choice(map, "codec", sip_codec_names, &choice))
        sip->codec = (enum sip_codec)choice;
    config_number(map, "gain_db", -SIP_MAX_GAIN_DB, SIP_MAX_GAIN_DB, &sip->gain_db);
    config_text(map, "input", &sip->input);
}

/* It is read here as well as at the start, so that `check` finds its faults. */
static void read_database(struct config_node *section, struct alert_settings *out)
{
    if (!config_path(section, "database", &out->database))
        return;
    struct error err;
    struct same_names *names = same_names_load(NULL, out->database, &err);
    if (!names)
        config_fail(section, "database", "%s", err.text);
    same_names_free(names);
}

static void read_recordings(struct config_node *section, struct alert_settings *out)
{
    out->recordings_max_bytes = USUAL_RECORDINGS_BYTES;
    if (config_is_word(section, "recordings", "off") || config_is_word(section, "recordings", "0"))
        out->recordings_max_bytes = 0;
    else
        config_size_bytes(section, "recordings", LEAST_RECORDINGS_BYTES, INT64_C(1) << 40,
                          &out->recordings_max_bytes);
}

void config_read_alerts(struct config_node *root, struct alert_settings *out)
{
    static const char *const countries[] = {"us", "ca", "auto", NULL};
    struct config_node *section = config_get(root, "alerts");
    *out = (struct alert_settings){.is_configured = section != NULL};
    config_read_alert_filter(section, &out->filter);
    int country;
    if (config_choice(section, "country", countries, &country) &&
        strcmp(countries[country], "auto") != 0)
        out->country = countries[country];
    read_database(section, out);
    config_line(section, "originator", MOST_WORD_BYTES, &out->originator);
    read_recordings(section, out);
    read_sip(config_get(section, "sip"), &out->sip);
    config_read_forwarders(section, out);
}

void config_check_sip_input(struct config_node *root, const struct alert_settings *alerts,
                            const struct input_list *inputs)
{
    const char *name = alerts->sip.input;
    for (size_t i = 0; name && i < inputs->count; i++)
        if (!strcmp(inputs->items[i].name, name))
            return;
    if (name)
        config_fail(config_get(config_get(root, "alerts"), "sip"), "input",
                    "no input is named \"%.80s\"", name);
}
