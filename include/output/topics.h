/* Names as parts of MQTT topics and of Home Assistant's ids. */
#ifndef OUTPUT_TOPICS_H
#define OUTPUT_TOPICS_H

#include "base/common.h"

#define TOPIC_ROOT_MOST_BYTES 128 /* of the base topic, and of the discovery prefix */
#define TOPIC_BYTES 512

/* Whether it can begin a topic: levels that are not empty, with nothing that brokers refuse. */
bool topic_is_root(const char *text);

/* Adds "/" and the name as one level. What would split the level, be a wildcard or be refused by a
 * broker becomes "_". */
void topic_append_level(char topic[TOPIC_BYTES], const char *name);

/* The text in letters, digits, "_" and "-". If any had to be replaced, a hash of the original
 * follows, so that different texts still give different ids. */
void topic_to_id(const char *text, char *id, size_t size);

#endif
