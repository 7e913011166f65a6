#include "output/topics.h"

#include "base/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* The length of the UTF-8 character at `text`, or 0 if it has no place in a level. */
static size_t level_character_bytes(const unsigned char *text)
{
    if (*text < 0x80)
        return *text >= ' ' && !strchr("/+#\x7f", *text);
    size_t length = *text >= 0xf0 ? 4 : *text >= 0xe0 ? 3 : 2;
    uint32_t code = *text & (0xffu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fu);
    }
    /* MQTT lets a broker hang up on control characters, surrogates and non-characters. */
    static const uint32_t least[] = {0, 0, 0xa0, 0x800, 0x10000};
    bool is_refused = *text < 0xc0 || code < least[length] || code > 0x10ffff ||
                      (code >= 0xd800 && code <= 0xdfff) || (code >= 0xfdd0 && code <= 0xfdef) ||
                      (code & 0xfffe) == 0xfffe;
    return is_refused ? 0 : length;
}

bool topic_is_root(const char *text)
{
    size_t length = strlen(text);
    if (!length || length > TOPIC_ROOT_MOST_BYTES || strchr("/$", *text) ||
        text[length - 1] == '/' || strstr(text, "//"))
        return false;
    for (size_t bytes; *text; text += bytes)
        if (!(bytes = *text == '/' ? 1 : level_character_bytes((const unsigned char *)text)))
            return false;
    return true;
}

void topic_append_level(char topic[TOPIC_BYTES], const char *name)
{
    text_append(topic, TOPIC_BYTES, *name ? "/" : "/_");
    for (size_t bytes; *name; name += MAX_OF(bytes, 1)) {
        bytes = level_character_bytes((const unsigned char *)name);
        text_append(topic, TOPIC_BYTES, "%.*s", (int)MAX_OF(bytes, 1), bytes ? name : "_");
    }
}

void topic_to_id(const char *text, char *id, size_t size)
{
    uint32_t hash = 2166136261u; /* FNV-1a */
    bool is_changed = false;
    *id = '\0';
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        bool is_kept = isalnum(*c) || *c == '_' || *c == '-';
        text_append(id, size, "%c", is_kept ? *c : '_');
        is_changed |= !is_kept;
        hash = (hash ^ *c) * 16777619u;
    }
    if (is_changed)
        text_append(id, size, "_%08" PRIx32, hash);
}
