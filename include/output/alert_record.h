/* An alert that has been taken in, and what has become of it. */
#ifndef OUTPUT_ALERT_RECORD_H
#define OUTPUT_ALERT_RECORD_H

#include "base/error.h"
#include "output/alert_settings.h"

#include <jansson.h>

#define ALERTS_MOST 300 /* in force and past together */

enum delivery_state { DELIVERY_PENDING, DELIVERY_DELIVERED, DELIVERY_EXPIRED };

struct delivery {
    char name[FORWARDER_NAME_BYTES]; /* the forwarder's */
    enum delivery_state state;
    int attempts;
    char error[200]; /* of the latest attempt */

    bool is_new; /* not from the store */
    bool is_under_way;
    int64_t due_steady_ms;
};

struct alert_record {
    struct alert alert;
    json_t *json;      /* the alert as it is published */
    bool is_wanted;    /* for MQTT; otherwise only a forwarder's own filter passed it */
    bool is_confirmed; /* the broker has its event */
    bool is_in_force;
    bool is_clock_trusted;
    /* It lasts until until_steady_ms. The other two are on the wall clock, for after a reboot. */
    int64_t received_ms, expires_ms, until_steady_ms;
    struct delivery deliveries[FORWARDERS_MOST];
    size_t delivery_count;

    bool is_unsaved;
    bool is_announced; /* in this run */
};

/* Oldest first. */
struct alert_records {
    struct alert_record *items[ALERTS_MOST];
    size_t count;
};

/* A new object: the alert with its `deliveries`. */
json_t *alert_record_json(const struct alert_record *record);
/* Fills the alert, its JSON and the deliveries from such an object, which it takes over. */
bool alert_record_from_json(struct alert_record *record, json_t *json);

void alert_record_free(struct alert_record *record);

struct alert_record *alert_records_find(const struct alert_records *records, const char *id);
void alert_records_remove(struct alert_records *records, const struct alert_record *record);
void alert_records_clear(struct alert_records *records);

#endif
