/* The tree behind config/reader.h, shared by the files that build it and read it. */
#ifndef CONFIG_READER_TREE_H
#define CONFIG_READER_TREE_H

#include "base/error.h"
#include "config/reader.h"

enum node_kind { NODE_EMPTY, NODE_SCALAR, NODE_LIST, NODE_MAP };

struct asked_key {
    struct asked_key *next;
    char key[];
};

struct config_node {
    struct config_document *document;
    struct config_node *parent;
    struct config_node **children;
    const char *key;         /* in the parent, if that is a map */
    const char *text;        /* of a scalar */
    const char *variable;    /* the environment variable that the text came from, if any */
    struct asked_key *asked; /* the keys that are legal in this map */
    size_t count;
    int line; /* of the key, where there is one; 0 if the file lacks the node */
    enum node_kind kind;
    bool is_read;
};

struct config_document {
    const char *path; /* NULL if there is no file, and so no line to name */
    struct config_node *root;
    struct block *blocks;
    size_t allocated_bytes;
    bool has_failed;
    struct error error;
    /* If the error is about a key that is absent, a misspelling of it is the likelier cause. */
    struct config_node *lacking_map;
};

void *document_alloc(struct config_document *document, size_t bytes);
char *document_copy(struct config_document *document, const char *text, size_t length);

/* Sets document->root from UTF-8 text, or fills err. */
bool document_build_tree(struct config_document *document, const char *text, size_t size,
                         struct error *err);

/* Unlike config_get(), it leaves no trace. */
struct config_node *node_find_entry(const struct config_node *map, const char *key);

/* Replaces ${NAME} in every value beneath the node. */
void node_expand_variables(struct config_node *node);

/* Records an error for the first key beneath the node that nobody asked for. */
bool node_check_all_read(struct config_node *node);

#endif
