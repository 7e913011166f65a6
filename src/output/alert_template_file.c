/* PiWxRx's e-mail body: <EmailBody> around Header, Detail, Trailer and PostScript. */
#include "output/alert_template.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CDATA_START "<![CDATA["
#define CDATA_END "]]>"

/* Writes one character, entity or CDATA section, and returns what follows it. */
static const char *put_unescaped(FILE *out, const char *at, const char *end)
{
    static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&apos;"};
    static const char characters[] = "<>&\"'";
    for (size_t i = 0; i < COUNT_OF(entities); i++) {
        if (!strncmp(at, entities[i], strlen(entities[i]))) {
            fputc(characters[i], out);
            return at + strlen(entities[i]);
        }
    }
    if (strncmp(at, CDATA_START, strlen(CDATA_START)) != 0) {
        fputc(*at, out);
        return at + 1;
    }
    at += strlen(CDATA_START);
    const char *close = strstr(at, CDATA_END);
    close = close && close < end ? close : end;
    fwrite(at, 1, (size_t)(close - at), out);
    return close == end ? end : close + strlen(CDATA_END);
}

static bool put_element(FILE *out, const char *text, const char *name, struct error *err)
{
    char opening[32], closing[32];
    snprintf(opening, sizeof opening, "<%s", name);
    snprintf(closing, sizeof closing, "</%s", name);
    const char *at = strcasestr(text, opening);
    at = at ? strchr(at, '>') : NULL;
    if (at && at[-1] == '/')
        return true;
    const char *end = at ? strcasestr(at, closing) : NULL;
    if (!end)
        return error_set(err, "its EmailBody has no <%s>...</%s>", name, name);
    for (at++; at < end;)
        at = put_unescaped(out, at, end);
    return true;
}

char *template_from_file_text(const char *text, struct error *err)
{
    static const char *const parts[][2] = {
        {"Header", "@["}, {"Detail", "@n@]"}, {"Trailer", ""}, {"PostScript", ""}};
    char *template = NULL;
    size_t size;
    FILE *out = open_memstream(&template, &size);
    if (!out) {
        error_set(err, "no memory for the template");
        return NULL;
    }
    const char *body = strcasestr(text, "<EmailBody");
    bool is_whole = true;
    if (!body)
        fputs(text, out);
    for (size_t i = 0; body && is_whole && i < COUNT_OF(parts); i++) {
        is_whole = put_element(out, body, parts[i][0], err);
        fputs(parts[i][1], out);
    }
    fclose(out);
    if (is_whole)
        return template;
    free(template);
    return NULL;
}
