/* Damaged transmissions of every protocol. The first two bytes choose one, and its values. */
#include "fuzz.h"
#include "protocols/catalogue.h"

void fuzz_decoders(struct fuzz_case input)
{
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol = decoder_settings_protocol(&settings, fuzz_take_byte(&input));
    unsigned seed = fuzz_take_byte(&input);
    if (protocol)
        fuzz_transmit(&settings, protocol, seed, input);
}
