/* A serial port, raw and 8N1. */
#ifndef INPUT_SERIAL_PORT_H
#define INPUT_SERIAL_PORT_H

#include "input/input.h"

/* Returns a descriptor that does not block, or -1. */
int serial_port_open(const char *path, int baud, struct input_error *err);
bool serial_port_set_baud(int descriptor, int baud);

#endif
