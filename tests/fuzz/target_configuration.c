/* The configuration. */
#include "config/settings.h"
#include "fuzz.h"

void fuzz_configuration(struct fuzz_case input)
{
    struct error err = {""};
    struct settings *settings = settings_parse("house.yaml", input.bytes, input.size, &err);
    REQUIRE(settings || err.text[0]);
    settings_free(settings);
}
