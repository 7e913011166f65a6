/* A header's text taken apart, and its times put on the calendar. */
#ifndef SAME_HEADER_H
#define SAME_HEADER_H

#include "base/error.h"
#include "model/alert.h"

/* Takes ZCZC-ORG-EEE-PSSCCC[-PSSCCC...]+TTTT-JJJHHMM-LLLLLLLL-, also with a short station id, a
 * time of six digits, no final dash, or a line's end after it. */
bool same_header_parse(const char *text, struct alert *alert, struct error *err);

/* The issue time, as Unix time, in the year that puts it nearest to near_ms. False if the header
 * has none, or names day 366 with no leap year near. */
bool same_issue_time(const struct alert *alert, int64_t near_ms, int64_t *issued_ms);

#endif
