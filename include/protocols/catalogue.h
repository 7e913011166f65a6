/* The built-in protocols, and what any protocol says of a model. */
#ifndef PROTOCOLS_CATALOGUE_H
#define PROTOCOLS_CATALOGUE_H

#include "decode/decoder.h"

/* Every built-in protocol, none of the user's, and no preference. */
struct decoder_settings catalogue_settings(void);

/* In these, NULL settings mean the built-in protocols alone. Names match in any letter case. */

/* The first message of a model, which has its `traits`, or NULL. `protocol` may be NULL. */
const struct message *catalogue_find(const struct decoder_settings *settings, const char *model,
                                     const struct protocol **protocol);
/* The name that an unknown model most likely misspells, or NULL. */
const char *catalogue_nearest(const struct decoder_settings *settings, const char *model);
/* False, with the likely spelling, if there is no such model. */
bool catalogue_require(const struct decoder_settings *settings, const char *model,
                       struct error *err);

/* The fields of all a model's messages, each key once, "id" and "channel" among them. Returns their
 * count, `capacity` at most. A message's `finish` may add keys that are not listed. */
size_t catalogue_fields(const struct decoder_settings *settings, const char *model,
                        const struct field **fields, size_t capacity);
/* Where a model's counter returns to 0, in the key's unit. 0 if it has no such field. */
double catalogue_wrap(const struct decoder_settings *settings, const char *model, const char *key);

#endif
