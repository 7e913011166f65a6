/* The workbench's spreadsheet of known values. */
#include "analyze/known_values.h"
#include "fuzz.h"

#include <math.h>

void fuzz_values_csv(struct fuzz_case input)
{
    struct known_values values;
    struct error err = {""};
    if (!known_values_parse("values.csv", input.bytes, input.size, &values, &err)) {
        REQUIRE(err.text[0]);
        return;
    }
    const struct known_row *row = known_values_find(&values, "captures/g001.cu8");
    for (size_t i = 0; i < values.column_count; i++)
        REQUIRE(!isinf(known_number(row, i)));
    known_values_free(&values);
}
