#include "sensors/identity.h"

#include "base/text.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>
#include <strings.h>

#define HASH_PRIME UINT64_C(1099511628211)

struct identity identity_make(const char *model, const char *channel, const char *id)
{
    struct identity identity = {0};
    text_copy(identity.model, sizeof identity.model, model ? model : "");
    text_copy(identity.channel, sizeof identity.channel, channel ? channel : "");
    text_copy(identity.id, sizeof identity.id, id ? id : "");
    return identity;
}

struct identity identity_of_reading(const struct reading *reading)
{
    struct identity identity = identity_make(reading->model, NULL, NULL);
    value_format(reading_find(reading, "channel"), identity.channel);
    value_format(reading_find(reading, "id"), identity.id);
    return identity;
}

bool identity_is_kin(const struct identity *a, const struct identity *b)
{
    return strcasecmp(a->channel, b->channel) == 0 && strcasecmp(a->model, b->model) == 0;
}

bool identity_equal(const struct identity *a, const struct identity *b)
{
    return strcasecmp(a->id, b->id) == 0 && identity_is_kin(a, b);
}

static bool fits(const char *pattern, const char *text)
{
    /* The plain comparison is for a name from the air that has brackets of its own. */
    return !pattern || strcasecmp(pattern, text) == 0 || fnmatch(pattern, text, FNM_CASEFOLD) == 0;
}

bool identity_matches(const struct identity *identity, const struct ignore_rule *rule)
{
    return fits(rule->model, identity->model) && fits(rule->channel, identity->channel) &&
           fits(rule->id, identity->id);
}

void identity_name(const struct identity *identity, char name[SENSOR_NAME_BYTES])
{
    text_copy(name, SENSOR_NAME_BYTES, identity->model);
    if (identity->channel[0])
        text_append(name, SENSOR_NAME_BYTES, " %s", identity->channel);
    if (identity->id[0])
        text_append(name, SENSOR_NAME_BYTES, " %s", identity->id);
}

static bool is_plain(char c)
{
    return isascii(c) && isalnum((unsigned char)c);
}

void slug_make(char *slug, size_t size, const char *text)
{
    size_t length = 0;
    for (; *text && length + 1 < size; text++) {
        if (is_plain(*text))
            slug[length++] = (char)tolower((unsigned char)*text);
        else if (length > 0 && slug[length - 1] != '_')
            slug[length++] = '_';
    }
    if (length > 0 && slug[length - 1] == '_')
        length--;
    slug[length] = '\0';
}

bool key_is_valid(const char *key)
{
    size_t length = 0;
    while (is_plain(key[length]) || key[length] == '_' || key[length] == '-')
        length++;
    return length > 0 && length < SENSOR_KEY_BYTES && !key[length];
}

uint64_t hash_text(uint64_t hash, const char *text)
{
    do
        hash = (hash ^ (unsigned char)tolower((unsigned char)*text)) * HASH_PRIME;
    while (*text++);
    return hash;
}

uint64_t hash_number(uint64_t hash, double number)
{
    unsigned char bytes[sizeof number];
    number += 0.0; /* so that -0 hashes as 0 */
    memcpy(bytes, &number, sizeof number);
    for (size_t i = 0; i < sizeof bytes; i++)
        hash = (hash ^ bytes[i]) * HASH_PRIME;
    return hash;
}
