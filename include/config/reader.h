/* Reads a YAML file into settings, with errors that give the file, the line, the key and the
 * likely spelling.
 *
 * A section's reader fills its settings with defaults, then asks for each key that it knows:
 *
 *     config_text(map, "host", &settings->host);
 *     config_int(map, "port", 1, 65535, &settings->port);
 *     config_require(map, "host");
 *
 * It checks no result. The document keeps the first error, and config_document_finish() returns
 * it, or else refuses any key that nobody asked for, suggesting the nearest one that somebody did.
 * So ask for every key that is legal in a place, and for no other.
 *
 * Every function takes a NULL node, as an absent section. Keys match in any letter case. Scalars
 * stay text until a getter types them, so 039173 keeps its zero. ${NAME} and ${NAME:-fallback}
 * stand for environment variables in any value, and $$ for a dollar. Text and memory that these
 * functions return belong to the document, and last as long as it does. */
#ifndef CONFIG_READER_H
#define CONFIG_READER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CONFIG_MAX_FILE_BYTES (4 * 1024 * 1024)
#define CONFIG_MAX_DEPTH 32
#define CONFIG_MAX_NODES 500000 /* counted after aliases are expanded */

struct error;
struct config_document;
struct config_node;

/* --- The document --- */

/* UTF-8 or UTF-16, with or without a byte-order mark. Returns NULL and fills err on failure. */
struct config_document *config_document_load(const char *path, struct error *err);
/* The same from memory. `path` names it in errors, and relative paths start at its folder.
 * It is NULL where there is no file. */
struct config_document *config_document_parse(const char *path, const void *bytes, size_t size,
                                              struct error *err);
/* Never NULL; an empty file gives an empty node. */
struct config_node *config_document_root(struct config_document *document);
/* Gives a key such as "mqtt.url" the value of an environment variable, if that is set and the file
 * lacks the key. With `is_list` the value is split at commas. Call it before reading anything. */
void config_document_default(struct config_document *document, const char *path,
                             const char *variable, bool is_list);
/* Call once all sections are read. False, with err filled, if anything was wrong or left unread. */
bool config_document_finish(struct config_document *document, struct error *err);
void config_document_free(struct config_document *document); /* accepts NULL */

/* --- Walking --- */

/* The value of a key, or NULL if the key is absent or has no value. */
struct config_node *config_get(struct config_node *map, const char *key);
/* The same, but absence is an error. */
struct config_node *config_require(struct config_node *map, const char *key);

bool config_is_map(const struct config_node *node);
bool config_is_list(const struct config_node *node);
bool config_is_scalar(const struct config_node *node);

/* A list. Anything else counts as a list of itself, so `x: a` means `x: [a]`. */
size_t config_list_count(struct config_node *list);
struct config_node *config_list_item(struct config_node *list, size_t index);

/* A map whose keys are the user's own, such as `sensors:`. Anything else is an error. */
size_t config_map_count(struct config_node *map);
struct config_node *config_map_entry(struct config_node *map, size_t index, const char **key);

/* --- Values ---
 * Each reads `key` in `map`, or the node itself if `key` is NULL. It returns true if it stored a
 * value. If the key is absent or the value is wrong, *out keeps its default. Numbers may have a
 * decimal comma. Ranges include both ends. */

bool config_text(struct config_node *map, const char *key, const char **out);
/* Text of 1 to max_bytes, with no control character, copied into a buffer of max_bytes + 1. */
bool config_text_copy(struct config_node *map, const char *key, char *out, size_t max_bytes);
/* One text or a list of them. */
bool config_text_list(struct config_node *map, const char *key, const char *const **out,
                      size_t *count);
/* A relative path starts at the file's folder; "-" stays as it is. */
bool config_path(struct config_node *map, const char *key, const char **out);
/* `key`, or the first line of the file that `key`_file names. Never quoted in an error. */
bool config_secret(struct config_node *map, const char *key, const char **out);
/* true, yes, on, 1 and their opposites. */
bool config_bool(struct config_node *map, const char *key, bool *out);
/* Decimal, leading zeros included, or hexadecimal after 0x. */
bool config_int(struct config_node *map, const char *key, int min, int max, int *out);
bool config_int64(struct config_node *map, const char *key, int64_t min, int64_t max, int64_t *out);
bool config_number(struct config_node *map, const char *key, double min, double max, double *out);
/* 500ms, 60s, 5 min, 1h30m, 10d, 2w; a bare number is seconds. */
bool config_duration_ms(struct config_node *map, const char *key, int64_t min_ms, int64_t max_ms,
                        int64_t *out_ms);
/* 433.92M, 433,92M, 433.92 MHz, 250k, 1.024 MS/s; a bare number is hertz. */
bool config_frequency_hz(struct config_node *map, const char *key, double min_hz, double max_hz,
                         double *out_hz);
/* 500k, 100 MB, 1 GiB, all as powers of 1024; a bare number is bytes. */
bool config_size_bytes(struct config_node *map, const char *key, int64_t min_bytes,
                       int64_t max_bytes, int64_t *out_bytes);
/* One of `names`, which ends with NULL, in any letter case. Stores its index. */
bool config_choice(struct config_node *map, const char *key, const char *const *names, int *out);
/* Whether the value is this word, in any letter case, as in `gain: auto`. Never an error. */
bool config_is_word(struct config_node *map, const char *key, const char *word);

/* --- For a section's own rules --- */

/* Records "FILE:LINE: a.b.key: MESSAGE", at `key` if the map has it, else at the node. Returns
 * false. */
bool config_fail(struct config_node *map, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Whether the node's document has an error already. */
bool config_failed(const struct config_node *node);
/* Zeroed memory that the document frees. NULL, with an error recorded, if there is none. */
void *config_alloc(struct config_node *node, size_t count, size_t size);
/* The likeliest spelling of `word` among `names`, or NULL if none is near. */
const char *config_nearest(const char *word, const char *const *names, size_t count);

#endif
