/* One e-mail, over SMTP. */
#ifndef OUTPUT_MAIL_H
#define OUTPUT_MAIL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct error;

enum mail_starttls {
    MAIL_STARTTLS_AUTO, /* required with a login; otherwise used where the server offers it */
    MAIL_STARTTLS_REQUIRED,
    MAIL_STARTTLS_OFF,
};

struct mail_settings {
    const char *server; /* smtp://host:port or smtps://host:port */
    enum mail_starttls starttls;
    const char *ca_file;  /* NULL for the system's certificates */
    const char *username; /* NULL for no login */
    const char *password;
    const char *from;
    const char *const *to;
    size_t to_count;
};

struct mail_message {
    const char *subject;
    const char *text; /* UTF-8; either body may be NULL */
    const char *html;
    const char *id; /* optional; the same id gives the same Message-ID, so copies can be told */
};

enum { MAIL_ADDRESS_BYTES = 256 };

/* Takes the address out of "a@example.org" or "Name <a@example.org>". False if there is none. */
bool mail_address_of(const char *mailbox, char address[MAIL_ADDRESS_BYTES]);

/* Blocks for up to a minute, or until *cancel (which may be NULL) is set. Safe on any thread. */
bool mail_send(const struct mail_settings *settings, const struct mail_message *message,
               const atomic_bool *cancel, struct error *err);

#endif
