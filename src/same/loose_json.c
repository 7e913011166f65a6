#include "loose_json.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

/* A new string, or NULL if the bytes are not in that encoding. */
static char *convert(const char *encoding, const void *bytes, size_t size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return NULL;
    size_t room = 3 * size;
    char *text = calloc(room + 1, 1), *to = text, *from = (char *)bytes;
    if (text && iconv(converter, &from, &size, &to, &room) == (size_t)-1) {
        free(text);
        text = NULL;
    }
    iconv_close(converter);
    return text;
}

/* JSON begins with an ASCII character, which gives UTF-16 away even without its mark. */
static char *as_utf8(const uint8_t *bytes, size_t size)
{
    if (size >= 2 && (bytes[0] == 0xff || bytes[1] == 0))
        return convert("UTF-16LE", bytes, size);
    if (size >= 2 && (bytes[0] == 0xfe || bytes[0] == 0))
        return convert("UTF-16BE", bytes, size);
    char *text = convert("UTF-8", bytes, size);
    return text ? text : convert("WINDOWS-1252", bytes, size);
}

/* `to` has room for twice the text. Line numbers stay as they are. */
static void mend_commas(const char *from, char *to)
{
    char *previous = NULL; /* the last character outside a string that is not a space */
    bool is_quoted = false;
    for (; *from; from++) {
        if (is_quoted && *from == '\\' && from[1]) {
            *to++ = *from++;
        } else if (*from == '"') {
            is_quoted = !is_quoted;
        } else if (!is_quoted && previous) {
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

json_t *loose_json_parse(const void *bytes, size_t size, struct error *err)
{
    char *text = as_utf8(bytes, size), *mended = text ? malloc(2 * strlen(text) + 1) : NULL;
    json_t *value = NULL;
    if (mended) {
        json_error_t fault;
        mend_commas(text + (strncmp(text, "\xef\xbb\xbf", 3) ? 0 : 3), mended);
        value = json_loads(mended, 0, &fault);
        if (!value)
            error_set(err, "line %d is not JSON: %s", fault.line, fault.text);
    } else {
        error_set(err, "it is not text in UTF-8, UTF-16 or Windows-1252");
    }
    free(text);
    free(mended);
    return value;
}
