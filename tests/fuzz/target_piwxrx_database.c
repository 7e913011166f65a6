/* A PiWxRx database, and an alert that is named by it. */
#include "base/saved_text.h"
#include "fuzz.h"
#include "same/describe.h"
#include "same/header.h"
#include "same/names.h"

#include <stdlib.h>

void fuzz_piwxrx_database(struct fuzz_case input)
{
    struct error err = {""};
    char *text = saved_text_decode(input.bytes, input.size, &err);
    struct same_names *names = text ? same_names_new(NULL, text, &err) : NULL;
    REQUIRE(names || err.text[0]);
    struct alert alert;
    REQUIRE(same_header_parse("ZCZC-WXR-TOR-039173-139069+0130-1591829-KCLE/NWS-", &alert, NULL));
    fuzz_require_json(same_describe(&alert, names, FUZZ_NOW_MS));
    same_names_free(names);
    free(text);
}
