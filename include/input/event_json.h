/* One transmission as JSON, as rtl_433 or radio2mqtt prints it. */
#ifndef INPUT_EVENT_JSON_H
#define INPUT_EVENT_JSON_H

#include "input/input.h"
#include "model/alert.h"
#include "model/reading.h"

#define EVENT_MOST_BYTES 65536

enum event_kind {
    EVENT_READING,
    EVENT_ALERT,
    EVENT_OTHER, /* sound JSON that is neither, such as rtl_433's statistics */
    EVENT_BAD,
};

struct heard_event {
    struct reading reading; /* in our units; of an alert, only the times are set */
    char header[ALERT_HEADER_SIZE];
    bool is_station; /* an alert with no header: the sender hears a weather station */
};

/* Fills `err` for EVENT_BAD. */
enum event_kind event_from_json(const char *text, size_t size, struct heard_event *event,
                                struct error *err);

/* Makes a block of a reading or an alert. It points into the event. */
void event_to_block(const struct heard_event *event, struct input_block *block);

#endif
