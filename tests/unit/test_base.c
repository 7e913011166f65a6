#include "base/bits.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/queue.h"
#include "base/text.h"
#include "support/unit.h"

TEST(bits_are_read_across_bytes_and_past_the_end)
{
    struct bits bits;
    assert_true(bits_parse("{36}5c80d5f3f", &bits));
    assert_int_equal(bits_get(&bits, 12, 12), 0x0d5);
    assert_int_equal(bits_get(&bits, 3, 32), 0xe406af9f);
    assert_int_equal(bits_get(&bits, 32, 8), 0xf0);
    bits_put(&bits, 38, 2, 3);
    char text[BITS_TEXT_BYTES];
    bits_format(&bits, text);
    assert_string_equal(text, "{40}5c80d5f3f3");
    assert_false(bits_parse("{13}5c8", &bits));
    assert_false(bits_parse("012", &bits));
}

TEST(times_take_any_zone_and_refuse_days_that_do_not_exist)
{
    int64_t time_ms = 0;
    char text[TIME_TEXT_BYTES];
    assert_true(time_parse("2026-03-01 00:30:00.25+0100", &time_ms));
    time_format(time_ms, text);
    assert_string_equal(text, "2026-02-28T23:30:00.250Z");
    assert_false(time_parse("2026-02-30T00:00:00Z", &time_ms));
    assert_false(time_parse("2026-02-03T00:00:00Z later", &time_ms));
}

TEST(a_full_queue_counts_the_drop_and_a_closed_one_drains)
{
    struct queue *queue = queue_new(sizeof(int), 2);
    for (int i = 1; i <= 3; i++)
        assert_int_equal(queue_push(queue, &i, 0), i <= 2);
    assert_int_equal(queue_drops(queue), 1);
    queue_close(queue);
    int item = 0;
    for (int i = 1; i <= 2; i++) {
        assert_true(queue_pop(queue, &item, WAIT_FOREVER));
        assert_int_equal(item, i);
    }
    assert_false(queue_pop(queue, &item, WAIT_FOREVER));
    queue_free(queue);
}

TEST(text_is_cut_between_characters)
{
    char text[5];
    assert_false(text_copy(text, sizeof text, "café"));
    assert_string_equal(text, "caf");
    assert_false(text_append(text, sizeof text, "%s", "é"));
    assert_string_equal(text, "caf");
}

TEST(a_misspelling_finds_its_word)
{
    const char *const keys[] = {"frequency", "gain", "serial"};
    assert_string_equal(text_nearest("Freqency", keys, 3), "frequency");
    assert_null(text_nearest("antenna", keys, 3));
}

TEST(bytes_that_are_not_utf8_still_make_a_string)
{
    json_t *string = json_of_text("a\xffz");
    assert_string_equal(json_string_value(string), "a?z");
    json_decref(string);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bits_are_read_across_bytes_and_past_the_end),
        cmocka_unit_test(times_take_any_zone_and_refuse_days_that_do_not_exist),
        cmocka_unit_test(a_full_queue_counts_the_drop_and_a_closed_one_drains),
        cmocka_unit_test(text_is_cut_between_characters),
        cmocka_unit_test(a_misspelling_finds_its_word),
        cmocka_unit_test(bytes_that_are_not_utf8_still_make_a_string),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
