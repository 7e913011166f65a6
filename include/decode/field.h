/* One field of a frame, forwards and backwards. */
#ifndef DECODE_FIELD_H
#define DECODE_FIELD_H

#include "decode/protocol.h"

/* An unused condition holds. */
bool condition_holds(const struct condition *condition, const struct bits *frame);
/* Changes the frame, if need be, so that the condition holds or fails. */
void condition_force(const struct condition *condition, bool holds, struct bits *frame);

/* Of all its spans. Only hexadecimal text may be wider than 32 bits. */
unsigned field_width(const struct field *field);
/* The joined bits, after `lsb_first` and `inverted`. */
uint32_t field_raw(const struct field *field, const struct bits *frame);
void field_put_raw(const struct field *field, uint32_t raw, struct bits *frame);
/* A raw value as a number, by its format. False for a digit that BCD does not have. */
bool field_count(const struct field *field, uint32_t raw, double *count);
/* The step between its values, and where it returns to 0 as a counter, in the key's unit. */
double field_step(const struct field *field);
double field_wrap(const struct field *field);

/* Adds the field's value to the reading, unless it is missing. */
enum verdict field_read(const struct field *field, const struct bits *frame,
                        struct reading *reading);
/* Writes the nearest value that the field can hold. False if it is beyond the field. */
bool field_write(const struct field *field, const struct value *value, struct bits *frame);

#endif
