/* rtl_433's pulse files. */
#include "fuzz.h"

void fuzz_ook(struct fuzz_case input)
{
    fuzz_listen_to_file("case.ook", input);
}
