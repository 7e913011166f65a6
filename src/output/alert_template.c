#include "output/alert_template.h"

#include "version.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_PLACE SIZE_MAX

struct expansion {
    FILE *out;
    const struct template_values *values;
    enum template_markup markup;
};

static void put_value(const struct expansion *e, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)(text ? text : ""); *c; c++) {
        if (e->markup == MARKUP_URL)
            fprintf(e->out, *c < 0x80 && (isalnum(*c) || strchr("-._~:/", *c)) ? "%c" : "%%%02X",
                    *c);
        else if (e->markup != MARKUP_PLAIN && strchr("<>&\"'", *c))
            fprintf(e->out, "&#%d;", *c);
        else
            fputc(*c < ' ' ? ' ' : *c, e->out);
    }
}

static const char *field(const struct expansion *e, const char *key)
{
    const char *text = json_string_value(json_object_get(e->values->alert, key));
    return text ? text : "";
}

/* One item of a list, or with NO_PLACE all of them. */
static void put_list(const struct expansion *e, const char *key, size_t place,
                     const char *separator)
{
    const json_t *list = json_object_get(e->values->alert, key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (place == NO_PLACE && i)
            put_value(e, separator);
        if (place == NO_PLACE || place == i)
            put_value(e, json_string_value(json_array_get(list, i)));
    }
}

/* These are digits, colons and slashes, which are safe everywhere. */
static void put_time(const struct expansion *e, char escape)
{
    const char *issued = field(e, "issued_local"); /* 2026-06-08T14:29:00-04:00 */
    int minutes = (int)json_integer_value(json_object_get(e->values->alert, "duration_min"));
    if (escape == 'P')
        fprintf(e->out, "%02d:%02d", minutes / 60, minutes % 60);
    else if (strlen(issued) < 16)
        return;
    else if (escape == 'T')
        fprintf(e->out, "%.5s", issued + 11);
    else
        fprintf(e->out, "%.4s/%ld/%ld", issued, strtol(issued + 5, NULL, 10),
                strtol(issued + 8, NULL, 10));
}

/* False for a letter that is no escape. */
static bool put_escape(const struct expansion *e, char escape, size_t place)
{
    static const char letters[] = "ABEHILS";
    static const char *const keys[] = {"originator_name", "event_name", "event", "header", "id",
                                       "headline",        "sentence"};
    const char *letter = strchr(letters, escape);
    if (letter)
        put_value(e, field(e, keys[letter - letters]));
    else if (escape == 'O')
        put_value(e, e->values->originator ? e->values->originator : field(e, "station"));
    else if (escape == 'U')
        put_value(e, e->values->server);
    else if (escape == 'v')
        put_value(e, RADIO2MQTT_VERSION);
    else if (escape == 'N')
        put_list(e, "places", place, "; ");
    else if (escape == 'R')
        put_list(e, "locations", place, " ");
    else if (escape == 'T' || escape == 'D' || escape == 'P')
        put_time(e, escape);
    else if (escape == 'n')
        fputs(e->markup == MARKUP_HTML ? "<br>\n" : "\n", e->out);
    else if (escape == '@')
        fputc('@', e->out);
    else
        return false;
    return true;
}

/* Writes one character or escape, and returns what follows it. */
static const char *put_next(const struct expansion *e, const char *at, const char *end,
                            size_t place)
{
    if (at[0] == '@' && at + 1 < end && put_escape(e, at[1], place))
        return at + 2;
    fputc(*at, e->out);
    return at + 1;
}

static void put_for_each_place(const struct expansion *e, const char *start, const char *end)
{
    size_t count = json_array_size(json_object_get(e->values->alert, "places"));
    for (size_t place = 0; place < count; place++)
        for (const char *at = start; at < end;)
            at = put_next(e, at, end, place);
}

char *template_expand(const char *template, const struct template_values *values,
                      enum template_markup markup)
{
    char *text = NULL;
    size_t size;
    struct expansion e = {open_memstream(&text, &size), values, markup};
    if (!e.out)
        return NULL;
    for (const char *at = template, *end = at + strlen(at); at < end;) {
        if (!strncmp(at, "@N@n", 4)) {
            put_for_each_place(&e, at, at + 4);
            at += 4;
        } else if (!strncmp(at, "@[", 2)) {
            const char *close = strstr(at, "@]");
            put_for_each_place(&e, at + 2, close ? close : end);
            at = close ? close + 2 : end;
        } else {
            at = put_next(&e, at, end, NO_PLACE);
        }
    }
    fclose(e.out);
    return text;
}
