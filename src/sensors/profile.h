/* How a model behaves: from its protocol, or for a model that we cannot decode, from its fields. */
#ifndef SENSORS_PROFILE_H
#define SENSORS_PROFILE_H

#include "decode/protocol.h"

struct decoder_settings;

struct profile {
    bool is_known; /* to a protocol */
    enum sensor_kind kind;
    int64_t period_ms;       /* 0 if unknown */
    int64_t least_period_ms; /* shorter gaps end in an extra transmission */
    int64_t repeat_gap_ms;   /* 0 if unknown */
    int64_t clears_after_ms; /* 0 if it says "clear" itself */
    bool id_may_change;
    bool is_doorbell;
    bool sends_every_field; /* in each reading, so one that is left out has gone silent */
    const char *event_key;  /* or NULL; it belongs to the protocols */
};

struct profile profile_of(const struct decoder_settings *protocols, const char *model);

const char *sensor_kind_name(enum sensor_kind kind);
enum sensor_kind sensor_kind_parse(const char *name);

#endif
