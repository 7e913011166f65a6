#include "app/web_changes.h"

#include "base/json.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

static int index_of(const char *word, const char *const *choices)
{
    for (int i = 0; choices[i]; i++)
        if (strcmp(word, choices[i]) == 0)
            return i;
    return -1;
}

static bool refuse_word(const char *complaint, const char *const *choices, struct error *err)
{
    error_set(err, "%s; choose from", complaint);
    for (size_t i = 0; choices[i]; i++)
        text_append(err->text, sizeof err->text, "%s %s", i ? "," : "", choices[i]);
    return false;
}

/* A misspelt member must not pass for a change that was made. */
static bool has_only(json_t *body, const char *const *members, struct error *err)
{
    if (json_object_size(body) == (json_object_get(body, "input") ? 1 : 0))
        return refuse_word("nothing to change was given", members, err);
    const char *key;
    json_t *value;
    json_object_foreach(body, key, value)
    {
        char complaint[80];
        snprintf(complaint, sizeof complaint, "\"%.40s\" is not known", key);
        if (index_of(key, members) < 0)
            return refuse_word(complaint, members, err);
    }
    return true;
}

static bool is_absent_or_within(const json_t *body, const char *key, double least, double most,
                                struct error *err)
{
    const json_t *value = json_object_get(body, key);
    double number = json_number_value(value);
    return !value || (json_is_number(value) && number >= least && number <= most) ||
           error_set(err, "%s must be a number from %.0f to %.0f", key, least, most);
}

static struct input_runner *find_input(struct gateway *gateway, const json_t *body,
                                       struct error *err)
{
    struct input_runner *runner = gateway_input(gateway, json_text_at(body, "input"));
    if (!runner)
        error_set(err, "there is no input named \"%.60s\"", json_text_at(body, "input"));
    return runner;
}

static bool log_change(struct gateway *gateway, const json_t *body)
{
    char text[256] = "";
    json_dumpb(body, text, sizeof text - 1, JSON_LINE);
    log_info(gateway_log(gateway), "changed until a restart: %s", text);
    return true;
}

bool web_change_tuning(struct gateway *gateway, json_t *body, struct error *err)
{
    static const char *const members[] = {"input", "frequency_hz", "gain", "ppm", NULL};
    const char *word = json_text_at(body, "gain");
    enum gain_mode mode = strcmp(word, "auto") == 0    ? GAIN_AUTO
                          : strcmp(word, "tuner") == 0 ? GAIN_TUNER
                                                       : GAIN_FIXED;
    struct input_runner *runner = find_input(gateway, body, err);
    if (!runner || !has_only(body, members, err) ||
        !is_absent_or_within(body, "frequency_hz", INPUT_LEAST_FREQUENCY_HZ,
                             INPUT_MOST_FREQUENCY_HZ, err) ||
        !is_absent_or_within(body, "ppm", -INPUT_MOST_PPM, INPUT_MOST_PPM, err))
        return false;
    if (mode == GAIN_FIXED &&
        !is_absent_or_within(body, "gain", INPUT_LEAST_GAIN_DB, INPUT_MOST_GAIN_DB, err)) {
        text_append(err->text, sizeof err->text, ", \"auto\" or \"tuner\"");
        return false;
    }
    return (!json_object_get(body, "frequency_hz") ||
            input_runner_set_frequency(runner, json_number_at(body, "frequency_hz"), err)) &&
           (!json_object_get(body, "gain") ||
            input_runner_set_gain(runner, mode, json_number_at(body, "gain"), err)) &&
           (!json_object_get(body, "ppm") ||
            input_runner_set_ppm(runner, (int)lround(json_number_at(body, "ppm")), err)) &&
           log_change(gateway, body);
}

bool web_change_capture(struct gateway *gateway, json_t *body, struct error *err)
{
    static const char *const members[] = {"input", "mode", NULL};
    struct input_runner *runner = find_input(gateway, body, err);
    if (!runner || !has_only(body, members, err))
        return false;
    int mode = index_of(json_text_at(body, "mode"), capture_mode_names);
    if (mode < 0)
        return refuse_word("there is no such mode", capture_mode_names, err);
    return input_runner_set_capture(runner, (enum capture_mode)mode, err) &&
           log_change(gateway, body);
}

static bool change_audio(struct gateway *gateway, const json_t *body, struct error *err)
{
    const char *codec = json_object_get(body, "sip_codec") ? json_text_at(body, "sip_codec") : NULL;
    bool has_gain = json_object_get(body, "audio_gain_db") != NULL;
    double gain_db = json_number_at(body, "audio_gain_db");
    if (!codec && !has_gain)
        return true;
    if (!gateway_alerts(gateway))
        return error_set(err, "this machine has no telephone extension");
    return is_absent_or_within(body, "audio_gain_db", -SIP_MAX_GAIN_DB, SIP_MAX_GAIN_DB, err) &&
           alert_service_set_audio(gateway_alerts(gateway), codec, has_gain ? &gain_db : NULL, err);
}

bool web_change_settings(struct gateway *gateway, json_t *body, struct error *err)
{
    static const char *const members[] = {"log_level", "sip_codec", "audio_gain_db", NULL};
    enum log_level level = LEVEL_INFO;
    bool has_level = json_object_get(body, "log_level") != NULL;
    if (!has_only(body, members, err))
        return false;
    if (has_level && !log_level_parse(json_text_at(body, "log_level"), &level))
        return error_set(err, "log_level must be error, warning, info or debug");
    if (!change_audio(gateway, body, err))
        return false;
    if (has_level)
        gateway_log(gateway)->level = level;
    return log_change(gateway, body);
}
