/* Environment variables in values. */
#include "reader_tree.h"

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
