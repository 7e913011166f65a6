/* Any bits at all, under sound checks, as every message of every protocol: what anyone with a
 * transmitter can send. */
#include "decode/message.h"
#include "fuzz.h"
#include "protocols/catalogue.h"

void fuzz_frames(struct fuzz_case input)
{
    struct decoder_settings settings = catalogue_settings();
    struct bits bits = {.count = BITS_MOST};
    for (size_t i = 0; i < sizeof bits.bytes; i++)
        bits.bytes[i] = (uint8_t)fuzz_take_byte(&input);
    const struct protocol *protocol;
    for (size_t i = 0; (protocol = decoder_settings_protocol(&settings, i)); i++) {
        for (size_t j = 0; j < protocol->message_count; j++) {
            struct bits frame = bits;
            struct reading reading;
            message_seal(&protocol->messages[j], &frame);
            if (message_read(&protocol->messages[j], &frame, &reading) == VERDICT_ACCEPTED)
                fuzz_require_reading(NULL, &reading);
        }
    }
}
