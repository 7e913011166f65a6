/* The YAML keys of a description's plain members. The reader and the printer share them. */
#ifndef CONFIG_PROTOCOL_KEYS_H
#define CONFIG_PROTOCOL_KEYS_H

#include "config/reader.h"
#include "decode/protocol.h"

enum key_type {
    KEY_WHOLE, /* unsigned, of any size */
    KEY_HEX,   /* the same, printed in hexadecimal */
    KEY_INT,
    KEY_REAL, /* a float or a double */
    KEY_BOOL,
    KEY_TEXT,
    KEY_PATTERN, /* of `most` bits at most */
    KEY_CHOICE,  /* an enum; `least` is the value of the first choice */
};

struct key {
    const char *name;
    size_t offset, size;
    enum key_type type;
    double least, most;
    const char *const *choices;
    bool is_required; /* and so is printed even where it is 0 */
};

/* Each list ends with a zeroed entry. */
extern const struct key protocol_keys[], timing_keys[], framing_keys[], message_keys[],
    traits_keys[], check_keys[], field_keys[], span_keys[];
/* In the order of each enum, then NULL. */
extern const char *const comparison_names[], *const rejection_names[];

void keys_read(struct config_node *map, const struct key *keys, void *object);
/* A member of any type but a text or pattern. */
double key_number(const struct key *key, const void *object);
const char *key_text(const struct key *key, const void *object);

/* One description. The protocol's memory belongs to the node's document. */
bool config_read_protocol(struct config_node *node, struct protocol *protocol);
bool config_run_examples(struct config_node *node, const struct protocol *protocol);
/* Reads one message's keys from a map that may have others. `message` may hold defaults. */
void config_read_message(struct config_node *node, struct message *message);

#endif
