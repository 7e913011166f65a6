/* A reading to the frames that carry it. */
#ifndef DECODE_ENCODE_H
#define DECODE_ENCODE_H

#include "base/error.h"
#include "base/random.h"
#include "decode/protocol.h"

#define ENCODED_FRAMES 4

/* Several frames where no one message has all the fields. */
struct encoded {
    struct bits frames[ENCODED_FRAMES];
    size_t count;
};

/* Fields that the reading lacks are taken from the protocol's examples. Fails, and says why, unless
 * the frames read back as the reading, to within each field's step. */
bool encode_reading(const struct protocol *protocol, const struct reading *reading,
                    struct encoded *encoded, struct error *err);

/* A frame that the message accepts, with random values in its fields. False if none was found. */
bool encode_random(const struct protocol *protocol, const struct message *message,
                   struct random *random, struct bits *frame);

#endif
