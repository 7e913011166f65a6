/* All the fields of a state in one list, from which come both its JSON and its announcement, so
 * that the two cannot disagree. */
#ifndef SENSORS_SHEET_H
#define SENSORS_SHEET_H

#include "sensor.h"
#include "sensors/update.h"

#define SHEET_MOST_FIELDS 128

enum view { VIEW_SHOWN /* as last settled */, VIEW_LATEST };

/* Points into the sensors that it was made from. */
struct sheet {
    size_t count;
    struct device_field fields[SHEET_MOST_FIELDS];
    struct cell {
        double number; /* NAN if unknown */
        const char *text;
    } cells[SHEET_MOST_FIELDS];
    size_t pool_used;
    char pool[16384];
};

void sheet_clear(struct sheet *sheet);
/* What does not fit is left out. */
void sheet_add(struct sheet *sheet, struct device_field field, struct cell cell);
/* For a key of the table of quantities. */
void sheet_add_number(struct sheet *sheet, const char *key, double number);
void sheet_add_last_seen(struct sheet *sheet, int64_t wall_ms);
/* Adds "feels like" if it has a temperature, and wind or, with `needs_wind` false, humidity. */
void sheet_add_feels_like(struct sheet *sheet, bool needs_wind);
/* Text that lasts as long as the sheet, or NULL if there is no room. */
const char *sheet_print(struct sheet *sheet, const char *format, ...) PRINTF_LIKE(2, 3);

/* NULL if there is no such field. */
struct cell *sheet_find(struct sheet *sheet, const char *key);

void sheet_of_sensor(struct sheet *sheet, const struct sensor *sensor, enum view view,
                     const struct context *context);

json_t *sheet_state(const struct sheet *sheet);
/* [{key, label, unit, decimals, kind, device_class, diagnostic}] */
json_t *sheet_fields(const struct sheet *sheet);

#endif
