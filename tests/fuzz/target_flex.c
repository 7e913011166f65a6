/* rtl_433's flex lines. */
#include "config/flex.h"
#include "fuzz.h"

void fuzz_flex(struct fuzz_case input)
{
    struct flex_conversion conversion;
    struct error err = {""};
    REQUIRE(flex_convert(input.text, &conversion, &err) || err.text[0]);
}
