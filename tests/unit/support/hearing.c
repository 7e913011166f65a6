#include "support/hearing.h"

#include "decode/example.h"
#include "protocols/catalogue.h"
#include "support/unit.h"

#include <stdlib.h>

static void keep(void *context, const struct reading *reading)
{
    struct hearing *hearing = context;
    assert_true(hearing->count < HEARING_READINGS);
    hearing->readings[hearing->count++] = *reading;
}

struct hearing *hearing_new(const struct decoder_settings *settings, bool is_prompt)
{
    struct hearing *hearing = calloc(1, sizeof *hearing);
    assert_non_null(hearing);
    hearing->settings = settings ? *settings : catalogue_settings();
    hearing->decoder =
        decoder_new(&hearing->settings, is_prompt, &(struct decoder_sink){hearing, keep}, NULL);
    assert_non_null(hearing->decoder);
    return hearing;
}

void hearing_free(struct hearing *hearing)
{
    decoder_free(hearing->decoder);
    free(hearing);
}

void hearing_load(struct hearing *hearing, struct keying *keying)
{
    hearing->train = (struct pulse_train){
        .pulses = hearing->pulses,
        .count = keying_to_pulses(keying, hearing->pulses, HEARING_PULSES),
        .modulation = keying->modulation,
        .snr_db = 20,
    };
    keying_free(keying);
}

size_t hearing_decode(struct hearing *hearing)
{
    hearing->count = 0;
    decoder_feed(hearing->decoder, &hearing->train);
    decoder_flush(hearing->decoder);
    return hearing->count;
}

const char *hearing_text(const struct hearing *hearing, size_t index)
{
    static char text[600];
    if (index >= hearing->count)
        return "nothing";
    example_format(&hearing->readings[index], text, sizeof text);
    return text;
}
