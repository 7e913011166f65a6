/* The client's side of rtl_tcp. */
#ifndef INPUT_RTL_TCP_H
#define INPUT_RTL_TCP_H

#include "input/input.h"

/* Talks to a server that is connected already, and takes over the socket. */
struct input *rtl_tcp_adopt(const struct input_settings *settings, int socket,
                            struct input_error *err);

#endif
