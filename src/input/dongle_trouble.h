/* Why a dongle does not open. librtlsdr's codes do not tell the common causes apart, so the
 * kernel's view of the USB bus is consulted too. */
#ifndef INPUT_DONGLE_TROUBLE_H
#define INPUT_DONGLE_TROUBLE_H

#include "input/input.h"

/* librtlsdr passes on libusb's codes. */
enum { DONGLE_NONE = -1, DONGLE_NO_ACCESS = -3, DONGLE_NO_NODE = -4, DONGLE_BUSY = -6 };

/* Returns false. */
bool dongle_explain(int code, struct input_error *err);

/* Whether the librtlsdr in use can tune a Blog V4. */
bool dongle_library_knows_v4(void);

#endif
