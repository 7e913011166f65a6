/* The outputs that write a sensor's or a station's values to a file. */
#ifndef OUTPUT_FILE_SETTINGS_H
#define OUTPUT_FILE_SETTINGS_H

#include "base/common.h"

#define OUTPUTS_MOST 64

enum output_type { OUTPUT_FILE, OUTPUT_CSV };
enum csv_format { CSV_COLUMNS, CSV_ARDUINO_WEATHER_OS };

struct output_settings {
    enum output_type type;
    const char *path;
    const char *key;
    bool is_station;
    const char *const *columns; /* fields of the state; none takes the type's usual ones */
    size_t column_count;
    enum csv_format format;
    const char *indoor; /* the key of a station's indoor sensor, or NULL */
};

struct output_list {
    const struct output_settings *items;
    size_t count;
};

#endif
