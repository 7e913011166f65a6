/* How many invented protocols the workbench works out from IQ captures, and how long each takes.
 * Usage: bench_analyze [COUNT [FIRST_SEED [pulses]]]; failures are explained on standard error. */
#include "support/invention.h"

#include <stdlib.h>

#define SECONDS_MOST 10

int main(int argc, char **argv)
{
    unsigned long count = argc > 1 ? strtoul(argv[1], NULL, 10) : 30;
    unsigned long first_seed = argc > 2 ? strtoul(argv[2], NULL, 10) : 1000;
    unsigned long solved = 0, checked = 0, misread = 0;
    double total_s = 0, longest_s = 0;
    for (unsigned long i = 0; i < count; i++) {
        struct invention_result result = invention_try(first_seed + i, argc <= 3, stderr);
        solved += result.right == INVENTION_UNSEEN;
        checked += result.found_check;
        misread += result.wrong > 0;
        total_s += result.analysis_s;
        longest_s = MAX_OF(longest_s, result.analysis_s);
    }
    printf("%lu of %lu invented protocols read all %d unseen captures; %lu misread one\n", solved,
           count, INVENTION_UNSEEN, misread);
    printf("the check was found in %lu\n", checked);
    printf("from %d captures: %.2f s each, %.2f s at most\n", INVENTION_CAPTURES,
           total_s / (double)count, longest_s);
    return count && solved * 10 >= count * 9 && longest_s < SECONDS_MOST ? EXIT_SUCCESS
                                                                         : EXIT_FAILURE;
}
