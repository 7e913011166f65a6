/* The loop, and how it ends. */
#include "app/report_service.h"
#include "app/state_dir.h"
#include "app/systemd.h"
#include "base/clock.h"
#include "gateway_parts.h"

#include <stdlib.h>

#define TICK_MS 250
#define ARRIVALS_PER_TURN 64 /* then errands and ticks get theirs */
#define REPLAY_MOST_PENDING 1000
/* A replay outlasts a restart of the broker, and then gives up. */
#define REPLAY_PATIENCE_MS 30000
/* Both fit well within the ten seconds that Docker allows after SIGTERM. */
#define LAST_DELIVERIES_MS 3000
#define LAST_MESSAGES_MS 2000
#define REPLAY_LAST_DELIVERIES_MS 30000

struct loop {
    struct gateway *gateway;
    int64_t tick_ms, watchdog_ms;
    int64_t broker_seen_ms;
};

static void reload(struct gateway *gateway)
{
    struct error err;
    struct settings *settings = settings_load(gateway->settings->path, &err);
    if (settings && gateway->settings->is_simulated)
        settings_simulate(settings);
    if (!settings) {
        error_set(&gateway->reload_problem, "not reloaded, so the old settings stay in force: %s",
                  err.text);
        log_error(gateway->log, "%s", gateway->reload_problem.text);
    } else {
        /* The inputs keep the protocols that they started with, so the registry does too. */
        if (gateway->registry)
            registry_reload(gateway->registry, &settings->registry, &gateway->settings->decoder,
                            gateway_now(gateway));
        settings_free(gateway->reloaded);
        gateway->reloaded = settings;
        gateway->reload_problem = (struct error){""};
        gateway->reloads++;
        log_info(gateway->log,
                 "reloaded sensors, stations and rules; other changes need a restart");
        gateway->log->level = (int)settings->log_level;
    }
    gateway_publish_status(gateway, true);
}

/* Its disk may have been mended since the start. */
static void retry_state_dir(struct gateway *gateway)
{
    struct error *problem = &gateway->state_dir_problem;
    if (*problem->text && state_dir_lock(gateway->settings->state_dir, &gateway->state_dir_fd,
                                         problem) == STATE_DIR_LOCKED)
        *problem = (struct error){""};
}

static void tick(struct loop *loop)
{
    struct gateway *gateway = loop->gateway;
    int64_t now_ms = clock_steady_ms();
    if (gateway->alerts)
        alert_service_tick(gateway->alerts, gateway_alert_time(gateway));
    if (now_ms < loop->tick_ms)
        return;
    loop->tick_ms = now_ms + TICK_MS;
    retry_state_dir(gateway);
    if (gateway->registry)
        registry_tick(gateway->registry, gateway_now(gateway));
    report_service_tick(gateway->reports, clock_wall_ms());
    publisher_tick(gateway->publisher);
    gateway_publish_status(gateway, false);
    if (now_ms >= loop->watchdog_ms) {
        int64_t period_ms = systemd_watchdog_period_ms();
        if (period_ms)
            systemd_notify("WATCHDOG=1");
        loop->watchdog_ms = period_ms ? now_ms + period_ms : INT64_MAX;
    }
}

/* Waits a little for the broker to take a replay's messages. Gives the replay up, and stops the
 * gateway, if waiting will not help. */
static bool broker_keeps_up(struct loop *loop, size_t most_pending)
{
    struct gateway *gateway = loop->gateway;
    struct mqtt_client *client = publisher_client(gateway->publisher);
    bool is_ready = mqtt_client_wait(client, most_pending, TICK_MS);
    if (is_ready)
        loop->broker_seen_ms = clock_steady_ms();
    struct mqtt_status status = mqtt_client_status(client);
    if (status.failure == MQTT_FAILURE_LOGIN ||
        clock_steady_ms() - loop->broker_seen_ms > REPLAY_PATIENCE_MS) {
        log_error(gateway->log, "the replay cannot be published: %s",
                  *status.error.text ? status.error.text : "the broker takes no messages");
        gateway->has_failed = true;
        gateway->must_stop = true;
    }
    return is_ready;
}

/* Returns whether more may be waiting. */
static bool take_arrivals(struct gateway *gateway)
{
    for (int i = 0; i < ARRIVALS_PER_TURN; i++) {
        struct arrival arrival;
        if (!intake_next(gateway->intake, &arrival))
            return false;
        gateway_take(gateway, &arrival);
        free(arrival.signal);
    }
    return true;
}

static void turn(struct loop *loop)
{
    struct gateway *gateway = loop->gateway;
    bool may_rest = false;
    if (!gateway->is_replay || broker_keeps_up(loop, REPLAY_MOST_PENDING))
        may_rest = !take_arrivals(gateway);
    gateway_run_errands(gateway);
    if (atomic_exchange(&gateway->must_reload, false))
        reload(gateway);
    tick(loop);
    char ring;
    if (may_rest && !intake_is_over(gateway->intake))
        queue_pop(gateway->doorbell, &ring, MAX_OF(loop->tick_ms - clock_steady_ms(), 0));
}

static void finish(struct loop *loop)
{
    struct gateway *gateway = loop->gateway;
    bool is_patient = gateway->is_replay && !gateway->must_stop;
    systemd_notify("STOPPING=1");
    queue_close(gateway->errands);
    gateway_run_errands(gateway);
    if (gateway->registry)
        registry_finish(gateway->registry, gateway_now(gateway));
    if (gateway->alerts)
        alert_service_finish(gateway->alerts, gateway_alert_time(gateway),
                             is_patient ? REPLAY_LAST_DELIVERIES_MS : LAST_DELIVERIES_MS);
    publisher_flush(gateway->publisher);
    gateway_publish_status(gateway, true);

    loop->broker_seen_ms = clock_steady_ms();
    while (is_patient && !gateway->must_stop && !broker_keeps_up(loop, 0)) {
    }
    /* A broker that is known to be away is not waited for. */
    struct mqtt_client *client = publisher_client(gateway->publisher);
    if (mqtt_client_status(client).failure == MQTT_FAILURE_NONE)
        mqtt_client_wait(client, 0, LAST_MESSAGES_MS);
    gateway_run_errands(gateway);
}

bool gateway_run(struct gateway *gateway)
{
    struct loop loop = {gateway, .broker_seen_ms = clock_steady_ms()};
    systemd_notify("READY=1");
    while (!intake_is_over(gateway->intake)) {
        if (gateway->must_stop && gateway->is_replay)
            break;
        if (gateway->must_stop)
            intake_stop(gateway->intake);
        turn(&loop);
    }
    finish(&loop);
    return !gateway->has_failed;
}
