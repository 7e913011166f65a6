#include "base/saved_text.h"

#include "base/unicode.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *as_utf8(const void *bytes, size_t size)
{
    char *unchecked = unicode_to_utf8(bytes, &size);
    if (!unchecked)
        return NULL;
    char *text = unicode_convert("UTF-8", unchecked, &size);
    if (!text && errno != ENOMEM)
        text = unicode_convert("WINDOWS-1252", unchecked, &size);
    free(unchecked);
    return text;
}

char *saved_text_decode(const void *bytes, size_t size, struct error *err)
{
    char *text = as_utf8(bytes, size), *to = text;
    if (!text) {
        error_set(err, errno == ENOMEM ? "out of memory"
                                       : "it is not text in UTF-8, UTF-16 or Windows-1252");
        return NULL;
    }
    for (const char *from = text; *from; from++)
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
