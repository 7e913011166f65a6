#include "output/mail.h"

#include "base/clock.h"
#include "mail_text.h"
#include "transfer.h"

#include <stdlib.h>
#include <string.h>

static long tls_level(const struct mail_settings *settings)
{
    if (settings->starttls == MAIL_STARTTLS_OFF)
        return CURLUSESSL_NONE;
    return settings->starttls == MAIL_STARTTLS_REQUIRED || settings->username ? CURLUSESSL_ALL
                                                                              : CURLUSESSL_TRY;
}

static bool send_text(const struct mail_settings *settings, const char *sender,
                      struct curl_slist *recipients, FILE *text, const atomic_bool *cancel,
                      struct error *err)
{
    CURL *curl =
        transfer_new(&(struct transfer_target){settings->server, "smtp,smtps", settings->username,
                                               settings->password, settings->ca_file},
                     err);
    if (!curl)
        return false;
    curl_easy_setopt(curl, CURLOPT_USE_SSL, tls_level(settings));
    curl_easy_setopt(curl, CURLOPT_MAIL_FROM, sender);
    curl_easy_setopt(curl, CURLOPT_MAIL_RCPT, recipients);
    /* One address that has gone stale must not cost the others their mail. */
    curl_easy_setopt(curl, CURLOPT_MAIL_RCPT_ALLLOWFAILS, 1L);
    curl_easy_setopt(curl, CURLOPT_UPLOAD, 1L);
    curl_easy_setopt(curl, CURLOPT_READDATA, text);
    long status;
    return transfer_run(curl, cancel, &status, err);
}

bool mail_send(const struct mail_settings *settings, const struct mail_message *message,
               const atomic_bool *cancel, struct error *err)
{
    char sender[MAIL_ADDRESS_BYTES], address[MAIL_ADDRESS_BYTES];
    if (!mail_address_of(settings->from, sender))
        return error_set(err, "the sender is no e-mail address");
    struct curl_slist *recipients = NULL;
    for (size_t i = 0; i < settings->to_count; i++)
        if (mail_address_of(settings->to[i], address))
            recipients = curl_slist_append(recipients, address);
    if (!recipients)
        return error_set(err, "no recipient is an e-mail address");

    char *text = mail_text(settings, message, clock_wall_ms());
    FILE *stream = text ? fmemopen(text, strlen(text), "r") : NULL;
    bool is_sent = stream ? send_text(settings, sender, recipients, stream, cancel, err)
                          : error_set(err, "no memory for the e-mail");
    if (stream)
        fclose(stream);
    free(text);
    curl_slist_free_all(recipients);
    return is_sent;
}
