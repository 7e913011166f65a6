/* What the user says of sensors and stations, and the setting of every rule. */
#ifndef SENSORS_SETTINGS_H
#define SENSORS_SETTINGS_H

#include "base/common.h"

#define SENSOR_KEY_BYTES 96
#define SENSOR_NAME_BYTES 128
#define SENSORS_MOST 10000
#define STATIONS_MOST 1000
#define STATION_MOST_SENSORS 16
#define IGNORES_MOST 1000

/* value * factor + offset. A counter's factor applies to each rise. */
struct calibration {
    const char *field;
    double offset, factor;
};

/* Replaces what the table of quantities or the protocol says of one field. NAN leaves it. */
struct field_setting {
    const char *field;
    double min, max;
    double max_step; /* 0 never holds a value */
    double same_within;
    double wraps_at;
};

enum choice { CHOICE_DEFAULT, CHOICE_YES, CHOICE_NO };

/* A listed sensor. Text that is NULL and a duration of 0 are unset. */
struct sensor_settings {
    const char *key, *model, *channel, *id;
    const char *name, *area;
    int64_t offline_after_ms; /* -1 for never */
    int64_t clear_after_ms;   /* -1 for never */
    enum choice follows_battery_swaps;
    double altitude_m; /* NAN takes the general one */
    const struct calibration *calibrations;
    size_t calibration_count;
    const struct field_setting *fields;
    size_t field_count;
};

struct station_settings {
    const char *key, *name, *area;
    const char *const *sensors; /* keys */
    size_t sensor_count;
};

/* Shell wildcards, in any letter case. NULL matches anything. */
struct ignore_rule {
    const char *model, *channel, *id;
};

struct sensor_rules {
    int admit_transmissions;
    int64_t admit_span_ms;
    int max_candidates;
    int max_sensors;
    int64_t candidate_life_ms; /* of silence, before a candidate is dropped */
    int64_t permit_join_ms;
    bool follows_battery_swaps;
    int swap_missed_periods;
    int64_t swap_within_ms; /* how long a silent sensor can be succeeded, and a swap be undone */
    int confirm_transmissions;
    int offline_missed_periods;
    int64_t repeat_window_ms;
    int64_t rain_rate_window_ms;
    int64_t save_every_ms;
    int history_days;
    const struct field_setting *fields; /* for all sensors */
    size_t field_count;
};

struct registry_settings {
    int64_t interval_ms;
    bool adopts_by_hand;
    double altitude_m; /* NAN if unknown */
    struct sensor_rules rules;
    const struct sensor_settings *sensors;
    size_t sensor_count;
    const struct station_settings *stations;
    size_t station_count;
    const struct ignore_rule *ignores;
    size_t ignore_count;
};

struct registry_settings registry_settings_default(void);

#endif
