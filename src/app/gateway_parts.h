/* What the gateway's files share. Unless marked, a member belongs to the loop. */
#ifndef APP_GATEWAY_PARTS_H
#define APP_GATEWAY_PARTS_H

#include "app/gateway.h"
#include "app/intake.h"
#include "base/queue.h"
#include "output/output.h"
#include "output/publisher.h"

#include <semaphore.h>

#define GATEWAY_MOST_ERRANDS 64
#define GATEWAY_VERB_BYTES 64

/* Work that another thread leaves for the loop: a call, or a request from the broker. */
struct errand {
    void (*call)(struct gateway *gateway, void *context);
    void *context;
    sem_t *done;
    char verb[GATEWAY_VERB_BYTES];
    char *payload; /* the loop frees it */
};

struct gateway {
    /* Set before any thread starts, or safe from any. */
    struct gateway_options options;
    const struct settings *settings;
    struct log *log;
    bool is_replay;
    struct queue *doorbell; /* holds one ring at most */
    struct queue *errands;
    struct queue *receipts; /* ids of alerts that the broker has */
    atomic_bool must_stop, must_reload;
    struct publisher *publisher;
    struct intake *intake;

    int state_dir_fd;
    struct registry *registry;
    struct settings *reloaded; /* what the registry uses in place of `settings`, if not NULL */
    struct alert_service *alerts;
    struct output **outputs;
    size_t output_count;
    struct web_service *web;
    struct report_service *reports;

    bool has_begun, is_recalling, announces_alerts, has_failed;
    int64_t replay_ms; /* the recordings' clock */
    int64_t started_ms, status_ms, next_station_ms;
    json_t *status_gist; /* of the last status published */
    struct error state_dir_problem, reload_problem, web_problem;
    uint64_t transmissions, requests, reloads;
};

/* Any thread. */
void gateway_wake(void *gateway);

/* --- gateway_flow.c: from arrivals to outputs --- */

/* Starts the registry and the alerts, once the time is known. */
bool gateway_begin(struct gateway *gateway, struct error *err);
void gateway_take(struct gateway *gateway, const struct arrival *arrival);

/* --- gateway_errands.c --- */

/* For struct publisher_options. */
void gateway_on_request(void *gateway, const char *verb, const char *payload);
void gateway_on_alert_delivered(void *gateway, const char *id);
void gateway_run_errands(struct gateway *gateway);

/* --- gateway_status.c --- */

/* Unless forced, only if something of note has changed or the last is old. */
void gateway_publish_status(struct gateway *gateway, bool is_forced);

#endif
