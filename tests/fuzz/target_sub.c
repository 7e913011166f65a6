/* A Flipper Zero's pulse files. */
#include "fuzz.h"

void fuzz_sub(struct fuzz_case input)
{
    fuzz_listen_to_file("case.sub", input);
}
