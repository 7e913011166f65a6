/* The forwarders that write to people. */
#include "forward.h"

#include "output/sip.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_SUBJECT "@L"
#define USUAL_BODY "@S@n@H@n"

static char *subject_of(const struct forward_attempt *attempt)
{
    const char *template = attempt->settings->subject;
    return template_expand(template ? template : USUAL_SUBJECT, &attempt->values, MARKUP_PLAIN);
}

static char *body_of(const struct forward_attempt *attempt, enum template_markup markup)
{
    const char *template = attempt->settings->body;
    return template_expand(template ? template : USUAL_BODY, &attempt->values, markup);
}

bool forward_to_console(const struct forward_attempt *attempt, struct error *err)
{
    char *subject = subject_of(attempt), *body = body_of(attempt, MARKUP_PLAIN);
    bool is_written =
        subject && body && printf("\n>> %s\n%s\n", subject, body) > 0 && !fflush(stdout);
    if (!is_written)
        error_set(err, "cannot write to standard output: %s", strerror(errno));
    free(subject);
    free(body);
    return is_written;
}

bool forward_by_email(const struct forward_attempt *attempt, struct error *err)
{
    const struct forwarder_settings *settings = attempt->settings;
    char *subject = subject_of(attempt);
    char *body = body_of(attempt, settings->is_html ? MARKUP_HTML : MARKUP_PLAIN);
    /* Mail services drop a second message with the same id, so each forwarder has its own. */
    char id[ALERT_ID_SIZE + FORWARDER_NAME_BYTES];
    snprintf(id, sizeof id, "%s-%s", attempt->id, settings->name);
    struct mail_message message = {.subject = subject, .id = id};
    *(settings->is_html ? &message.html : &message.text) = body;
    bool is_sent = subject && body ? mail_send(&settings->mail, &message, attempt->cancel, err)
                                   : error_set(err, "no memory for the e-mail");
    free(subject);
    free(body);
    return is_sent;
}

bool forward_by_sip(const struct forward_attempt *attempt, struct error *err)
{
    char *body = body_of(attempt, MARKUP_PLAIN);
    bool is_sent = body ? sip_send_message(attempt->sip, attempt->settings->extension, body,
                                           attempt->cancel, err)
                        : error_set(err, "no memory for the message");
    free(body);
    return is_sent;
}
