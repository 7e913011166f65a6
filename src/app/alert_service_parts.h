/* What the files of the alert service share. */
#ifndef APP_ALERT_SERVICE_PARTS_H
#define APP_ALERT_SERVICE_PARTS_H

#include "app/alert_service.h"
#include "output/alert_deliveries.h"
#include "output/alert_lifetime.h"
#include "output/station_watch.h"

#include <pthread.h>

/* What another thread has left for the next tick. */
struct alert_parcel {
    enum { PARCEL_SIGNAL, PARCEL_CONFIRMED } kind;
    char input[WATCH_NAME_BYTES];
    struct alert_signal signal;   /* its pointers are set from the two members below */
    char text[ALERT_HEADER_SIZE]; /* a header, or the id that is confirmed */
    int16_t *audio;
};

struct alert_service {
    struct alert_service_options options; /* its state_dir is ours */
    struct same_names *names;
    struct sip *sip;

    /* Routine reports have a queue of their own, so that they cannot crowd out a header. */
    struct queue *parcels, *reports;
    atomic_int waiting_voices;
    pthread_mutex_t playing_lock;
    char playing_input[WATCH_NAME_BYTES]; /* whose audio callers hear */
    int playing_misses;

    struct alert_time now;
    struct alert_records records;
    struct alert_deliveries *deliveries;
    struct station_watch watch;
    char problem[WATCH_REASON_BYTES];
    bool is_active_stale, is_delivering;

    struct alert_store *store;
    struct alert_marks marks;
    bool are_marks_unsaved;
    struct error store_error, recording_error;
    int64_t store_retry_steady_ms;
};

/* alert_service_intake.c */

/* Handles what other threads have left. */
void alert_intake_run(struct alert_service *service);
/* Notes the broker's last confirmations, and drops the rest. */
void alert_intake_close(struct alert_service *service);

/* alert_service.c */

/* Adds the record, making room for it, and saves and announces it. */
void alert_service_admit(struct alert_service *service, struct alert_record *record);

#endif
