#include "app/broker_probe.h"

#include "base/clock.h"

#include <stdlib.h>
#include <string.h>

#define MOST_WAIT_MS 40000
#define POLL_MS 50
/* A retained message follows the subscription by a round trip. */
#define RETAINED_WAIT_MS 500

enum presence { PRESENCE_UNKNOWN, PRESENCE_ONLINE, PRESENCE_OFFLINE };

struct broker_probe {
    const struct settings *settings;
    struct mqtt_client *client;
    atomic_int presence;
};

static enum presence presence_of(const char *word)
{
    return strcmp(word, "online") == 0    ? PRESENCE_ONLINE
           : strcmp(word, "offline") == 0 ? PRESENCE_OFFLINE
                                          : PRESENCE_UNKNOWN;
}

static void on_message(void *context, const char *topic, const char *payload, size_t size,
                       bool is_retained)
{
    (void)topic;
    (void)size;
    (void)is_retained;
    struct broker_probe *probe = context;
    probe->presence = presence_of(payload);
}

struct broker_probe *broker_probe_start(const struct settings *settings, struct error *err)
{
    struct broker_probe *probe = calloc(1, sizeof *probe);
    if (!probe) {
        error_set(err, "out of memory");
        return NULL;
    }
    probe->settings = settings;
    struct mqtt_client_options options = {.settings = &settings->broker,
                                          .id_suffix = "doctor",
                                          .subscriptions = &settings->discovery.birth_topic,
                                          .subscription_count = 1,
                                          .context = probe,
                                          .on_message = on_message};
    probe->client = mqtt_client_new(&options, err);
    if (probe->client)
        return probe;
    free(probe);
    return NULL;
}

static struct diagnosis_step judge_broker(struct broker_probe *probe)
{
    static const char *const findings[] = {[MQTT_FAILURE_NAME] = "broker_name",
                                           [MQTT_FAILURE_UNREACHABLE] = "broker_unreachable",
                                           [MQTT_FAILURE_TLS] = "broker_tls",
                                           [MQTT_FAILURE_LOGIN] = "broker_login",
                                           [MQTT_FAILURE_REFUSED] = "broker_refused",
                                           [MQTT_FAILURE_SILENT] = "broker_silent",
                                           [MQTT_FAILURE_LOST] = "broker_unreachable"};
    const char *url = probe->settings->broker.url;
    int64_t deadline_ms = clock_steady_ms() + MOST_WAIT_MS;
    while (!mqtt_client_wait(probe->client, 0, POLL_MS)) {
        struct mqtt_status status = mqtt_client_status(probe->client);
        if (status.failure != MQTT_FAILURE_NONE)
            return diagnosis_step_of_error("broker", findings[status.failure], status.error.text);
        if (clock_steady_ms() > deadline_ms)
            return diagnosis_troubled(diagnosis_step("broker", "%s does not answer.", url),
                                      STEP_FAILED, findings[MQTT_FAILURE_SILENT],
                                      "Check mqtt.url, and any firewall on the way.");
    }
    return diagnosis_step("broker", "Connected to %s.", url);
}

/* Home Assistant does not retain its greeting, so silence proves nothing. */
static struct diagnosis_step judge_home_assistant(struct broker_probe *probe, enum presence known)
{
    const char *stage = "Home Assistant", *topic = probe->settings->discovery.birth_topic;
    for (int waited_ms = 0; waited_ms < RETAINED_WAIT_MS && !probe->presence; waited_ms += POLL_MS)
        clock_sleep_ms(POLL_MS);
    enum presence presence = probe->presence ? (enum presence)probe->presence : known;
    if (presence == PRESENCE_ONLINE)
        return diagnosis_step(stage, "It is online.");
    if (presence == PRESENCE_OFFLINE)
        return diagnosis_troubled(diagnosis_step(stage, "It has left the broker."), STEP_FAILED,
                                  "home_assistant_offline",
                                  "Start it, or reload its MQTT integration.");
    return diagnosis_troubled(
        diagnosis_step(stage, "It has not been heard on %s, where it speaks only as it connects.",
                       topic),
        STEP_WARNING, "home_assistant_unseen",
        "If no devices appear in it, add its MQTT integration (Settings > Devices & services) "
        "with this same broker. To be sure, reload that while the gateway runs, and ask again.");
}

void broker_probe_diagnose(struct broker_probe *probe, const char *presence,
                           struct diagnosis *diagnosis)
{
    const struct settings *settings = probe->settings;
    diagnosis->steps[0] = judge_broker(probe);
    diagnosis->count = 1;
    if (diagnosis->steps[0].outcome == STEP_OK && settings->discovery.is_on &&
        settings->role == ROLE_GATEWAY)
        diagnosis->steps[diagnosis->count++] = judge_home_assistant(probe, presence_of(presence));
}

void broker_probe_free(struct broker_probe *probe)
{
    if (probe)
        mqtt_client_free(probe->client);
    free(probe);
}
