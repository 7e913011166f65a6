/* The running gateway: inputs, sensors, alerts and outputs around one loop. */
#ifndef APP_GATEWAY_H
#define APP_GATEWAY_H

#include "app/alert_service.h"
#include "app/input_runner.h"
#include "app/line_printer.h"
#include "config/settings.h"
#include "sensors/registry.h"

struct gateway;

/* What the pointers point at outlasts the gateway. */
struct gateway_options {
    const struct settings *settings;
    struct log *log;
    struct line_printer *printer; /* gets a line for each transmission; may be NULL */
};

/* Takes the state_dir, and starts the broker's client, the inputs and the page. */
struct gateway *gateway_new(const struct gateway_options *options, struct error *err);
/* The loop. Returns after gateway_stop() or the end of the last input, with all that was pending
 * published and saved. False if an input that cannot be reopened failed, or a replay could not be
 * published; the log says why. */
bool gateway_run(struct gateway *gateway);
void gateway_free(struct gateway *gateway); /* accepts NULL */

/* Any thread. Both return at once. */
void gateway_stop(struct gateway *gateway);
void gateway_reload(struct gateway *gateway);

/* Any thread but the loop's: runs `call` on the loop, and waits for it. False, with nothing run,
 * once the gateway is stopping. */
bool gateway_call(struct gateway *gateway, void (*call)(struct gateway *gateway, void *context),
                  void *context);

/* Any thread. The settings are those of the start; a reload changes only the registry's. */
const struct settings *gateway_settings(const struct gateway *gateway);
struct log *gateway_log(const struct gateway *gateway);
/* NULL if there is no such input. */
struct input_runner *gateway_input(const struct gateway *gateway, const char *name);

/* --- Only on the loop --- */

/* Both are NULL with `role: receiver`, and in a replay that has not begun. */
struct registry *gateway_registry(const struct gateway *gateway);
struct alert_service *gateway_alerts(const struct gateway *gateway);

/* The present, as the registry and the alerts take it. In a replay it follows the recordings. */
struct moment gateway_now(const struct gateway *gateway);
struct alert_time gateway_alert_time(const struct gateway *gateway);

/* A new object, as on bridge/status:
 *   {version, name, role, time, uptime_s, replay, log_level,
 *    healthy (samples flow and the broker is connected), problems: [sentences],
 *    broker: {url, connected, error, connects, published, pending, dropped},
 *    homeassistant: {discovery, status: "online", "offline" or null if never heard},
 *    inputs: [input_runner_status()], outputs: [{type, dropped, error}],
 *    sensors: registry_status() or null, alerts: alert_service_status_json() or null,
 *    counters: {transmissions, dropped, requests, reloads}} */
json_t *gateway_status(struct gateway *gateway);

/* As bridge/request/<verb>: the verbs of registry_request(), test_alert and status. Returns a new
 * object that says what was done, or NULL with `err`. */
json_t *gateway_request(struct gateway *gateway, const char *verb, const json_t *arguments,
                        struct error *err);

#endif
