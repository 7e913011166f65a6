#include "base/unicode.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

/* Our files start with an ASCII character, so a zero byte gives UTF-16 away without a mark. */
static const char *utf16_flavour(const unsigned char *bytes, size_t size)
{
    if (size < 2)
        return NULL;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
        return "UTF-16BE";
    return NULL;
}

char *unicode_convert(const char *encoding, const void *bytes, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    size_t left = *size, room = 3 * *size;
    char *text = calloc(room + 1, 1), *from = (char *)bytes, *to = text;
    bool is_converted = text && iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    if (!is_converted) {
        int cause = text ? EILSEQ : ENOMEM;
        free(text);
        errno = cause;
        return NULL;
    }
    *size = (size_t)(to - text);
    return text;
}

char *unicode_to_utf8(const void *bytes, size_t *size)
{
    const char *encoding = utf16_flavour(bytes, *size);
    char *text = encoding ? unicode_convert(encoding, bytes, size) : malloc(*size + 1);
    if (!text)
        return NULL;
    if (!encoding && *size)
        memcpy(text, bytes, *size);
    if (*size >= 3 && memcmp(text, "\xef\xbb\xbf", 3) == 0)
        memmove(text, text + 3, *size -= 3);
    text[*size] = '\0';
    return text;
}
