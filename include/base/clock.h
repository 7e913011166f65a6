/* Clocks, and times as text. Below app/, only code that waits for the outside world reads one. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include "base/common.h"

#define TIME_TEXT_BYTES 40

int64_t clock_wall_ms(void);   /* since 1970; it may jump */
int64_t clock_steady_ms(void); /* never jumps */
void clock_sleep_ms(int64_t duration_ms);

/* ISO 8601 in UTC: 2026-03-01T12:00:00Z, with milliseconds where there are any. */
void time_format(int64_t time_ms, char text[TIME_TEXT_BYTES]);
/* Takes ISO 8601 with a T or a space; without a zone it is local time. */
bool time_parse(const char *text, int64_t *time_ms);

#endif
