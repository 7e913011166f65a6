#include "loose_json.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* `to` has room for twice the text. Line numbers stay as they are. */
static void mend(const char *from, char *to)
{
    char *previous = NULL; /* the last character outside a string that is not a space */
    bool is_quoted = false;
    for (; *from; from++) {
        if (is_quoted && *from == '\\' && from[1]) {
            *to++ = *from++;
        } else if (*from == '"') {
            is_quoted = !is_quoted;
        } else if (!is_quoted && previous) {
            if (*from == '0' && isdigit((unsigned char)from[1]) && strchr("[,:-", *previous))
                continue;
            if (*previous == ']' && *from == '[')
                *to++ = ',';
            if (*previous == ',' && (*from == ']' || *from == '}'))
                *previous = ' ';
        }
        if (!is_quoted && !strchr(" \t\r\n", *from))
            previous = to;
        *to++ = is_quoted && *from == '\t' ? ' ' : *from;
    }
    *to = '\0';
}

json_t *loose_json_parse(const char *text, struct error *err)
{
    char *mended = malloc(2 * strlen(text) + 1);
    if (!mended) {
        error_set(err, "no memory to read it");
        return NULL;
    }
    mend(text, mended);
    json_error_t fault;
    json_t *value = json_loads(mended, 0, &fault);
    if (!value)
        error_set(err, "line %d is not JSON: %s", fault.line, fault.text);
    free(mended);
    return value;
}
