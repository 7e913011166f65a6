/* Runs all inputs, and brings what they hear to one thread, each through a bounded queue of its
 * own. In a replay it drops nothing, and merges the recordings in the order of their times. */
#ifndef APP_INTAKE_H
#define APP_INTAKE_H

#include "app/alert_service.h"
#include "app/input_runner.h"
#include "config/settings.h"

enum arrival_kind { ARRIVAL_READING, ARRIVAL_SIGNAL, ARRIVAL_END };

struct arrival {
    enum arrival_kind kind;
    const struct input_settings *input;
    int64_t time_ms;
    bool has_failed;             /* END */
    struct alert_signal *signal; /* SIGNAL: the taker frees it */
    struct reading reading;      /* READING */
};

struct intake_options {
    const struct settings *settings;
    struct log *log;
    /* Takes live signals straight from the inputs' threads. If NULL they come as arrivals. */
    struct alert_service *alerts;
    void (*wake)(void *context); /* any thread: there is something to take, or to tick for */
    void *context;
};

struct intake;

struct intake *intake_start(const struct intake_options *options, struct error *err);
/* Returns at once. What the inputs still hold goes on arriving until intake_is_over(). */
void intake_stop(struct intake *intake);
void intake_free(struct intake *intake); /* accepts NULL */

/* Never waits. */
bool intake_next(struct intake *intake, struct arrival *arrival);
/* Whether every input has ended or stopped, and all was taken. */
bool intake_is_over(struct intake *intake);

/* Any thread. The index is that of the settings' inputs. */
struct input_runner *intake_runner(const struct intake *intake, size_t index);
uint64_t intake_dropped(const struct intake *intake);

#endif
