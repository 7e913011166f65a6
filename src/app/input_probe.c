#include "app/input_probe.h"

#include "app/input_runner.h"
#include "base/json.h"
#include "same/receiver.h"

#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>

#define ASK_TIMEOUT_MS 10000L
#define MOST_STATUS_BYTES ((size_t)1024 * 1024)

struct probed_input {
    struct input_settings settings;
    struct input_runner *runner;
    atomic_bool listens_for_alerts, is_on_air;
};

struct input_probe {
    char gateway_url[WEB_URL_SIZE]; /* empty if the inputs are our own */
    struct probed_input inputs[INPUT_MOST];
    size_t count;
};

struct download {
    char *bytes;
    size_t length;
};

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
    struct download *download = context;
    size_t length = size * count;
    if (length > MOST_STATUS_BYTES - download->length)
        return 0;
    memcpy(download->bytes + download->length, bytes, length);
    download->length += length;
    return length;
}

static json_t *ask_gateway(const char *page_url)
{
    char url[WEB_URL_SIZE + sizeof "api/status"];
    snprintf(url, sizeof url, "%sapi/status", page_url);
    struct download download = {malloc(MOST_STATUS_BYTES)};
    CURL *curl = download.bytes ? curl_easy_init() : NULL;
    json_t *status = NULL;
    if (curl) {
        curl_easy_setopt(curl, CURLOPT_URL, url);
        curl_easy_setopt(curl, CURLOPT_PROXY, "");
        curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
        curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
        curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, ASK_TIMEOUT_MS);
        curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
        curl_easy_setopt(curl, CURLOPT_WRITEDATA, &download);
        if (curl_easy_perform(curl) == CURLE_OK)
            status = json_loadb(download.bytes, download.length, 0, NULL);
        curl_easy_cleanup(curl);
    }
    free(download.bytes);
    return status;
}

/* A gateway with another state_dir is somebody else's, that happens to have the port. */
static bool is_running_at(const char *url, const struct settings *settings)
{
    json_t *status = ask_gateway(url);
    bool is_ours = strcmp(json_text_at(status, "state_dir"), settings->state_dir) == 0;
    json_decref(status);
    return is_ours;
}

static void on_reading(void *context, const char *input_name, const struct reading *reading)
{
    (void)context; /* the runner counts them, and no more is needed */
    (void)input_name;
    (void)reading;
}

static void on_signal(void *context, const char *input_name, const struct alert_signal *signal,
                      int64_t time_ms)
{
    (void)input_name;
    (void)time_ms;
    struct probed_input *input = context;
    if (signal->kind != ALERT_SIGNAL_STATION)
        return;
    input->listens_for_alerts = true;
    if (signal->is_on_air)
        input->is_on_air = true;
}

static bool start_input(struct probed_input *input, const struct input_settings *wanted,
                        const struct settings *settings, struct error *err)
{
    input->settings = *wanted;
    input->settings.capture.mode = CAPTURE_OFF;
    input->listens_for_alerts = wanted->type == INPUT_ALSA || wanted->type == INPUT_COMMAND ||
                                wanted->tuning.frequency_hz == SAME_WEATHER_CENTER_HZ;
    struct input_runner_settings running = {.input = &input->settings,
                                            .decoder = &settings->decoder,
                                            .is_replay = input_is_replay(wanted)};
    input->runner = input_runner_start(
        &running, &(struct input_runner_sink){input, on_reading, on_signal}, err);
    return input->runner != NULL;
}

struct input_probe *input_probe_start(const struct settings *settings, struct error *err)
{
    struct input_probe *probe = calloc(1, sizeof *probe);
    if (!probe) {
        error_set(err, "out of memory");
        return NULL;
    }
    web_url_format(settings->web.address, settings->web.port, probe->gateway_url);
    if (settings->web.is_on && settings->web.port && is_running_at(probe->gateway_url, settings))
        return probe;
    probe->gateway_url[0] = '\0';
    for (; probe->count < settings->inputs.count; probe->count++) {
        if (!start_input(&probe->inputs[probe->count], &settings->inputs.items[probe->count],
                         settings, err)) {
            input_probe_free(probe);
            return NULL;
        }
    }
    return probe;
}

const char *input_probe_gateway_url(const struct input_probe *probe)
{
    return probe->gateway_url[0] ? probe->gateway_url : NULL;
}

json_t *input_probe_status(struct input_probe *probe)
{
    if (probe->gateway_url[0])
        return ask_gateway(probe->gateway_url);
    json_t *inputs = json_array();
    for (size_t i = 0; i < probe->count; i++) {
        json_t *status = input_runner_status(probe->inputs[i].runner);
        if (probe->inputs[i].listens_for_alerts)
            json_object_set_new(status, "on_air", json_boolean(probe->inputs[i].is_on_air));
        json_array_append_new(inputs, status);
    }
    return json_pack("{s:o}", "inputs", inputs);
}

void input_probe_free(struct input_probe *probe)
{
    for (size_t i = 0; probe && i < probe->count; i++)
        input_runner_free(probe->inputs[i].runner);
    free(probe);
}
