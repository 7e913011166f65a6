/* Fields under rtl_433's names, whose suffix is their unit, become fields in our units. One that
 * does not fit in the reading is left out, and an unknown one is passed on as it is. */
#ifndef INPUT_FOREIGN_FIELDS_H
#define INPUT_FOREIGN_FIELDS_H

#include "model/reading.h"

/* A tyre's pressure is no weather, and goes to pressure_kPa. */
void foreign_add_number(struct reading *reading, const char *key, double number, bool is_tyre);
void foreign_add_text(struct reading *reading, const char *key, const char *text, bool is_tyre);

#endif
