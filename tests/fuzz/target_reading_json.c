/* A reading as JSON, from rtl_433 or from a receiver. */
#include "fuzz.h"
#include "input/event_json.h"

void fuzz_reading_json(struct fuzz_case input)
{
    struct heard_event event;
    struct error err = {""};
    enum event_kind kind = event_from_json((const char *)input.bytes, input.size, &event, &err);
    REQUIRE(kind != EVENT_BAD || err.text[0]);
    if (kind == EVENT_READING)
        fuzz_require_reading(NULL, &event.reading);
}
