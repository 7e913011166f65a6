/* How long an alert is in force, whatever the wall clock does.
 *
 * A header gives its issue time and duration. If the clock agrees that it is in force, it ends when
 * the header says. If not, the clock may be the one that is wrong, so the alert is in force for its
 * whole duration from when it was heard, and says so. Either way the steady clock counts it down.
 */
#ifndef OUTPUT_ALERT_LIFETIME_H
#define OUTPUT_ALERT_LIFETIME_H

#include "output/alert_record.h"
#include "same/names.h"

/* A new record in force, described in `json`; NULL for want of memory. */
struct alert_record *alert_lifetime_begin(const struct alert *alert, const struct same_names *names,
                                          struct alert_time now);

/* For a record from the store. Without `is_same_boot`, its steady time means nothing. */
void alert_lifetime_resume(struct alert_record *record, bool is_same_boot, struct alert_time now);

/* Ends it when due, and follows a wall clock that has been set. True if anything changed. */
bool alert_lifetime_tick(struct alert_record *record, const struct same_names *names,
                         struct alert_time now);

/* Whether an alert with this record's id is that alert again, and not next year's. */
bool alert_lifetime_is_repeat(const struct alert_record *record, const struct same_names *names,
                              struct alert_time now);

#endif
