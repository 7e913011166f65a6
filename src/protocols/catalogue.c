#include "protocols/catalogue.h"

#include "base/text.h"
#include "decode/field.h"

#include <string.h>
#include <strings.h>

#define MESSAGES_COMPARED 1024
#define MODEL_FIELDS_MOST 96

#define ENTRY(name) extern const struct family name##_family;
#include "families.inc"
#undef ENTRY

static const struct family *const families[] = {
#define ENTRY(name) &name##_family,
#include "families.inc"
#undef ENTRY
};

struct decoder_settings catalogue_settings(void)
{
    return (struct decoder_settings){.families = families, .family_count = COUNT_OF(families)};
}

/* Begins zeroed. */
struct cursor {
    const struct protocol *protocol;
    size_t next_protocol, next_message;
};

/* The next message of the model, or of any model if that is NULL. */
static const struct message *next_message(const struct decoder_settings *settings,
                                          const char *model, struct cursor *cursor)
{
    const struct decoder_settings built_in = catalogue_settings();
    do {
        while (cursor->protocol && cursor->next_message < cursor->protocol->message_count) {
            const struct message *message = &cursor->protocol->messages[cursor->next_message++];
            if (!model || strcasecmp(message->model, model) == 0)
                return message;
        }
        cursor->protocol =
            decoder_settings_protocol(settings ? settings : &built_in, cursor->next_protocol++);
        cursor->next_message = 0;
    } while (cursor->protocol);
    return NULL;
}

const struct message *catalogue_find(const struct decoder_settings *settings, const char *model,
                                     const struct protocol **protocol)
{
    struct cursor cursor = {0};
    const struct message *message = next_message(settings, model, &cursor);
    if (protocol)
        *protocol = cursor.protocol;
    return message;
}

const char *catalogue_nearest(const struct decoder_settings *settings, const char *model)
{
    const char *models[MESSAGES_COMPARED];
    size_t count = 0;
    struct cursor cursor = {0};
    const struct message *message;
    while (count < COUNT_OF(models) && (message = next_message(settings, NULL, &cursor)))
        models[count++] = message->model;
    return text_nearest(model, models, count);
}

bool catalogue_require(const struct decoder_settings *settings, const char *model,
                       struct error *err)
{
    if (catalogue_find(settings, model, NULL))
        return true;
    const char *nearest = catalogue_nearest(settings, model);
    return nearest ? error_set(err, "there is no model \"%s\"; did you mean %s?", model, nearest)
                   : error_set(err, "there is no model \"%s\"; `radio2mqtt protocols` lists them",
                               model);
}

static size_t index_of_key(const struct field *const *fields, size_t count, const char *key)
{
    size_t i = 0;
    while (i < count && strcmp(fields[i]->key, key) != 0)
        i++;
    return i;
}

size_t catalogue_fields(const struct decoder_settings *settings, const char *model,
                        const struct field **fields, size_t capacity)
{
    size_t count = 0;
    struct cursor cursor = {0};
    for (const struct message *message; (message = next_message(settings, model, &cursor));)
        for (size_t i = 0; i < message_field_count(message) && count < capacity; i++)
            if (index_of_key(fields, count, message_field(message, i)->key) == count)
                fields[count++] = message_field(message, i);
    return count;
}

double catalogue_wrap(const struct decoder_settings *settings, const char *model, const char *key)
{
    const struct field *fields[MODEL_FIELDS_MOST];
    size_t count = catalogue_fields(settings, model, fields, COUNT_OF(fields));
    size_t index = index_of_key(fields, count, key);
    if (index == count || (!fields[index]->width && fields[index]->wraps_at == 0))
        return 0;
    return field_wrap(fields[index]);
}
