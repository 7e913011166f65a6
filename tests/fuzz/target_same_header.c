/* A SAME header, as a receiver passes it on. */
#include "fuzz.h"
#include "same/describe.h"
#include "same/header.h"

#include <ctype.h>
#include <string.h>

void fuzz_same_header(struct fuzz_case input)
{
    struct alert alert, again;
    struct error err = {""};
    if (!same_header_parse(input.text, &alert, &err)) {
        REQUIRE(err.text[0]);
        return;
    }
    for (const char *c = alert.header; *c; c++)
        REQUIRE(isprint((unsigned char)*c));
    REQUIRE(alert.id[0] && !strpbrk(alert.id, "/. "));
    REQUIRE(same_header_parse(alert.header, &again, &err) && strcmp(alert.id, again.id) == 0);
    fuzz_require_json(same_describe(&alert, NULL, FUZZ_NOW_MS));
    fuzz_require_json(same_describe(&alert, NULL, 0));
}
