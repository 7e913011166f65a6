/* The backends. Only input.c chooses among them. */
#ifndef INPUT_BACKENDS_H
#define INPUT_BACKENDS_H

#include "input/input.h"

extern const struct input_backend rtlsdr_backend;
extern const struct input_backend rtl_tcp_backend;
extern const struct input_backend gpio_backend;
extern const struct input_backend serial_backend;
extern const struct input_backend mqtt_backend;
extern const struct input_backend file_backend;
extern const struct input_backend simulator_backend;
extern const struct input_backend audio_alsa_backend;
extern const struct input_backend audio_command_backend;

#endif
