/* Lines from a board on a serial port. A line that ends in "*" gets our firmware's checksum. */
#include "base/checksum.h"
#include "base/text.h"
#include "fuzz.h"
#include "input/dialect.h"

#include <string.h>

void fuzz_dialects(struct fuzz_case input)
{
    int32_t levels_us[DIALECT_MOST_LEVELS];
    struct level_batch batch = {levels_us, COUNT_OF(levels_us)};
    struct dialect_output output = {&batch};
    while (input.size) {
        char line[DIALECT_MOST_LINE_BYTES];
        text_copy(line, sizeof line, fuzz_take_line(&input));
        size_t length = strlen(line);
        if (length >= 2 && line[length - 1] == '*')
            text_append(line, sizeof line, "%04X",
                        checksum_crc((const uint8_t *)line + 1, 8 * (length - 2), 16, 0x1021, 0));
        output.has_reading = false;
        bool is_sound = dialect_parse(DIALECT_AUTO, line, &output) != DIALECT_AUTO;
        struct input_block block;
        bool has_levels = level_batch_take(&batch, &block);
        REQUIRE(is_sound || !(has_levels || output.has_reading));
        if (output.has_reading)
            fuzz_require_reading(NULL, &output.reading);
    }
}
