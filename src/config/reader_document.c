/* A document's life: its file, its encoding and its memory. */
#include "reader_tree.h"

#include "base/unicode.h"

#include <errno.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK_BYTES ((size_t)16 * 1024)
#define MOST_ALLOCATED_BYTES ((size_t)128 * 1024 * 1024)

struct block {
    struct block *next;
    size_t used_bytes, size_bytes;
    alignas(max_align_t) char bytes[];
};

void *document_alloc(struct config_document *document, size_t bytes)
{
    if (bytes >= MOST_ALLOCATED_BYTES)
        return NULL;
    bytes = (bytes + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
    struct block *block = document->blocks;
    if (!block || block->size_bytes - block->used_bytes < bytes) {
        size_t size_bytes = MAX_OF(bytes, BLOCK_BYTES);
        if (document->allocated_bytes + size_bytes > MOST_ALLOCATED_BYTES)
            return NULL;
        block = calloc(1, sizeof *block + size_bytes);
        if (!block)
            return NULL;
        block->next = document->blocks;
        block->size_bytes = size_bytes;
        document->blocks = block;
        document->allocated_bytes += size_bytes;
    }
    block->used_bytes += bytes;
    return block->bytes + block->used_bytes - bytes;
}

char *document_copy(struct config_document *document, const char *text, size_t length)
{
    char *copy = document_alloc(document, length + 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

void *config_alloc(struct config_node *node, size_t count, size_t size)
{
    if (!node)
        return NULL;
    bool overflows = size && count > SIZE_MAX / size;
    void *memory = overflows ? NULL : document_alloc(node->document, count * size);
    if (!memory)
        config_fail(node, NULL, "the settings need more memory than is allowed");
    return memory;
}

static bool fill(struct config_document *document, const void *bytes, size_t size,
                 struct error *err)
{
    char *converted = unicode_to_utf8(bytes, &size);
    if (!converted && errno == ENOMEM)
        return error_set(err, "out of memory");
    if (!converted)
        return error_set(err, "%s: this is not whole UTF-16 text; save it as UTF-8",
                         document->path ? document->path : "settings");
    bool is_built = document_build_tree(document, converted, size, err);
    free(converted);
    if (is_built)
        node_expand_variables(document->root);
    return is_built;
}

struct config_document *config_document_parse(const char *path, const void *bytes, size_t size,
                                              struct error *err)
{
    if (size > (size_t)CONFIG_MAX_FILE_BYTES) {
        error_set(err, "%s: the file is larger than the limit of %d MB", path ? path : "settings",
                  CONFIG_MAX_FILE_BYTES >> 20);
        return NULL;
    }
    struct config_document *document = calloc(1, sizeof *document);
    if (!document || (path && !(document->path = document_copy(document, path, strlen(path)))))
        error_set(err, "out of memory");
    else if (fill(document, bytes, size, err))
        return document;
    config_document_free(document);
    return NULL;
}

struct config_document *config_document_load(const char *path, struct error *err)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        error_set(err, "%s: cannot be opened: %s", path, strerror(errno));
        return NULL;
    }
    struct config_document *document = NULL;
    char *bytes = malloc(CONFIG_MAX_FILE_BYTES + 1);
    size_t size = bytes ? fread(bytes, 1, CONFIG_MAX_FILE_BYTES + 1, file) : 0;
    if (!bytes || ferror(file))
        error_set(err, "%s: cannot be read: %s", path, strerror(errno));
    else
        document = config_document_parse(path, bytes, size, err);
    free(bytes);
    fclose(file);
    return document;
}

struct config_node *config_document_root(struct config_document *document)
{
    return document->root;
}

bool config_document_finish(struct config_document *document, struct error *err)
{
    if (node_check_all_read(document->root))
        return true;
    return error_set(err, "%s", document->error.text);
}

void config_document_free(struct config_document *document)
{
    if (!document)
        return;
    for (struct block *block = document->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    free(document);
}
