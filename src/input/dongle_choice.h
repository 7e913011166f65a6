/* Finds and opens the dongle that an input's settings mean. */
#ifndef INPUT_DONGLE_CHOICE_H
#define INPUT_DONGLE_CHOICE_H

#include "input/input.h"

#include <rtl-sdr.h>

/* librtlsdr demands 256 bytes for each. */
struct dongle_names {
    char maker[256], product[256], serial[256];
};

rtlsdr_dev_t *dongle_open_chosen(const struct input_settings *settings, struct dongle_names *names,
                                 struct input_error *err);

#endif
