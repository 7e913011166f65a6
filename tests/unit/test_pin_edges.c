#include "support/unit.h"

#include "input/pin_edges.h"

#define RISE(us, ...)                                 \
    {                                                 \
        (us) * 1000LL, .is_rising = true, __VA_ARGS__ \
    }
#define FALL(us, ...)                                  \
    {                                                  \
        (us) * 1000LL, .is_rising = false, __VA_ARGS__ \
    }

static struct pin_edges expect_levels(const struct pin_edge *edges, size_t edge_count,
                                      const int32_t *expected, size_t count)
{
    int32_t levels_us[64];
    struct level_batch batch = {levels_us, COUNT_OF(levels_us)};
    struct pin_edges pin = {0};
    for (size_t i = 0; i < edge_count; i++)
        pin_edges_add(&pin, &edges[i], &batch);
    assert_int_equal(batch.block.count, count);
    assert_memory_equal(levels_us, expected, count * sizeof *expected);
    return pin;
}

#define EXPECT(edges, ...)                                          \
    expect_levels(edges, COUNT_OF(edges), (int32_t[]){__VA_ARGS__}, \
                  COUNT_OF(((int32_t[]){__VA_ARGS__})))

TEST(edges_become_marks_and_gaps)
{
    struct pin_edge edges[] = {RISE(100), FALL(600), RISE(1600), FALL(2100)};
    assert_int_equal(EXPECT(edges, 500, -1000, 500).lost, 0);
}

TEST(a_glitch_whose_edges_came_alike_is_mended)
{
    struct pin_edge edges[] = {RISE(0), FALL(500), FALL(900), FALL(920), RISE(1500)};
    struct pin_edges pin = EXPECT(edges, 500, -1000);
    assert_int_equal(pin.doubled, 2);
    assert_int_equal(pin.lost, 0);
}

TEST(a_bounce_is_one_edge)
{
    struct pin_edge edges[] = {RISE(0), RISE(10), FALL(500)};
    assert_int_equal(EXPECT(edges, 500).doubled, 1);
}

TEST(a_lost_edge_never_makes_two_short_gaps_a_long_one)
{
    struct pin_edge edges[] = {RISE(0), FALL(500), FALL(2000), RISE(3000)};
    assert_int_equal(EXPECT(edges, 500, 0, -1500, 0, -1000).lost, 1);
}

TEST(a_hole_in_the_sequence_is_a_loss_though_the_directions_fit)
{
    struct pin_edge edges[] = {RISE(0, .sequence = 1), FALL(500, .sequence = 2),
                               RISE(3000, .sequence = 5), FALL(3500, .sequence = 6)};
    assert_int_equal(EXPECT(edges, 500, 0, -2500, 0, 500).lost, 2);
}

TEST(the_sequence_may_wrap)
{
    struct pin_edge edges[] = {RISE(0, .sequence = UINT32_MAX), FALL(500, .sequence = 0),
                               RISE(1500, .sequence = 1)};
    assert_int_equal(EXPECT(edges, 500, -1000).lost, 0);
}

TEST(a_clock_that_steps_back_is_a_loss)
{
    struct pin_edge edges[] = {RISE(9000), FALL(500), RISE(1500)};
    assert_int_equal(EXPECT(edges, 0, -1000).lost, 1);
}

TEST(silence_that_was_told_is_not_told_again)
{
    int32_t levels_us[8];
    struct level_batch batch = {levels_us, COUNT_OF(levels_us)};
    struct pin_edges pin = {0};
    pin_edges_add(&pin, &(struct pin_edge)FALL(0), &batch);
    pin_edges_add_silence(&pin, 80000, &batch);
    pin_edges_add(&pin, &(struct pin_edge)RISE(100000), &batch);
    assert_int_equal(batch.block.count, 2);
    assert_int_equal(levels_us[0] + levels_us[1], -100000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_become_marks_and_gaps),
        cmocka_unit_test(a_glitch_whose_edges_came_alike_is_mended),
        cmocka_unit_test(a_bounce_is_one_edge),
        cmocka_unit_test(a_lost_edge_never_makes_two_short_gaps_a_long_one),
        cmocka_unit_test(a_hole_in_the_sequence_is_a_loss_though_the_directions_fit),
        cmocka_unit_test(the_sequence_may_wrap),
        cmocka_unit_test(a_clock_that_steps_back_is_a_loss),
        cmocka_unit_test(silence_that_was_told_is_not_told_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
