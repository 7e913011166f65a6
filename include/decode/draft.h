/* A protocol of one message that a program puts together, with room for all its parts. */
#ifndef DECODE_DRAFT_H
#define DECODE_DRAFT_H

#include "decode/protocol.h"

#define DRAFT_EXAMPLES 4
#define DRAFT_LABELS 128
#define DRAFT_TEXT_BYTES 8192

/* It points into itself, so it cannot be copied. */
struct draft {
    struct protocol protocol;
    struct message message;
    struct field fields[READING_VALUES];
    struct example examples[DRAFT_EXAMPLES];
    struct label labels[DRAFT_LABELS];
    size_t label_count;
    char texts[DRAFT_TEXT_BYTES];
    size_t text_bytes;
};

void draft_init(struct draft *draft, const char *model);

/* Copies that last as long as the draft. They are empty once it is full. */
const char *draft_text(struct draft *draft, const char *text);
const char *draft_pattern(struct draft *draft, const struct bits *bits);

/* Copies the key too. False if the draft is full. */
bool draft_add_field(struct draft *draft, struct field field);

#endif
