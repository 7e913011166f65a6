#include "input_keys.h"

#include "base/clock.h"
#include "base/text.h"
#include "radio/receiver.h"
#include "same/receiver.h"

#include <ctype.h>
#include <string.h>

#define MOST_TOPICS 32
#define HOUR_MS 3600000LL

static const char *const band_names[] = {"315", "345", "433", "868", "915", "weather", NULL};
/* The second lies between Honeywell's 344.94 MHz and 2GIG's 345 MHz. */
static const double band_frequencies_hz[] = {315e6,   344.975e6, 433.92e6,
                                             868.3e6, 915e6,     SAME_WEATHER_CENTER_HZ};

char *config_joined(struct config_node *node, const char *first, const char *second)
{
    size_t size = strlen(first) + strlen(second) + 1;
    char *text = config_alloc(node, size, 1);
    if (text)
        text_append(text, size, "%s%s", first, second);
    return text;
}

static bool read_frequency(struct config_node *node, const char *key, double *frequency_hz)
{
    return config_frequency_hz(node, key, INPUT_LEAST_FREQUENCY_HZ, INPUT_MOST_FREQUENCY_HZ,
                               frequency_hz);
}

static void read_frequencies(struct config_node *node, struct input_settings *input)
{
    int band;
    struct config_node *list = config_get(node, "frequency");
    if (config_choice(node, "band", band_names, &band)) {
        input->tuning.frequency_hz = band_frequencies_hz[band];
        if (list)
            config_fail(node, "band", "give either band or frequency, not both");
    }
    size_t count = config_list_count(list);
    if (count > INPUT_MOST_HOPS)
        config_fail(node, "frequency", "at most %d frequencies can be visited", INPUT_MOST_HOPS);
    for (size_t i = 0; i < MIN_OF(count, INPUT_MOST_HOPS); i++)
        if (read_frequency(config_list_item(list, i), NULL, &input->hops_hz[input->hop_count]))
            input->hop_count++;
    if (input->hop_count)
        input->tuning.frequency_hz = input->hops_hz[0];
    config_duration_ms(node, "hop_interval", 100, 24 * HOUR_MS, &input->hop_interval_ms);
}

static void read_dongle_rate(struct config_node *node, struct input_settings *input)
{
    input->rate_hz = input_default_rate_hz(input->tuning.frequency_hz);
    for (size_t i = 0; i < input->hop_count; i++)
        input->rate_hz = MAX_OF(input->rate_hz, input_default_rate_hz(input->hops_hz[i]));
    if (config_frequency_hz(node, "sample_rate", 1, 1e9, &input->rate_hz) &&
        !input_is_dongle_rate(input->rate_hz))
        config_fail(node, "sample_rate",
                    "a dongle samples at 226k to 300k or 901k to 3.2M; try 250k or 1024k");
    for (size_t i = 0; input->hop_count > 1 && i < input->hop_count; i++)
        if (same_receiver_covers(input->rate_hz, input->hops_hz[i]))
            config_fail(node, "frequency",
                        "a dongle that hops would miss weather alerts; give the weather band a "
                        "dongle of its own, with band: weather");
}

static void read_stall_timeout(struct config_node *node, struct input_settings *input)
{
    config_duration_ms(node, "stall_timeout", 50, HOUR_MS, &input->stall_ms);
}

static void read_gain(struct config_node *node, struct tuning *tuning)
{
    const char *gain;
    if (!config_text(node, "gain", &gain) || config_is_word(node, "gain", "auto"))
        return;
    if (config_is_word(node, "gain", "tuner"))
        tuning->gain_mode = GAIN_TUNER;
    else if (isalpha((unsigned char)gain[0]))
        config_fail(node, "gain", "expected auto, tuner or a number of dB, not \"%.20s\"", gain);
    else if (config_number(node, "gain", INPUT_LEAST_GAIN_DB, INPUT_MOST_GAIN_DB, &tuning->gain_db))
        tuning->gain_mode = GAIN_FIXED;
}

static void read_tuner(struct config_node *node, struct input_settings *input)
{
    read_frequencies(node, input);
    read_dongle_rate(node, input);
    read_gain(node, &input->tuning);
    config_int(node, "ppm", -INPUT_MOST_PPM, INPUT_MOST_PPM, &input->tuning.ppm);
    config_bool(node, "bias_tee", &input->has_bias_tee);
    read_stall_timeout(node, input);
}

static void read_rtlsdr(struct config_node *node, struct input_settings *input)
{
    read_tuner(node, input);
    config_text(node, "serial", &input->serial);
    if (config_int(node, "index", 0, 255, &input->index) && input->serial)
        config_fail(node, "index", "give either serial or index, not both");
}

static void read_rtl_tcp(struct config_node *node, struct input_settings *input)
{
    read_tuner(node, input);
    config_text(node, "host", &input->host);
    config_int(node, "port", 1, 65535, &input->port);
    const char *colon = strchr(input->host, ':');
    if (colon && !strchr(colon + 1, ':'))
        config_fail(node, "host", "give only the host here, and its port as port:");
}

static void read_gpio(struct config_node *node, struct input_settings *input)
{
    config_require(node, "line");
    config_int(node, "line", 0, 1023, &input->line);
    config_text(node, "chip", &input->chip);
    read_frequency(node, "frequency", &input->tuning.frequency_hz);
    read_stall_timeout(node, input);
}

static void read_serial(struct config_node *node, struct input_settings *input)
{
    config_require(node, "port");
    config_path(node, "port", &input->device);
    int dialect;
    if (config_choice(node, "dialect", serial_dialect_names, &dialect))
        input->dialect = (enum serial_dialect)dialect;
    if (!config_is_word(node, "baud", "auto") &&
        config_int(node, "baud", 1, 4000000, &input->baud) && !input_is_baud(input->baud))
        config_fail(node, "baud", "expected auto or a usual rate, such as 9600, 57600 or 115200");
    read_frequency(node, "frequency", &input->tuning.frequency_hz);
    read_stall_timeout(node, input);
}

/* A # stands alone at the end, and a + alone in its level. */
static bool is_topic_filter(const char *topic)
{
    for (const char *at = topic; (at = strpbrk(at, "+#")); at++)
        if ((at > topic && at[-1] != '/') || (at[1] && (*at == '#' || at[1] != '/')))
            return false;
    return topic[0] != '\0';
}

static void read_mqtt(struct config_node *node, const struct input_defaults *defaults,
                      struct input_settings *input)
{
    /* A receiver that passed on what it got from the broker could be fed its own words. */
    if (defaults->is_receiver)
        config_fail(node, "type",
                    "a machine with role: receiver cannot have an mqtt input; put "
                    "it in the gateway's configuration");
    input->broker = defaults->broker;
    input->base_topic = defaults->base_topic;
    if (!config_text_list(node, "topic", &input->topics, &input->topic_count)) {
        const char **topics = config_alloc(node, 2, sizeof *topics);
        if (topics &&
            (topics[0] = config_joined(node, defaults->base_topic, "/receiver/+/heard/#")) &&
            (topics[1] = config_joined(node, defaults->base_topic, "/receiver/+/status")))
            input->topic_count = 2;
        input->topics = topics;
    }
    if (input->topic_count < 1 || input->topic_count > MOST_TOPICS)
        config_fail(node, "topic", "give 1 to %d topics", MOST_TOPICS);
    for (size_t i = 0; input->topics && i < input->topic_count; i++)
        if (!is_topic_filter(input->topics[i]))
            config_fail(node, "topic", "\"%.80s\" is no topic filter; one is like rtl_433/+/events",
                        input->topics[i]);
}

static void read_recording(struct config_node *node, struct input_settings *input)
{
    int format;
    if (config_choice(node, "format", file_format_names, &format))
        input->format = (enum file_format)format;
    read_frequency(node, "frequency", &input->tuning.frequency_hz);
    config_frequency_hz(node, "sample_rate", 8e3, RECEIVER_MOST_RATE_HZ, &input->rate_hz);
    if (input->type == INPUT_STDIN)
        return;
    config_require(node, "path");
    config_path(node, "path", &input->path);
    const char *start;
    if (config_text(node, "start", &start) && !time_parse(start, &input->start_ms))
        config_fail(node, "start", "expected a time like 2026-03-01T12:00:00Z, not \"%.40s\"",
                    start);
}

static void read_sound(struct config_node *node, struct input_settings *input)
{
    config_frequency_hz(node, "sample_rate", 8e3, 384e3, &input->rate_hz);
    read_stall_timeout(node, input);
    if (input->type == INPUT_ALSA) {
        input->device = "default";
        config_text(node, "device", &input->device);
        return;
    }
    const char *const *words = NULL;
    size_t count = 0;
    bool is_list = config_is_list(config_require(node, "command"));
    if (config_text_list(node, "command", &words, &count) && !count)
        config_fail(node, "command", "name a program");
    const char **command = config_alloc(node, count + 3, sizeof *command);
    if (!command || !count)
        return;
    input->command = command;
    if (!is_list) {
        *command++ = "/bin/sh";
        *command++ = "-c";
    }
    memcpy(command, words, count * sizeof *words);
}

void config_read_input_keys(struct config_node *node, const struct input_defaults *defaults,
                            struct input_settings *input)
{
    switch (input->type) {
    case INPUT_RTLSDR:
        read_rtlsdr(node, input);
        break;
    case INPUT_RTL_TCP:
        read_rtl_tcp(node, input);
        break;
    case INPUT_GPIO:
        read_gpio(node, input);
        break;
    case INPUT_SERIAL:
        read_serial(node, input);
        break;
    case INPUT_MQTT:
        read_mqtt(node, defaults, input);
        break;
    case INPUT_FILE:
    case INPUT_STDIN:
        read_recording(node, input);
        break;
    case INPUT_ALSA:
    case INPUT_COMMAND:
        read_sound(node, input);
        break;
    default:
        break;
    }
}
