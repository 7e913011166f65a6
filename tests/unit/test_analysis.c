/* The workbench on invented protocols. bench_analyze does the same from radio samples. */
#include "support/invention.h"
#include "support/unit.h"

#define PROTOCOLS 10

TEST(nine_in_ten_invented_protocols_read_all_their_unseen_captures)
{
    unsigned solved = 0;
    for (uint64_t seed = 1; seed <= PROTOCOLS; seed++)
        solved += invention_try(seed, false, stderr).right == INVENTION_UNSEEN;
    assert_in_range(solved, PROTOCOLS * 9 / 10, PROTOCOLS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nine_in_ten_invented_protocols_read_all_their_unseen_captures)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
