/* Holds every built-in description to its examples and to the rules of a description. */
#include "decode/example.h"
#include "decode/field.h"
#include "decode/message.h"
#include "protocols/catalogue.h"
#include "support/unit.h"

#include <string.h>

TEST(every_example_reads_as_it_says)
{
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol;
    unsigned failures = 0;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++) {
        for (size_t i = 0; i < protocol->example_count; i++) {
            struct error err;
            if (!example_holds(protocol, &protocol->examples[i], &err)) {
                print_error("%s: %s\n", protocol->name, err.text);
                failures++;
            }
        }
    }
    assert_int_equal(failures, 0);
}

static bool has_example(const struct protocol *protocol, const struct message *message)
{
    for (size_t i = 0; i < protocol->example_count; i++) {
        struct bits frame;
        struct reading reading;
        if (bits_parse(protocol->examples[i].frame, &frame) &&
            message_read(message, &frame, &reading) == VERDICT_ACCEPTED)
            return true;
    }
    return false;
}

static const char *flaw_of(const struct protocol *protocol, const struct message *message)
{
    if (!has_example(protocol, message))
        return "has no example";
    if (message->twin_of && !catalogue_find(NULL, message->twin_of, NULL))
        return "is the twin of no model";
    for (size_t i = 0; i < message_field_count(message); i++) {
        const struct field *field = message_field(message, i);
        if (field->first + field->width > message->bits)
            return "has a field beyond its end";
        if (field_width(field) > 32 && field->format < FORMAT_HEX)
            return "has a number wider than 32 bits";
    }
    return NULL;
}

TEST(every_message_is_sound_and_has_an_example)
{
    struct decoder_settings settings = catalogue_settings();
    const struct protocol *protocol;
    unsigned failures = 0;
    for (size_t p = 0; (protocol = decoder_settings_protocol(&settings, p)); p++) {
        for (size_t i = 0; i < protocol->message_count; i++) {
            const char *flaw = flaw_of(protocol, &protocol->messages[i]);
            if (flaw)
                print_error("%s: message %zu, %s, %s\n", protocol->name, i,
                            protocol->messages[i].model, flaw);
            failures += flaw != NULL;
        }
    }
    assert_int_equal(failures, 0);
}

TEST(an_example_that_is_wrong_is_caught)
{
    const struct protocol *protocol;
    assert_non_null(catalogue_find(NULL, "digitech-xc0324", &protocol));
    const char *const claims[] = {"Digitech-XC0324 temperature_C=16.4", "Digitech-XC0324 !id",
                                  "Digitech-XC0324 humidity=1", "Omni-Multisensor"};
    for (size_t i = 0; i < COUNT_OF(claims); i++)
        assert_false(
            example_holds(protocol, &(struct example){"{48}5f64cc408037", claims[i]}, NULL));
}

TEST(the_catalogue_knows_a_models_fields)
{
    const struct field *fields[READING_VALUES];
    assert_int_equal(catalogue_fields(NULL, "Omni-Multisensor", fields, COUNT_OF(fields)), 9);
    assert_float_equal(catalogue_wrap(NULL, "Omni-Multisensor", "pressure_hPa"), 6553.6, 1e-3);
    assert_null(catalogue_find(NULL, "Omni-Multisenser", NULL));
    assert_string_equal(catalogue_nearest(NULL, "Omni-Multisenser"), "Omni-Multisensor");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_example_reads_as_it_says),
        cmocka_unit_test(every_message_is_sound_and_has_an_example),
        cmocka_unit_test(an_example_that_is_wrong_is_caught),
        cmocka_unit_test(the_catalogue_knows_a_models_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
