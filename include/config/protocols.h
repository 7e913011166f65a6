/* A user's protocols, from YAML. Reading one also runs its examples. */
#ifndef CONFIG_PROTOCOLS_H
#define CONFIG_PROTOCOLS_H

#include "config/reader.h"
#include "decode/decoder.h"

#include <stdio.h>

#define USER_PROTOCOLS_MOST 256
#define PROTOCOL_FILES_MOST 64

/* Begins zeroed. Give `family` to struct decoder_settings as its `user`. */
struct protocol_set {
    struct family family;
    struct protocol *protocols;
    struct config_document *documents[PROTOCOL_FILES_MOST];
    size_t document_count;
};

/* Both add a file's protocols, or leave the set as it was. */
bool protocol_set_load(struct protocol_set *set, const char *path, struct error *err);
bool protocol_set_parse(struct protocol_set *set, const char *path, const void *bytes, size_t size,
                        struct error *err);
void protocol_set_free(struct protocol_set *set);

/* Reads a configuration's `protocols` (files or descriptions) and `prefer` (models) into settings
 * that also have the built-in protocols. They last as long as both the document and the set. */
void config_read_decoder(struct config_node *root, struct protocol_set *set,
                         struct decoder_settings *settings);

/* Whether it has no C function, and so can be printed. */
bool protocol_is_table(const struct protocol *protocol);
/* Prints an item of a file's `protocols` list. */
void protocol_print(FILE *stream, const struct protocol *protocol);

#endif
