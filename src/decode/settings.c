#include "decode/decoder.h"

const struct protocol *decoder_settings_protocol(const struct decoder_settings *settings,
                                                 size_t index)
{
    const struct family *family = &settings->user;
    for (size_t next = 0; index >= family->protocol_count; family = settings->families[next++]) {
        if (next == settings->family_count)
            return NULL;
        index -= family->protocol_count;
    }
    return &family->protocols[index];
}
