#include "decode/radio_clock.h"

#include "decode/field.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum verdict radio_clock_read(const struct clock_layout *layout, const struct bits *frame,
                              struct reading *reading)
{
    /* A leap second is the 60th. */
    static const double least[CLOCK_PARTS] = {0, 1, 1},
                        most[CLOCK_PARTS] = {99, 12, 31, 23, 59, 60};
    double parts[CLOCK_PARTS];
    for (size_t i = 0; i < CLOCK_PARTS; i++)
        if (!field_count(&layout->parts[i], field_raw(&layout->parts[i], frame), &parts[i]) ||
            parts[i] < least[i] || parts[i] > most[i])
            return REJECT_RANGE;
    char text[VALUE_TEXT_BYTES];
    snprintf(text, sizeof text, "20%02.0f-%02.0f-%02.0fT%02.0f:%02.0f:%02.0f%s", parts[0], parts[1],
             parts[2], parts[3], parts[4], parts[5], layout->zone);
    reading_set_text(reading, "radio_clock", text);
    return VERDICT_ACCEPTED;
}

void radio_clock_write(const struct clock_layout *layout, const struct reading *reading,
                       struct bits *frame)
{
    const struct value *time = reading_find(reading, "radio_clock");
    if (!time || !time->is_text || strlen(time->text) < strlen("2000-01-01T00:00:00"))
        return;
    for (size_t i = 0; i < CLOCK_PARTS; i++) {
        const struct value part = {.number = (double)strtoul(time->text + 2 + 3 * i, NULL, 10)};
        field_write(&layout->parts[i], &part, frame);
    }
}
