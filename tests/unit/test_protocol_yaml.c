/* Every built-in protocol that is only a table must survive being printed and read again. */
#include "config/protocols.h"
#include "decode/encode.h"
#include "decode/message.h"
#include "protocols/catalogue.h"
#include "support/unit.h"

#include <stdlib.h>
#include <string.h>

#define FRAMES_A_MESSAGE 5

static char *printed(const struct protocol *protocol)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fputs("protocols:\n", stream);
    protocol_print(stream, protocol);
    fclose(stream);
    return text;
}

static void assert_reads_alike(const struct protocol *built_in, const struct protocol *copy)
{
    struct random random = {1};
    assert_int_equal(copy->message_count, built_in->message_count);
    for (size_t i = 0; i < built_in->message_count * FRAMES_A_MESSAGE; i++) {
        size_t index = i / FRAMES_A_MESSAGE;
        struct bits frame;
        struct reading wanted, read;
        assert_true(encode_random(built_in, &built_in->messages[index], &random, &frame));
        message_read(&built_in->messages[index], &frame, &wanted);
        assert_int_equal(message_read(&copy->messages[index], &frame, &read), VERDICT_ACCEPTED);
        assert_int_equal(read.value_count, wanted.value_count);
        for (size_t j = 0; j < wanted.value_count; j++)
            if (!value_equal(&wanted.values[j], reading_find(&read, wanted.values[j].key)))
                fail_msg("%s of %s differs", wanted.values[j].key, wanted.model);
    }
}

TEST(a_printed_table_reads_as_the_built_in_one)
{
    const struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol;
    size_t tables = 0;
    for (size_t i = 0; (protocol = decoder_settings_protocol(&settings, i)); i++) {
        if (!protocol_is_table(protocol))
            continue;
        struct protocol_set set = {0};
        struct error err;
        char *text = printed(protocol);
        if (!protocol_set_parse(&set, protocol->name, text, strlen(text), &err))
            fail_msg("%s", err.text);
        char *again = printed(&set.protocols[0]);
        assert_string_equal(again, text);
        assert_reads_alike(protocol, &set.protocols[0]);
        protocol_set_free(&set);
        free(again);
        free(text);
        tables++;
    }
    assert_true(tables > 40);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_printed_table_reads_as_the_built_in_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
