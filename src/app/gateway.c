/* Puts the gateway together, and takes it apart. */
#include "app/report_service.h"
#include "app/state_dir.h"
#include "app/web_service.h"
#include "base/clock.h"
#include "gateway_parts.h"
#include "output/files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MOST_RECEIPTS 512

static bool make_queues(struct gateway *gateway, struct error *err)
{
    gateway->doorbell = queue_new(1, 1);
    gateway->errands = queue_new(sizeof(struct errand), GATEWAY_MOST_ERRANDS);
    gateway->receipts = queue_new(ALERT_ID_SIZE, MOST_RECEIPTS);
    return (gateway->doorbell && gateway->errands && gateway->receipts) ||
           error_set(err, "out of memory");
}

static bool take_state_dir(struct gateway *gateway, struct error *err)
{
    if (gateway->settings->role == ROLE_RECEIVER)
        return true;
    enum state_dir_result result =
        state_dir_lock(gateway->settings->state_dir, &gateway->state_dir_fd, err);
    /* Readings and warnings matter more than remembering them. */
    if (result == STATE_DIR_UNUSABLE) {
        gateway->state_dir_problem = *err;
        log_error(gateway->log, "%s", err->text);
    }
    return result != STATE_DIR_IN_USE;
}

static bool start_publisher(struct gateway *gateway, struct error *err)
{
    const struct settings *settings = gateway->settings;
    struct publisher_options options = {
        .broker = &settings->broker,
        .base_topic = settings->base_topic,
        .name = settings->name,
        .discovery = &settings->discovery,
        .is_receiver = settings->role == ROLE_RECEIVER,
        .is_replay = gateway->is_replay,
        .log = gateway->log,
        .context = gateway,
        .on_request = gateway_on_request,
        .on_alert_delivered = gateway_on_alert_delivered,
    };
    gateway->publisher = publisher_new(&options, err);
    return gateway->publisher != NULL;
}

static bool start_outputs(struct gateway *gateway, struct error *err)
{
    const struct output_list *list = &gateway->settings->outputs;
    gateway->outputs = calloc(list->count + 1, sizeof(struct output *));
    if (!gateway->outputs)
        return error_set(err, "out of memory");
    for (size_t i = 0; i < list->count; i++, gateway->output_count++) {
        gateway->outputs[i] =
            file_output_new(&list->items[i], gateway->is_replay, gateway->log, err);
        if (!gateway->outputs[i])
            return false;
    }
    return true;
}

static bool start_intake(struct gateway *gateway, struct error *err)
{
    struct intake_options options = {gateway->settings, gateway->log, gateway->alerts, gateway_wake,
                                     gateway};
    gateway->intake = intake_start(&options, err);
    return gateway->intake != NULL;
}

static void start_web(struct gateway *gateway)
{
    if (!gateway->settings->web.is_on)
        return;
    struct error err;
    gateway->web = web_service_start(gateway, &gateway->settings->web, &err);
    if (gateway->web) {
        log_info(gateway->log, "the page is at %s", web_service_url(gateway->web));
        return;
    }
    log_warning(gateway->log, "there is no page: %s", err.text);
    error_set(&gateway->web_problem, "there is no page: %s", err.text);
}

static bool start_reports(struct gateway *gateway, struct error *err)
{
    const struct report_settings *settings = &gateway->settings->report;
    if (!settings->is_mailed || gateway->is_replay || gateway->settings->role == ROLE_RECEIVER)
        return true;
    gateway->reports = report_service_new(gateway, settings, err);
    return gateway->reports != NULL;
}

struct gateway *gateway_new(const struct gateway_options *options, struct error *err)
{
    struct gateway *gateway = calloc(1, sizeof *gateway);
    if (!gateway) {
        error_set(err, "out of memory");
        return NULL;
    }
    gateway->options = *options;
    gateway->settings = options->settings;
    gateway->log = options->log;
    gateway->is_replay = settings_is_replay(options->settings);
    gateway->state_dir_fd = -1;
    gateway->started_ms = clock_steady_ms();
    if (make_queues(gateway, err) && take_state_dir(gateway, err) && start_outputs(gateway, err) &&
        start_publisher(gateway, err) && (gateway->is_replay || gateway_begin(gateway, err)) &&
        start_intake(gateway, err) && start_reports(gateway, err)) {
        /* Only now, so that what is remembered of each sensor precedes our "online". */
        mqtt_client_start(publisher_client(gateway->publisher));
        start_web(gateway);
        return gateway;
    }
    gateway_free(gateway);
    return NULL;
}

void gateway_free(struct gateway *gateway)
{
    if (!gateway)
        return;
    if (gateway->intake) {
        queue_close(gateway->errands);
        gateway_run_errands(gateway);
    }
    web_service_stop(gateway->web);
    report_service_free(gateway->reports);
    intake_free(gateway->intake);
    alert_service_free(gateway->alerts);
    registry_free(gateway->registry);
    for (size_t i = 0; i < gateway->output_count; i++)
        gateway->outputs[i]->close(gateway->outputs[i]);
    free(gateway->outputs);
    publisher_free(gateway->publisher);
    settings_free(gateway->reloaded);
    json_decref(gateway->status_gist);
    queue_free(gateway->receipts);
    queue_free(gateway->errands);
    queue_free(gateway->doorbell);
    if (gateway->state_dir_fd >= 0)
        close(gateway->state_dir_fd);
    free(gateway);
}

void gateway_wake(void *gateway)
{
    queue_push(((struct gateway *)gateway)->doorbell, "", 0);
}

void gateway_stop(struct gateway *gateway)
{
    gateway->must_stop = true;
    gateway_wake(gateway);
}

void gateway_reload(struct gateway *gateway)
{
    gateway->must_reload = true;
    gateway_wake(gateway);
}

const struct settings *gateway_settings(const struct gateway *gateway)
{
    return gateway->settings;
}

struct log *gateway_log(const struct gateway *gateway)
{
    return gateway->log;
}

struct input_runner *gateway_input(const struct gateway *gateway, const char *name)
{
    const struct input_list *inputs = &gateway->settings->inputs;
    for (size_t i = 0; i < inputs->count; i++)
        if (strcmp(inputs->items[i].name, name) == 0)
            return intake_runner(gateway->intake, i);
    return NULL;
}

struct registry *gateway_registry(const struct gateway *gateway)
{
    return gateway->registry;
}

struct alert_service *gateway_alerts(const struct gateway *gateway)
{
    return gateway->alerts;
}

struct moment gateway_now(const struct gateway *gateway)
{
    bool follows_recordings = gateway->is_replay && gateway->replay_ms;
    return (struct moment){follows_recordings ? gateway->replay_ms : clock_wall_ms(),
                           clock_steady_ms()};
}

struct alert_time gateway_alert_time(const struct gateway *gateway)
{
    struct moment now = gateway_now(gateway);
    return (struct alert_time){now.wall_ms, gateway->is_replay ? now.wall_ms : now.steady_ms};
}
