/* The `alerts` section of the configuration. The strings belong to whoever filled it in. */
#ifndef OUTPUT_ALERT_SETTINGS_H
#define OUTPUT_ALERT_SETTINGS_H

#include "output/mail.h"
#include "same/filter.h"

#define FORWARDERS_MOST 32
#define FORWARDER_NAME_BYTES 64

enum forwarder_type {
    FORWARDER_CONSOLE,
    FORWARDER_EMAIL,
    FORWARDER_HTTP,
    FORWARDER_SOAP,
    FORWARDER_SIP,
};

/* The types as the configuration spells them, then NULL. */
extern const char *const forwarder_type_names[];

struct forwarder_settings {
    const char *name;
    enum forwarder_type type;
    struct alert_filter filter;
    const char *subject;       /* console, e-mail: a template; NULL for the headline */
    const char *body;          /* all but HTTP: a template; NULL for the built-in one */
    struct mail_settings mail; /* e-mail */
    bool is_html;              /* e-mail */
    const char *url;           /* HTTP, SOAP */
    bool is_query;             /* HTTP: PiWxRx's GET in place of a JSON POST */
    const char *token;         /* HTTP, SOAP: a bearer token, or NULL */
    const char *username, *password, *ca_file; /* HTTP, SOAP */
    const char *soap_action;
    const char *soap_namespace;
    const char *extension; /* SIP: who gets the MESSAGE */
};

enum sip_codec { SIP_CODEC_PCMU, SIP_CODEC_PCMA };

/* "pcmu", "pcma", then NULL. */
extern const char *const sip_codec_names[];

#define SIP_MAX_GAIN_DB 24.0
#define SIP_MOST_CALLS 8

struct sip_settings {
    const char *server; /* a host; NULL turns SIP off */
    int server_port;
    const char *extension;
    const char *username;
    const char *password;
    const char *listen; /* our address; NULL for the one that leads to the server */
    int port;           /* ours; 0 for any */
    int rtp_port;       /* the first of those used; 0 for any */
    int max_calls;      /* 0 answers none */
    bool accepts_anyone;
    enum sip_codec codec; /* preferred */
    double gain_db;
    const char *input; /* whose audio callers hear; NULL for the first that is on the air */
};

struct alert_settings {
    bool is_configured; /* the configuration has the section */
    struct alert_filter filter;
    const char *country;          /* "us", "ca", or NULL to go by the station's id */
    const char *database;         /* path of a PiWxRx database, or NULL */
    const char *originator;       /* what @O stands for; NULL for the station's id */
    int64_t recordings_max_bytes; /* 0 records nothing */
    const struct forwarder_settings *forwarders;
    size_t forwarder_count;
    struct sip_settings sip;
};

#endif
