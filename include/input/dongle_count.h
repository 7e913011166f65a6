#ifndef INPUT_DONGLE_COUNT_H
#define INPUT_DONGLE_COUNT_H

/* How many RTL-SDR dongles are plugged in, busy and forbidden ones included. It opens none. */
int dongle_count(void);

#endif
