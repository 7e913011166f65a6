/* Environment variables, in values and in place of keys. */
#include "reader_tree.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"
#define MOST_VALUE_BYTES (1024L * 1024)

/* `text` follows "${". Returns what follows the closing brace, or NULL. */
static const char *write_variable(struct config_node *node, const char *text, FILE *out)
{
    size_t length = strspn(text, NAME_LETTERS);
    bool has_fallback = strncmp(text + length, ":-", 2) == 0;
    const char *end = has_fallback ? strchr(text, '}') : text + length;
    char name[128];
    if (!length || length >= sizeof name || !end || *end != '}') {
        config_fail(node, NULL, "a variable is written ${NAME}; for a plain dollar write $$");
        return NULL;
    }
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    const char *value = getenv(name);
    if (has_fallback && (!value || !*value)) {
        const char *fallback = text + length + 2;
        fwrite(fallback, 1, (size_t)(end - fallback), out);
    } else if (value) {
        fputs(value, out);
        if (!node->variable)
            node->variable = document_copy(node->document, name, length);
    } else {
        config_fail(node, NULL, "the environment variable %s is not set", name);
        return NULL;
    }
    return end + 1;
}

static void expand(struct config_node *node)
{
    char *result = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&result, &length);
    if (!out) {
        config_fail(node, NULL, "out of memory");
        return;
    }
    const char *text = node->text;
    while (text && *text && ftell(out) <= MOST_VALUE_BYTES) {
        if (text[0] == '$' && text[1] == '{') {
            text = write_variable(node, text + 2, out);
            continue;
        }
        fputc(*text, out);
        text += text[0] == '$' && text[1] == '$' ? 2 : 1;
    }
    fclose(out);
    const char *copy = NULL;
    if (result && length <= MOST_VALUE_BYTES)
        copy = document_copy(node->document, result, length);
    if (copy)
        node->text = copy;
    else
        config_fail(node, NULL, "with its variables filled in, this is too long");
    /* So that `port: ${PORT:-}` leaves the default in force. */
    if (!length)
        node->kind = NODE_EMPTY;
    free(result);
}

void node_expand_variables(struct config_node *node)
{
    if (node->kind == NODE_SCALAR && !config_failed(node) && strchr(node->text, '$'))
        expand(node);
    for (size_t i = 0; i < node->count; i++)
        node_expand_variables(node->children[i]);
}

static struct config_node *add_child(struct config_node *parent, enum node_kind parent_kind,
                                     const char *key)
{
    struct config_node *child = config_alloc(parent, 1, sizeof *child);
    struct config_node **children = config_alloc(parent, parent->count + 1, sizeof(void *));
    if (!child || !children)
        return NULL;
    for (size_t i = 0; i < parent->count; i++)
        children[i] = parent->children[i];
    children[parent->count++] = child;
    parent->children = children;
    parent->kind = parent_kind;
    *child = (struct config_node){.document = parent->document, .parent = parent, .key = key};
    return child;
}

static void set_value(struct config_node *node, const char *variable, const char *text,
                      size_t length)
{
    if (node && (node->text = document_copy(node->document, text, length))) {
        node->kind = NODE_SCALAR;
        node->variable = variable;
    }
}

/* A comma after the first one to three digits is a decimal one, as in 433,92M. */
static size_t item_length(const char *text)
{
    size_t length = strcspn(text, ",");
    if (text[length] && length <= 3 && strspn(text, "0123456789") == length &&
        isdigit((unsigned char)text[length + 1]))
        length += 1 + strcspn(text + length + 1, ",");
    return length;
}

/* Whether the map has the key's other form: KEY_file for KEY, or the reverse. */
static bool has_twin(const struct config_node *map, const char *key)
{
    char twin[64];
    const char *suffix = strstr(key, "_file");
    snprintf(twin, sizeof twin, "%.*s%s", (int)(suffix ? (size_t)(suffix - key) : strlen(key)), key,
             suffix ? "" : "_file");
    const struct config_node *entry = node_find_entry(map, twin);
    return entry && entry->line;
}

void config_document_default(struct config_document *document, const char *path,
                             const char *variable, bool is_list)
{
    const char *value = getenv(variable);
    if (!value || !*value)
        return;
    struct config_node *node = document->root;
    for (size_t length; *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        const char *key = document_copy(document, path, length);
        if (!key || (node->kind != NODE_MAP && node->kind != NODE_EMPTY) || has_twin(node, key))
            return;
        struct config_node *entry = node_find_entry(node, key);
        if (!(node = entry ? entry : add_child(node, NODE_MAP, key)))
            return;
    }
    if (*path || node->kind != NODE_EMPTY)
        return;
    node->line = 0;
    if (!is_list || !value[item_length(value)]) {
        set_value(node, variable, value, strlen(value));
        return;
    }
    for (size_t length; *value; value += length + strspn(value + length, ", ")) {
        length = item_length(value);
        set_value(add_child(node, NODE_LIST, NULL), variable, value, length);
    }
}
