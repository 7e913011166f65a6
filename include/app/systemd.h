/* Tells systemd how the service is doing. Outside a unit of Type=notify, it does nothing. */
#ifndef APP_SYSTEMD_H
#define APP_SYSTEMD_H

#include <stdint.h>

/* Such as "READY=1". */
void systemd_notify(const char *message);

/* How often to send "WATCHDOG=1", or 0 if no watchdog waits for it. */
int64_t systemd_watchdog_period_ms(void);

#endif
