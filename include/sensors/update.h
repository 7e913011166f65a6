/* What the registry of sensors tells the outputs. */
#ifndef SENSORS_UPDATE_H
#define SENSORS_UPDATE_H

#include "model/quantity.h"

#include <jansson.h>

/* One key of a device's state, and so one entity. */
struct device_field {
    const char *key;                 /* letters, digits and underscores only */
    const char *label;               /* the entity's name */
    const struct quantity *quantity; /* never NULL; its own key and label may differ */
};

struct device {
    bool is_station;
    const char *key;                         /* letters, digits, "_" and "-" only */
    const char *name;                        /* never empty */
    const char *area, *model, *channel, *id; /* "" where there is none */
    /* The rest is filled only in an announcement. Every state has each field, null if unknown. */
    const struct device_field *fields;
    size_t field_count;
    const char *event_type; /* "press", "ring" for a doorbell, or NULL if it sends no events */
};

enum update_kind {
    UPDATE_ANNOUNCE,     /* a new device, or new fields or a new name; it precedes their state */
    UPDATE_WITHDRAW,     /* clear its discovery, state and availability */
    UPDATE_AVAILABILITY, /* `is_online`; stations have it too */
    UPDATE_STATE,        /* `payload` */
    UPDATE_EVENT,        /* `payload`, with `event_type` */
    UPDATE_READING,      /* `payload`: a state of the latest trusted values, at each transmission */
};

/* Nothing in it outlasts the call, though a payload may be kept with json_incref(). */
struct update {
    enum update_kind kind;
    struct device device;
    int64_t time_ms; /* since 1970; for an interval, its end, even if a stop cuts it short */
    json_t *payload;
    bool is_online;
    bool ends_interval; /* one state or reading of each interval in which it was heard */
    bool is_repeated;   /* a state from before, sent again after a start or on request */
};

#endif
