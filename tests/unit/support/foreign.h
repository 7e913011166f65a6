/* Checks on readings that came from another program. */
#ifndef SUPPORT_FOREIGN_H
#define SUPPORT_FOREIGN_H

#include "model/reading.h"

/* `expected` is the model and every value in order: "Nexus-TH id=7 humidity=48". */
void assert_reading_is(const struct reading *reading, const char *expected);

#endif
