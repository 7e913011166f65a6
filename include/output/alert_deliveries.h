/* Hands each alert to the forwarders that want it, again and again until it has arrived or has
 * expired. One thread uses it. */
#ifndef OUTPUT_ALERT_DELIVERIES_H
#define OUTPUT_ALERT_DELIVERIES_H

#include "base/log.h"
#include "output/alert_record.h"

struct alert_deliveries;
struct sip;

/* The arguments outlast it; `sip` may be NULL if no forwarder needs it. */
struct alert_deliveries *alert_deliveries_new(const struct alert_settings *settings,
                                              struct sip *sip, struct log *log, struct error *err);
void alert_deliveries_free(struct alert_deliveries *deliveries); /* accepts NULL */

/* Gives the record a pending delivery for each forwarder whose filter passes it. */
void alert_deliveries_address(const struct alert_deliveries *deliveries,
                              struct alert_record *record, bool is_canadian, bool skips_filters);

/* Notes results in the records, and starts what is due. True while any attempt is under way. */
bool alert_deliveries_tick(struct alert_deliveries *deliveries, struct alert_records *records,
                           int64_t steady_ms);

/* A new list of {name, type, pending, error}. */
json_t *alert_deliveries_status(const struct alert_deliveries *deliveries,
                                const struct alert_records *records);

#endif
