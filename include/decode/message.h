/* The field engine: a frame's bits to a reading, and back. */
#ifndef DECODE_MESSAGE_H
#define DECODE_MESSAGE_H

#include "base/error.h"
#include "decode/protocol.h"

/* The reading is whole only if the frame is accepted. */
enum verdict message_read(const struct message *message, const struct bits *frame,
                          struct reading *reading);

/* Which of a protocol's messages are tried. A twin is only if it is preferred, and then first. */
struct message_choice {
    const char *const *preferred_models;
    size_t preferred_model_count;
    bool is_by_most_bits; /* only those with this `most_bits` */
    unsigned most_bits;
};

/* Reads with the first message that accepts the frame, or gives the furthest that any got.
 * `message` may be NULL. */
enum verdict protocol_read(const struct protocol *protocol, const struct message_choice *choice,
                           const struct bits *frame, struct reading *reading,
                           const struct message **message);
bool message_is_preferred(const struct message *message, const char *const *preferred,
                          size_t preferred_count);

/* How many bits its checks, and its fixed bits, hold a random frame to. */
unsigned message_check_bits(const struct message *message);
unsigned message_fixed_bits(const struct message *message);

/* Sets the frame's length, fixed bits and checks. */
void message_seal(const struct message *message, struct bits *frame);

#endif
