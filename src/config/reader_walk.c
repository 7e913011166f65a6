/* Finding keys, remembering which were asked for, and saying where something is wrong. */
#include "base/text.h"
#include "reader_tree.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define MOST_SUGGESTED_KEYS 256

bool config_is_map(const struct config_node *node)
{
    return node && node->kind == NODE_MAP;
}

bool config_is_list(const struct config_node *node)
{
    return node && node->kind == NODE_LIST;
}

bool config_is_scalar(const struct config_node *node)
{
    return node && node->kind == NODE_SCALAR;
}

bool config_failed(const struct config_node *node)
{
    return node && node->document->has_failed;
}

const char *config_nearest(const char *word, const char *const *names, size_t count)
{
    return text_nearest(word, names, count);
}

struct config_node *node_find_entry(const struct config_node *map, const char *key)
{
    for (size_t i = 0; config_is_map(map) && i < map->count; i++)
        if (strcasecmp(map->children[i]->key, key) == 0)
            return map->children[i];
    return NULL;
}

static void append_path(const struct config_node *node, char *path, size_t size)
{
    const struct config_node *parent = node->parent;
    if (!parent)
        return;
    append_path(parent, path, size);
    if (parent->kind == NODE_MAP) {
        text_append(path, size, "%s%s", *path ? "." : "", node->key);
        return;
    }
    size_t index = 0;
    while (parent->children[index] != node)
        index++;
    text_append(path, size, "[%zu]", index);
}

bool config_fail(struct config_node *map, const char *key, const char *format, ...)
{
    if (!map || config_failed(map))
        return false;
    struct config_document *document = map->document;
    char message[sizeof document->error.text], path[200] = "";
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);

    const struct config_node *entry = key ? node_find_entry(map, key) : NULL;
    const struct config_node *place = entry ? entry : map;
    append_path(place, path, sizeof path);
    if (key && !entry)
        text_append(path, sizeof path, "%s%s", *path ? "." : "", key);
    if (place->variable)
        text_append(path, sizeof path, " (from %s)", place->variable);
    document->has_failed = true;
    document->lacking_map = !entry && config_is_map(map) ? map : NULL;
    error_set(&document->error, "%s%s%s", path, *path ? ": " : "", message);
    if (document->path && place->line)
        error_prefix(&document->error, "%s:%d", document->path, place->line);
    return false;
}

static bool expect_map(struct config_node *node)
{
    if (!node || node->kind == NODE_EMPTY)
        return false;
    if (node->kind == NODE_LIST)
        return config_fail(node, NULL, "expected lines of `key: value` here, not a list");
    if (node->kind == NODE_SCALAR)
        return config_fail(node, NULL, "expected lines of `key: value` here%s",
                           strchr(node->text, ':') ? "; a colon needs a space after it" : "");
    return true;
}

static bool was_asked(const struct config_node *map, const char *key)
{
    for (const struct asked_key *asked = map->asked; asked; asked = asked->next)
        if (strcasecmp(asked->key, key) == 0)
            return true;
    return false;
}

static void remember_asked(struct config_node *map, const char *key)
{
    struct asked_key **link = &map->asked;
    for (size_t count = 1; *link; link = &(*link)->next, count++)
        if (count == MOST_SUGGESTED_KEYS || strcmp((*link)->key, key) == 0)
            return;
    size_t size = strlen(key) + 1;
    *link = config_alloc(map, 1, sizeof **link + size);
    if (*link)
        memcpy((*link)->key, key, size);
}

struct config_node *config_get(struct config_node *map, const char *key)
{
    if (!expect_map(map))
        return NULL;
    remember_asked(map, key);
    struct config_node *entry = node_find_entry(map, key);
    if (!entry)
        return NULL;
    entry->is_read = true;
    return entry->kind == NODE_EMPTY ? NULL : entry;
}

struct config_node *config_require(struct config_node *map, const char *key)
{
    struct config_node *node = config_get(map, key);
    if (!node)
        config_fail(map, key, "this key is required, with a value");
    return node;
}

size_t config_list_count(struct config_node *list)
{
    if (!list || list->kind == NODE_EMPTY)
        return 0;
    return list->kind == NODE_LIST ? list->count : 1;
}

struct config_node *config_list_item(struct config_node *list, size_t index)
{
    if (index >= config_list_count(list))
        return NULL;
    return list->kind == NODE_LIST ? list->children[index] : list;
}

size_t config_map_count(struct config_node *map)
{
    return expect_map(map) ? map->count : 0;
}

struct config_node *config_map_entry(struct config_node *map, size_t index, const char **key)
{
    if (index >= config_map_count(map))
        return NULL;
    struct config_node *entry = map->children[index];
    entry->is_read = true;
    *key = entry->key;
    return entry;
}

static size_t list_asked(const struct config_node *map, const char *keys[MOST_SUGGESTED_KEYS])
{
    size_t count = 0;
    for (const struct asked_key *asked = map->asked; asked; asked = asked->next)
        keys[count++] = asked->key;
    return count;
}

static bool refuse_key(struct config_node *entry)
{
    const struct config_node *map = entry->parent;
    const char *keys[MOST_SUGGESTED_KEYS];
    size_t count = list_asked(map, keys);
    if (strstr(entry->key, "\xc2\xa0"))
        return config_fail(entry, NULL, "this key has a no-break space; type its spaces again");
    const char *nearest = text_nearest(entry->key, keys, count);
    if (nearest)
        return config_fail(entry, NULL, "unknown key; did you mean '%s'?", nearest);
    char advice[400] = "";
    for (const struct config_node *above = map->parent; above && !*advice; above = above->parent)
        if (was_asked(above, entry->key))
            text_append(advice, sizeof advice, "; it may be indented too far");
    for (size_t i = 0; i < map->count && !*advice; i++)
        if (was_asked(map->children[i], entry->key))
            text_append(advice, sizeof advice, "; indent it under '%s'", map->children[i]->key);
    for (size_t i = 0; i < count; i++)
        text_append(advice, sizeof advice, "%s%s", i ? ", " : "; the keys here are ", keys[i]);
    return config_fail(entry, NULL, "unknown key%s", advice);
}

/* Replaces a complaint about an absent key with one about its misspelling, if there is one. */
static void blame_misspelling(struct config_node *map)
{
    const char *keys[MOST_SUGGESTED_KEYS];
    size_t count = list_asked(map, keys);
    for (size_t i = 0; i < MIN_OF(map->count, MOST_SUGGESTED_KEYS); i++) {
        struct config_node *entry = map->children[i];
        const char *nearest = entry->is_read ? NULL : text_nearest(entry->key, keys, count);
        if (nearest && !node_find_entry(map, nearest)) {
            map->document->has_failed = false;
            refuse_key(entry);
            return;
        }
    }
}

bool node_check_all_read(struct config_node *node)
{
    if (node->document->lacking_map)
        blame_misspelling(node->document->lacking_map);
    if (config_failed(node))
        return false;
    for (size_t i = 0; i < node->count; i++) {
        struct config_node *child = node->children[i];
        if (node->kind == NODE_MAP && !child->is_read)
            return refuse_key(child);
        if (!node_check_all_read(child))
            return false;
    }
    return true;
}
