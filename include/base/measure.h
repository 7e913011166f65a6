/* Numbers and measures as people write them. Each takes a decimal point or comma and spaces around
 * the unit, and returns false, leaving the result alone, unless the whole text is understood. */
#ifndef BASE_MEASURE_H
#define BASE_MEASURE_H

#include "base/common.h"

bool measure_number(const char *text, double *number);
/* Decimal, leading zeros included, or hexadecimal after 0x. */
bool measure_integer(const char *text, int64_t *number);
/* 500ms, 60s, 5 min, 1h30m, 10d, 2w; a bare number is seconds. */
bool measure_duration_ms(const char *text, double *duration_ms);
/* 433.92M, 433.92 MHz, 250k, 1.024 MS/s; a bare number is hertz. */
bool measure_frequency_hz(const char *text, double *frequency_hz);
/* 500k, 100 MB, 1 GiB, all as powers of 1024; a bare number is bytes. */
bool measure_size_bytes(const char *text, double *size_bytes);

#endif
