#include "base/saved_text.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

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

/* A first character in ASCII gives UTF-16 away even without its mark. */
static char *as_utf8(const uint8_t *bytes, size_t size)
{
    if (size >= 2 && (bytes[0] == 0xff || bytes[1] == 0))
        return convert("UTF-16LE", bytes, size);
    if (size >= 2 && (bytes[0] == 0xfe || bytes[0] == 0))
        return convert("UTF-16BE", bytes, size);
    char *text = convert("UTF-8", bytes, size);
    return text ? text : convert("WINDOWS-1252", bytes, size);
}

char *saved_text_decode(const void *bytes, size_t size, struct error *err)
{
    char *text = as_utf8(bytes, size), *to = text;
    if (!text) {
        error_set(err, "it is not text in UTF-8, UTF-16 or Windows-1252");
        return NULL;
    }
    size_t mark_length = strlen(BYTE_ORDER_MARK);
    const char *from = text + (strncmp(text, BYTE_ORDER_MARK, mark_length) ? 0 : mark_length);
    for (; *from; from++)
        if (from[0] != '\r' || from[1] != '\n')
            *to++ = *from;
    *to = '\0';
    return text;
}

char *saved_text_load(const char *path, size_t most_bytes, struct error *err)
{
    FILE *file = fopen(path, "rbe");
    char *bytes = file ? malloc(most_bytes + 1) : NULL, *text = NULL;
    size_t size = bytes ? fread(bytes, 1, most_bytes + 1, file) : 0;
    if (!bytes || ferror(file))
        error_set(err, "%s", strerror(errno));
    else if (size > most_bytes)
        error_set(err, "it is larger than %zu KiB", most_bytes / 1024);
    else
        text = saved_text_decode(bytes, size, err);
    if (!text)
        error_prefix(err, "%s", path);
    if (file)
        fclose(file);
    free(bytes);
    return text;
}
