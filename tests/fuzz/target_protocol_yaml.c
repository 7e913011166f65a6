/* A user's protocols. One that is taken is printed, sent and listened for. */
#include "config/protocols.h"
#include "fuzz.h"

#include <stdlib.h>

static void try_out(const struct protocol_set *set, struct fuzz_case input)
{
    const struct protocol *protocol = &set->family.protocols[0];
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    REQUIRE(stream);
    if (protocol_is_table(protocol))
        protocol_print(stream, protocol);
    fclose(stream);
    free(text);
    struct decoder_settings settings = {.user = set->family};
    fuzz_transmit(&settings, protocol, 1, input);
}

void fuzz_protocol_yaml(struct fuzz_case input)
{
    struct protocol_set set = {0};
    struct error err = {""};
    bool is_read = protocol_set_parse(&set, "mine.yaml", input.bytes, input.size, &err);
    REQUIRE(is_read || err.text[0]);
    if (is_read && set.family.protocol_count)
        try_out(&set, (struct fuzz_case){input.bytes, 0, input.text});
    protocol_set_free(&set);
}
