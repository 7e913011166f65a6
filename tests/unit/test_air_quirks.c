/* Ways in which real transmitters stray from the even signal that the simulator sends. */
#include "decode/framing.h"
#include "protocols/catalogue.h"
#include "support/hearing.h"
#include "support/unit.h"

#include <string.h>

static void add_copy(struct keying *keying, const char *model, const char *frame)
{
    const struct protocol *protocol;
    assert_non_null(catalogue_find(NULL, model, &protocol));
    struct bits bits = framing_pattern(frame);
    keying_add_frames(keying, protocol, &bits, 1, 1);
}

static void assert_heard(struct keying *keying, const char *beginning)
{
    struct hearing *hearing = hearing_new(NULL, false);
    hearing_load(hearing, keying);
    assert_int_equal(hearing_decode(hearing), 1);
    assert_memory_equal(hearing_text(hearing, 0), beginning, strlen(beginning));
    hearing_free(hearing);
}

/* The transmitter's marks are 290 us too long, and a receiver module may add 130. */
TEST(oregon_v1_is_read_with_its_long_marks_and_uneven_sync)
{
    const char *const frames[] = {"{32}40748136", "{32}02072029", "{32}439222f7"};
    const char *const readings[] = {"Oregon-v1 id=0 ", "Oregon-v1 id=2 ", "Oregon-v1 id=3 "};
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        struct keying keying = {0};
        add_copy(&keying, "Oregon-v1", frames[i]);
        add_copy(&keying, "Oregon-v1", frames[i]);
        for (size_t at = 0; at + 1 < keying.count; at++) {
            if (keying.stretches[at].state == KEY_HIGH && keying.stretches[at].duration_us > 5000) {
                keying.stretches[at].duration_us -= 370;
                keying.stretches[at + 1].duration_us -= 370;
            }
        }
        keying_distort(&keying, 1, 290 + 130, 10, i);
        assert_heard(&keying, readings[i]);
    }
}

TEST(wt450_copies_that_are_numbered_still_agree)
{
    struct keying keying = {0};
    add_copy(&keying, "WT450-TH", "{36}c1bb946f3");
    add_copy(&keying, "WT450-TH", "{36}c1bb946f6");
    add_copy(&keying, "WT450-TH", "{36}c1bb946f9");
    assert_heard(&keying, "WT450-TH id=1 channel=3 ");
}

TEST(hideki_is_read_without_its_first_three_bits)
{
    struct keying whole = {0}, cut = {0};
    add_copy(&whole, "Hideki-TS04", "{72}23ce5e444038f976d2");
    for (size_t i = 3; i + 1 < whole.count; i++)
        keying_add(&cut, i % 2 ? KEY_HIGH : KEY_OFF, whole.stretches[i].duration_us);
    keying_add(&cut, KEY_HIGH, 500);
    keying_add(&cut, KEY_OFF, 50000);
    keying_free(&whole);
    assert_heard(&cut, "Hideki-TS04 id=3 channel=1 ");
}

TEST(efergys_faster_preamble_does_not_set_the_clock)
{
    struct keying keying = {0};
    add_copy(&keying, "Efergy-e2CT", "{64}0cc055604a41030f");
    for (size_t i = 0; i < keying.count; i++) {
        if (i < 35)
            keying.stretches[i].duration_us = 62.3f;
        else if (i % 16 == 0) /* it pauses between bytes */
            keying.stretches[i].duration_us += 18;
    }
    assert_heard(&keying, "Efergy-e2CT id=21952 battery_ok=1 current=4.64");
}

/* A CRC that zeros follow also holds over the length of a Breeze Pro's frame. */
TEST(a_la_crosse_thermometer_is_no_wind_gauge)
{
    struct keying keying = {0};
    add_copy(&keying, "LaCrosse-TH3", "{160}1108510027302589000000000000000000000000");
    assert_heard(&keying, "LaCrosse-TH3 id=1116241 ");
}

TEST(of_fine_offsets_twins_the_commoner_is_read)
{
    struct keying keying = {0};
    add_copy(&keying, "Fineoffset-WH24", "{136}24bf0ae2064e0802004a00010000008f07");
    assert_heard(&keying, "Fineoffset-WH65B id=191 ");
    keying = (struct keying){0};
    add_copy(&keying, "Fineoffset-WH32B", "{56}e6f24c36269616");
    assert_heard(&keying, "Fineoffset-WH25 id=111 ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(oregon_v1_is_read_with_its_long_marks_and_uneven_sync),
        cmocka_unit_test(wt450_copies_that_are_numbered_still_agree),
        cmocka_unit_test(hideki_is_read_without_its_first_three_bits),
        cmocka_unit_test(efergys_faster_preamble_does_not_set_the_clock),
        cmocka_unit_test(a_la_crosse_thermometer_is_no_wind_gauge),
        cmocka_unit_test(of_fine_offsets_twins_the_commoner_is_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
