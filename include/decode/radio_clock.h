/* The time that a sensor with a radio clock passes on, as a reading's `radio_clock`. */
#ifndef DECODE_RADIO_CLOCK_H
#define DECODE_RADIO_CLOCK_H

#include "decode/protocol.h"

/* Year within the century, month, day, hour, minute and second. */
#define CLOCK_PARTS 6

struct clock_layout {
    struct field parts[CLOCK_PARTS]; /* only their bits and formats are used */
    const char *zone;                /* "Z" for UTC, or "" for the local time of the signal */
};

/* For a message's `finish` and `compose`. The text is ISO 8601. */
enum verdict radio_clock_read(const struct clock_layout *layout, const struct bits *frame,
                              struct reading *reading);
void radio_clock_write(const struct clock_layout *layout, const struct reading *reading,
                       struct bits *frame);

/* Defines those two functions for a layout, and CLOCK_HOOKS puts them in a message. */
#define DEFINE_CLOCK_HOOKS(layout)                                                    \
    static enum verdict read_clock(const struct bits *frame, struct reading *reading) \
    {                                                                                 \
        return radio_clock_read(&(layout), frame, reading);                           \
    }                                                                                 \
    static void write_clock(const struct reading *reading, struct bits *frame)        \
    {                                                                                 \
        radio_clock_write(&(layout), reading, frame);                                 \
    }
#define CLOCK_HOOKS .finish = read_clock, .compose = write_clock

#endif
