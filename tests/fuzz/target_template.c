/* A forwarder's template, and the mail that is made of it. The first line is the originator. */
#include "base/saved_text.h"
#include "fuzz.h"
#include "output/alert_template.h"
#include "output/mail_text.h"
#include "same/describe.h"
#include "same/header.h"

#include <stdlib.h>
#include <string.h>

#define LONGEST_MAIL_LINE 998 /* RFC 5322 */

static void require_sound_mail(const char *mailbox, const char *text)
{
    char address[MAIL_ADDRESS_BYTES];
    if (strlen(mailbox) > MAIL_ADDRESS_BYTES || !mail_address_of(mailbox, address))
        mailbox = "me@example.org";
    struct mail_settings settings = {.from = mailbox, .to = &mailbox, .to_count = 1};
    char *mail = mail_text(&settings, &(struct mail_message){text, text, text}, FUZZ_NOW_MS);
    REQUIRE(mail);
    const char *body = strstr(mail, "\r\n\r\n"), *injected = strstr(mail, "\nBcc:");
    REQUIRE(body && (!injected || injected > body));
    for (const char *at = mail, *line = mail; *at; at++) {
        REQUIRE((unsigned char)*at < 0x80 && at - line <= LONGEST_MAIL_LINE + 1);
        line = *at == '\n' ? at + 1 : line;
    }
    free(mail);
}

static void expand(const char *template, const char *originator)
{
    struct alert alert;
    REQUIRE(same_header_parse("ZCZC-WXR-TOR-039173-139069+0130-1591829-KCLE/NWS-", &alert, NULL));
    json_t *described = same_describe(&alert, NULL, FUZZ_NOW_MS);
    struct template_values values = {described, originator, originator};
    for (enum template_markup markup = MARKUP_PLAIN; markup <= MARKUP_URL; markup++) {
        char *text = template_expand(template, &values, markup);
        REQUIRE(text);
        REQUIRE(markup != MARKUP_XML || strchr(template, '<') || !strchr(text, '<'));
        if (markup == MARKUP_PLAIN)
            require_sound_mail(originator, text);
        free(text);
    }
    json_decref(described);
}

void fuzz_template(struct fuzz_case input)
{
    struct error err = {""};
    char *file = saved_text_decode(input.bytes, input.size, &err), *rest = file;
    const char *originator = strsep(&rest, "\n");
    char *template = file ? template_from_file_text(rest ? rest : "", &err) : NULL;
    REQUIRE(template || err.text[0]);
    if (template)
        expand(template, originator);
    free(template);
    free(file);
}
