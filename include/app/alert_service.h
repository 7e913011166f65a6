/* All that the gateway does with weather alerts: the board, deliveries, recordings and SIP.
 * One thread makes every call, except those marked "any thread". */
#ifndef APP_ALERT_SERVICE_H
#define APP_ALERT_SERVICE_H

#include "model/alert.h"
#include "output/alert_settings.h"

#include <jansson.h>

struct alert_service;
struct error;
struct log;

/* The values are borrowed for the length of the call. */
struct alert_sink {
    /* For alert/event: once for each new alert, and again after a restart while it is in force and
     * alert_service_confirm() has not been called with its "id". */
    void (*on_event)(void *context, json_t *alert);
    /* For alert/active, on the first tick and on each change. It always has: alerts (most urgent
     * first), warning, headline (at most 255 bytes, or null), problem, problem_reason (or null). */
    void (*on_active)(void *context, json_t *active);
    /* For heard/<input>: what same_describe_signal() gives, with the user's names. May be NULL. */
    void (*on_heard)(void *context, const char *input, json_t *line);
    void *context;
};

struct alert_service_options {
    const struct alert_settings *settings; /* must outlive the service */
    const char *state_dir;                 /* gets alerts.db and recordings/ */
    bool is_replay;
    struct log *log;
    struct alert_sink sink;
};

/* Returns NULL and fills err for unusable settings. A store that cannot be opened or written stops
 * no alert: the status says so in `store_error`. */
struct alert_service *alert_service_new(const struct alert_service_options *options,
                                        struct alert_time now, struct error *err);

/* Names a live input that should always hear a station: its silence is then a problem. */
void alert_service_watch_input(struct alert_service *service, const char *input);

/* Any thread: takes each signal of a same_receiver straight from its sink, and copies what it
 * needs. Returns true if work now waits for a tick, which should then follow soon. */
bool alert_service_offer(struct alert_service *service, const char *input,
                         const struct alert_signal *signal);

/* Handles what was offered, expiry and retries. Cheap: call it at least twice a second. */
void alert_service_tick(struct alert_service *service, struct alert_time now);

/* Any thread: the broker has acknowledged the event with this id. */
void alert_service_confirm(struct alert_service *service, const char *id);

/* Sends an alert marked as a test to MQTT and every forwarder, past all filters.
 * Returns it as a new object. */
json_t *alert_service_send_test(struct alert_service *service, struct alert_time now);

/* Any thread. codec is "pcmu" or "pcma", for the next call; either argument may be NULL.
 * The change lasts until a restart. */
bool alert_service_set_audio(struct alert_service *service, const char *codec,
                             const double *gain_db, struct error *err);

/* A new object: all that alert/active has. */
json_t *alert_service_active_json(const struct alert_service *service);

/* A new object: all that alert/active has, and `past`, newest first. Each alert has what
 * same_describe() gives, and received, input, frequency_hz, test, clock_trusted, recording (a file
 * name or null), recording_path and deliveries: [{name, state (pending, delivered, expired),
 * attempts, error}]. */
json_t *alert_service_alerts_json(struct alert_service *service);

/* A new object: problem, problem_reason, store_error, dropped, last_weekly_test,
 * stations: [{input, on_air, frequency_hz}], forwarders: [{name, type, pending, error}], and
 * sip: null or {registered, error, calls, codec, gain_db}. */
json_t *alert_service_status_json(struct alert_service *service);

/* Ticks, and waits up to timeout_ms for the deliveries under way. The rest stay stored. */
void alert_service_finish(struct alert_service *service, struct alert_time now, int timeout_ms);

/* Accepts NULL. Stop the inputs first. */
void alert_service_free(struct alert_service *service);

/* Any thread: a descriptor for reading the WAV file of the alert with this id, or -1. The id may
 * be anything that a client sent. */
int alert_recording_open(const char *state_dir, const char *id);

/* Any thread or process: a new list of the stored alerts received since since_ms (Unix time),
 * newest first, as in alert_service_alerts_json(). Writes nothing; no store gives an empty list. */
json_t *alert_history_read(const char *state_dir, int64_t since_ms, struct error *err);

#endif
