#include "mail_text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST_LINE 72
#define MOST_PLAIN_HEADER 900
#define MOST_WORD 40 /* characters of an encoded word, before its last letter is added */
/* Quoted-printable text cannot hold "=_". */
#define BOUNDARY "=_radio2mqtt"

bool mail_address_of(const char *mailbox, char address[MAIL_ADDRESS_BYTES])
{
    const char *open = strrchr(mailbox, '<'), *start = open ? open + 1 : mailbox;
    size_t length = 0;
    while (start[length] > ' ' && start[length] <= '~' && !strchr("<>,;\"\\()", start[length]))
        length++;
    const char *at = memchr(start, '@', length);
    snprintf(address, MAIL_ADDRESS_BYTES, "%.*s", (int)length, start);
    return length < MAIL_ADDRESS_BYTES && at && at != start && at != start + length - 1 &&
           !strcmp(start + length, open ? ">" : "");
}

static bool is_plain(const char *text, size_t length, const char *specials)
{
    for (size_t i = 0; i < length; i++)
        if (text[i] < ' ' || text[i] > '~' || strchr(specials, text[i]))
            return false;
    return length < MOST_PLAIN_HEADER && !strstr(text, "=?");
}

/* As it is where that is safe; else as encoded words (RFC 2047), with no line break inside. */
static void put_header_text(FILE *out, const char *text, size_t length, const char *specials)
{
    if (is_plain(text, length, specials)) {
        fwrite(text, 1, length, out);
        return;
    }
    int column = 0;
    fputs("=?UTF-8?Q?", out);
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)text[i] < ' ' ? ' ' : (unsigned char)text[i];
        if (column > MOST_WORD && (c & 0xc0) != 0x80) {
            fputs("?=\r\n =?UTF-8?Q?", out);
            column = 0;
        }
        column += fprintf(out, c < 0x80 && isalnum(c) ? "%c" : "=%02X", c);
    }
    fputs("?=", out);
}

static void put_mailbox(FILE *out, const char *mailbox)
{
    char address[MAIL_ADDRESS_BYTES];
    mail_address_of(mailbox, address);
    const char *end = strrchr(mailbox, '<');
    while (end && mailbox < end && strchr(" \"", *mailbox))
        mailbox++;
    while (end && mailbox < end && strchr(" \"", end[-1]))
        end--;
    if (!end || end == mailbox) {
        fputs(address, out);
        return;
    }
    put_header_text(out, mailbox, (size_t)(end - mailbox), "()<>[]:;@\\,.\"");
    fprintf(out, " <%s>", address);
}

static void put_part(FILE *out, const char *subtype, const char *text)
{
    fprintf(out,
            "Content-Type: text/%s; charset=utf-8\r\n"
            "Content-Transfer-Encoding: quoted-printable\r\n\r\n",
            subtype);
    int column = 0;
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == '\r')
            continue;
        if (*c == '\n' || column >= MOST_LINE) {
            fputs(*c == '\n' ? "\r\n" : "=\r\n", out);
            column = 0;
        }
        bool is_literal = *c == ' ' ? c[1] >= ' ' : *c > ' ' && *c <= '~' && *c != '=';
        if (*c != '\n')
            column += fprintf(out, is_literal ? "%c" : "=%02X", *c);
    }
    fputs(column ? "\r\n" : "", out);
}

static void put_headers(FILE *out, const struct mail_settings *settings,
                        const struct mail_message *message, int64_t now_ms)
{
    time_t now_s = (time_t)(now_ms / 1000);
    struct tm now;
    char date[64] = "", sender[MAIL_ADDRESS_BYTES];
    if (gmtime_r(&now_s, &now))
        strftime(date, sizeof date, "%a, %d %b %Y %H:%M:%S +0000", &now);
    fprintf(out, "Date: %s\r\nFrom: ", date);
    put_mailbox(out, settings->from);
    for (size_t i = 0; i < settings->to_count; i++) {
        fputs(i ? ",\r\n " : "\r\nTo: ", out);
        put_mailbox(out, settings->to[i]);
    }
    fputs("\r\nSubject: ", out);
    put_header_text(out, message->subject, strlen(message->subject), "");
    fputs("\r\nMessage-ID: <", out);
    if (!message->id)
        fprintf(out, "%lld", (long long)now_ms);
    for (const unsigned char *c = (const unsigned char *)message->id; c && *c; c++)
        fprintf(out, *c < 0x80 && (isalnum(*c) || *c == '-') ? "%c" : "=%02X", *c);
    fprintf(out, ".radio2mqtt%s>\r\nAuto-Submitted: auto-generated\r\nMIME-Version: 1.0\r\n",
            mail_address_of(settings->from, sender) ? strrchr(sender, '@') : "@localhost");
}

char *mail_text(const struct mail_settings *settings, const struct mail_message *message,
                int64_t now_ms)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    put_headers(out, settings, message, now_ms);
    if (message->text && message->html) {
        fputs("Content-Type: multipart/alternative; boundary=\"" BOUNDARY "\"\r\n\r\n--" BOUNDARY
              "\r\n",
              out);
        put_part(out, "plain", message->text);
        fputs("\r\n--" BOUNDARY "\r\n", out);
        put_part(out, "html", message->html);
        fputs("\r\n--" BOUNDARY "--\r\n", out);
    } else if (message->html) {
        put_part(out, "html", message->html);
    } else {
        put_part(out, "plain", message->text ? message->text : "");
    }
    fclose(out);
    return text;
}
