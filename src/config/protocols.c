#include "config/protocols.h"

#include "protocol_keys.h"
#include "protocols/catalogue.h"

#include <stdlib.h>

static bool add_description(struct protocol_set *set, struct config_node *node)
{
    if (set->family.protocol_count == USER_PROTOCOLS_MOST)
        return config_fail(node, NULL, "is one more than the %d protocols that can be added",
                           USER_PROTOCOLS_MOST);
    if (!set->protocols && !(set->protocols = calloc(USER_PROTOCOLS_MOST, sizeof *set->protocols)))
        return config_fail(node, NULL, "there is no memory for it");
    set->family.protocols = set->protocols;
    if (!config_read_protocol(node, &set->protocols[set->family.protocol_count]))
        return false;
    set->family.protocol_count++;
    return true;
}

/* Takes the document, which may be NULL. */
static bool add_document(struct protocol_set *set, struct config_document *document,
                         struct error *err)
{
    if (!document)
        return false;
    size_t before = set->family.protocol_count;
    struct config_node *root = config_document_root(document);
    if (set->document_count == PROTOCOL_FILES_MOST)
        config_fail(root, NULL, "is one more than the %d files of protocols that can be read",
                    PROTOCOL_FILES_MOST);
    struct config_node *list = config_require(root, "protocols");
    for (size_t i = 0; i < config_list_count(list); i++)
        add_description(set, config_list_item(list, i));
    /* A misspelt key is the likelier cause of a failing example, so it is reported first. */
    bool is_sound = config_document_finish(document, err);
    for (size_t i = before; is_sound && i < set->family.protocol_count; i++)
        if (!config_run_examples(config_list_item(list, i - before), &set->protocols[i]))
            is_sound = config_document_finish(document, err);
    if (is_sound) {
        set->documents[set->document_count++] = document;
    } else {
        set->family.protocol_count = before;
        config_document_free(document);
    }
    return is_sound;
}

bool protocol_set_load(struct protocol_set *set, const char *path, struct error *err)
{
    return add_document(set, config_document_load(path, err), err);
}

bool protocol_set_parse(struct protocol_set *set, const char *path, const void *bytes, size_t size,
                        struct error *err)
{
    return add_document(set, config_document_parse(path, bytes, size, err), err);
}

void protocol_set_free(struct protocol_set *set)
{
    for (size_t i = 0; i < set->document_count; i++)
        config_document_free(set->documents[i]);
    free(set->protocols);
    *set = (struct protocol_set){0};
}

void config_read_decoder(struct config_node *root, struct protocol_set *set,
                         struct decoder_settings *settings)
{
    struct config_node *list = config_get(root, "protocols");
    for (size_t i = 0; i < config_list_count(list); i++) {
        struct config_node *entry = config_list_item(list, i);
        const char *path;
        struct error err;
        if (!config_is_scalar(entry)) {
            if (add_description(set, entry))
                config_run_examples(entry, &set->protocols[set->family.protocol_count - 1]);
        } else if (config_path(entry, NULL, &path) && !protocol_set_load(set, path, &err)) {
            config_fail(entry, NULL, "%s", err.text);
        }
    }
    *settings = catalogue_settings();
    settings->user = set->family;
    config_text_list(root, "prefer", &settings->preferred_models, &settings->preferred_model_count);
    for (size_t i = 0; i < settings->preferred_model_count; i++) {
        struct error err;
        if (!catalogue_require(settings, settings->preferred_models[i], &err))
            config_fail(root, "prefer", "%s", err.text);
    }
}
