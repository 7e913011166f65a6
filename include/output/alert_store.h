/* Alerts and their deliveries, in alerts.db. One thread uses a store. */
#ifndef OUTPUT_ALERT_STORE_H
#define OUTPUT_ALERT_STORE_H

#include "output/alert_record.h"

#define BOOT_ID_BYTES 40

struct alert_store;

/* What is kept beside the alerts. */
struct alert_marks {
    char boot_id[BOOT_ID_BYTES]; /* whose steady clock the records count on; may be empty */
    int64_t weekly_test_ms;      /* the latest; 0 if none has come */
    int64_t waiting_since_ms;    /* for the next; 0 until there is a station to wait for */
};

/* NULL with `err` if the file is damaged or newer. */
struct alert_store *alert_store_open(const char *state_dir, bool is_read_only, struct error *err);
void alert_store_close(struct alert_store *store); /* accepts NULL */

/* Fills empty records. On a failure they hold what could be read. */
bool alert_store_load(struct alert_store *store, struct alert_records *records,
                      struct alert_marks *marks, struct error *err);

/* Makes the file match, all or nothing, by writing the records that are marked as unsaved. */
bool alert_store_save(struct alert_store *store, struct alert_records *records,
                      const struct alert_marks *marks, struct error *err);

#endif
