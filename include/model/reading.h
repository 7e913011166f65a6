/* One transmission of a sensor. Plain data: it may be copied and queued. */
#ifndef MODEL_READING_H
#define MODEL_READING_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define READING_NAME_BYTES 48
#define VALUE_KEY_BYTES 32
#define VALUE_TEXT_BYTES 40
#define READING_VALUES 28

/* The units that sensors send in, where they are not ours. */
enum source_unit { UNIT_OURS, UNIT_FAHRENHEIT, UNIT_KM_H, UNIT_MI_H, UNIT_INCH };

struct value {
    char key[VALUE_KEY_BYTES];
    bool is_text;
    bool is_sequence; /* differs between the copies of one transmission */
    double number;
    char text[VALUE_TEXT_BYTES];
};

struct reading {
    char model[READING_NAME_BYTES];
    char input[READING_NAME_BYTES]; /* the input or receiver that heard it; may be empty */
    int64_t offset_us;              /* when it began, from the start of its stream */
    int64_t time_ms;                /* the same since 1970; 0 if unknown */
    unsigned repeats;
    float snr_db;        /* NAN if unknown */
    double frequency_hz; /* 0 if unknown */
    size_t value_count;
    struct value values[READING_VALUES]; /* "id" and "channel" among them; keep this last */
};

void reading_init(struct reading *reading, const char *model);

/* NULL if the reading has no such value. */
const struct value *reading_find(const struct reading *reading, const char *key);
/* NAN if it has no such number. */
double reading_number(const struct reading *reading, const char *key);

/* These add or replace. They return NULL if the reading is full or the key too long; a text is cut
 * to fit. */
struct value *reading_set_number(struct reading *reading, const char *key, double number);
struct value *reading_set_text(struct reading *reading, const char *key, const char *text);
void reading_remove(struct reading *reading, const char *key);

/* A value as text, as ids and channels are compared. NULL gives "". */
void value_format(const struct value *value, char text[VALUE_TEXT_BYTES]);
bool value_equal(const struct value *a, const struct value *b);

/* To our unit and back, unrounded. */
double unit_to_ours(enum source_unit unit, double value);
double unit_from_ours(enum source_unit unit, double value);

/* The model, the values, `repeats` and `snr_db`; the caller adds the time in its own form. */
json_t *reading_to_json(const struct reading *reading);

#endif
