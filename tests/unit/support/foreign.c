#include "support/foreign.h"

#include "base/text.h"
#include "support/unit.h"

void assert_reading_is(const struct reading *reading, const char *expected)
{
    char text[2048], value[VALUE_TEXT_BYTES];
    text_copy(text, sizeof text, reading->model);
    for (size_t i = 0; i < reading->value_count; i++) {
        value_format(&reading->values[i], value);
        text_append(text, sizeof text, " %s=%s", reading->values[i].key, value);
    }
    assert_string_equal(text, expected);
}
