#include "app/diagnosis.h"

#include "base/json.h"
#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A converter that sees nothing flickers by one step, which is -45 dBFS. An antenna's noise, at any
 * useful gain, lies well above that. */
#define DEAF_BELOW_DBFS (-41.0)
/* Louder noise leaves a signal no room under full scale. */
#define SWAMPED_ABOVE_DBFS (-9.0)
#define LOW_GAIN_DB 20.0
#define MOST_CLIPPED_SHARE 0.02
#define MOST_DROPPED_SHARE 0.01

static bool has(const json_t *status, const char *key)
{
    return json_is_number(json_object_get(status, key));
}

static bool is_type(const json_t *status, const char *type)
{
    return strcmp(json_text_at(status, "type"), type) == 0;
}

static double decoded(const json_t *status)
{
    return json_number_at(status, "transmissions") + json_number_at(status, "alerts");
}

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

struct diagnosis_step diagnosis_step(const char *stage, const char *format, ...)
{
    struct diagnosis_step step = {.stage = stage};
    va_list values;
    va_start(values, format);
    vsnprintf(step.text, sizeof step.text, format, values);
    va_end(values);
    return step;
}

struct diagnosis_step diagnosis_troubled(struct diagnosis_step step, enum step_outcome outcome,
                                         const char *finding, const char *cure)
{
    step.outcome = outcome;
    text_copy(step.finding, sizeof step.finding, finding);
    text_copy(step.cure, sizeof step.cure, cure);
    return step;
}

void diagnosis_make_sentence(char *text, size_t size)
{
    /* A path, a URL, or a name such as rtl_tcp, keeps its spelling. */
    const char *after_word = text + strspn(text, "abcdefghijklmnopqrstuvwxyz");
    if (strchr(" ,", *after_word) || strncmp(after_word, ": ", 2) == 0)
        text[0] = (char)toupper((unsigned char)text[0]);
    if (text[0] && !strchr(".?", text[strlen(text) - 1]))
        text_append(text, size, ".");
}

struct diagnosis_step diagnosis_step_of_error(const char *stage, const char *finding,
                                              const char *error)
{
    const char *cure = strstr(error, "; ");
    int length = (int)(cure ? (size_t)(cure - error) : strlen(error));
    struct diagnosis_step step =
        diagnosis_troubled(diagnosis_step(stage, "%.*s", length, error), STEP_FAILED, finding,
                           cure ? cure + strlen("; ") : "");
    diagnosis_make_sentence(step.text, sizeof step.text);
    diagnosis_make_sentence(step.cure, sizeof step.cure);
    return step;
}

/* These are the troubles of an input that did open. */
static bool has_stopped(const json_t *status)
{
    const char *cause = json_text_at(status, "cause");
    return strcmp(cause, "stalled") == 0 || strcmp(cause, "lost") == 0;
}

static struct diagnosis_step judge_device(const json_t *status)
{
    const char *error = json_text_at(status, "error"), *device = json_text_at(status, "device");
    bool is_healthy = json_is_true(json_object_get(status, "healthy"));
    if (!is_healthy && error[0] && !has_stopped(status))
        return diagnosis_step_of_error("device", json_text_at(status, "cause"), error);
    if (!error[0] && strcmp(json_text_at(status, "state"), "opening") == 0 && !device[0])
        return diagnosis_troubled(diagnosis_step("device", "It has not opened yet."), STEP_FAILED,
                                  "not_open",
                                  "If that lasts, check that it is connected and switched on.");
    return diagnosis_step("device", "%s", device[0] ? device : "It is open.");
}

static struct diagnosis_step judge_samples(const json_t *status)
{
    double samples = json_number_at(status, "samples"), edges = json_number_at(status, "edges");
    double dropped = json_number_at(status, "dropped");
    if (!json_is_true(json_object_get(status, "healthy")) && has_stopped(status))
        return diagnosis_step_of_error("samples", json_text_at(status, "cause"),
                                       json_text_at(status, "error"));
    if (edges == 0 && is_type(status, "gpio"))
        return diagnosis_troubled(
            diagnosis_step("samples", "The pin never changes."), STEP_FAILED, "no_edges",
            "Check the receiver's power and its data wire. `line` is the GPIO "
            "number, not the place on the header.");
    if (samples == 0 && has(status, "sample_rate_hz"))
        return diagnosis_troubled(
            diagnosis_step("samples", "No samples have come."), STEP_FAILED, "no_samples",
            "Plug the dongle in again, if possible through a powered hub, and see "
            "that no other program reads it.");
    double count = samples + edges;
    const char *unit = samples > 0 ? "samples" : "edges";
    if (count == 0)
        return (struct diagnosis_step){0};
    if (dropped <= MOST_DROPPED_SHARE * count)
        return diagnosis_step("samples", "%.0f %s came, and %.0f were lost.", count, unit, dropped);
    return diagnosis_troubled(
        diagnosis_step("samples", "%.0f %% of the %s are lost.", 100 * dropped / (count + dropped),
                       unit),
        STEP_WARNING, "dropping",
        "The machine or the network cannot keep up. Lower `sample_rate`, or stop other work.");
}

/* Whatever the levels, an input that reads something is not broken. */
static struct diagnosis_step judge_noise(const json_t *status)
{
    double noise_dbfs = json_number_at(status, "noise_dbfs");
    double clipped_share = json_number_at(status, "clipping");
    bool hears = decoded(status) > 0 || json_is_true(json_object_get(status, "on_air"));
    enum step_outcome outcome = hears ? STEP_WARNING : STEP_FAILED;
    if (clipped_share > MOST_CLIPPED_SHARE)
        return diagnosis_troubled(
            diagnosis_step("noise",
                           "The input is clipping: %.0f %% of the samples are at full "
                           "scale.",
                           100 * clipped_share),
            outcome, "clipping",
            "Lower the gain, take out any amplifier, and keep the antenna a few "
            "metres from transmitters.");
    if (!has(status, "noise_dbfs"))
        return (struct diagnosis_step){0};
    if (noise_dbfs > SWAMPED_ABOVE_DBFS)
        return diagnosis_troubled(
            diagnosis_step("noise", "Noise at %.0f dBFS drowns the sensors.", noise_dbfs), outcome,
            "too_noisy",
            "Lower the gain, and move the dongle away from the computer, USB 3 ports "
            "and power supplies with an extension cable.");
    if (noise_dbfs >= DEAF_BELOW_DBFS || hears || json_number_at(status, "bursts") > 0)
        return diagnosis_step("noise", "The floor is at %.0f dBFS, with no clipping.", noise_dbfs);
    struct diagnosis_step step =
        diagnosis_step("noise", "At %.0f dBFS there is only the receiver's own noise.", noise_dbfs);
    if (has(status, "gain") && json_number_at(status, "gain") < LOW_GAIN_DB)
        return diagnosis_troubled(step, STEP_FAILED, "low_gain",
                                  "Raise the gain, or set `gain: auto`. Check the antenna too.");
    return diagnosis_troubled(
        step, STEP_FAILED, "no_antenna",
        "Connect an antenna, and check its cable and that the plug has a centre pin. "
        "For 433 MHz, 17 cm of upright wire will do.");
}

static struct diagnosis_step judge_bursts(const json_t *status)
{
    double bursts = json_number_at(status, "bursts");
    if (bursts > 0)
        return diagnosis_step("bursts", "%.0f burst%s stood out from the noise.", bursts,
                              plural(bursts));
    if (decoded(status) > 0 || json_number_at(status, "samples") == 0)
        return (struct diagnosis_step){0};
    struct diagnosis_step step = diagnosis_step("bursts", "Nothing has been heard");
    if (json_number_at(status, "frequency_hz") > 0)
        text_append(step.text, sizeof step.text, " around %.6g MHz",
                    json_number_at(status, "frequency_hz") / 1e6);
    text_append(step.text, sizeof step.text, ".");
    return diagnosis_troubled(
        step, STEP_FAILED, "no_bursts",
        "Check the antenna, and that `frequency` is the one on the sensor's label "
        "(315, 433.92, 868.3 or 915 MHz). Then bring a sensor near, and take its "
        "batteries out and in again to make it send.");
}

static struct diagnosis_step judge_decodes(const json_t *status)
{
    double count = decoded(status), malformed = json_number_at(status, "malformed");
    if (count > 0)
        return diagnosis_step("decodes", "%.0f transmission%s read.", count,
                              count == 1 ? " was" : "s were");
    if (json_number_at(status, "bursts") > 0)
        return diagnosis_troubled(
            diagnosis_step("decodes", "There are bursts, but no protocol knows them."), STEP_FAILED,
            "unknown_bursts",
            "If `radio2mqtt protocols` lists your sensor, bring it nearer. If not, "
            "save some bursts with `capture: unknown` or in the page's Radio view, "
            "and give them to `radio2mqtt analyze`.");
    if (malformed > 0)
        return diagnosis_troubled(
            diagnosis_step("decodes", "%.0f line%s came, and none could be read.", malformed,
                           plural(malformed)),
            STEP_FAILED, "unreadable",
            "Check what the source sends. For a serial port, check `baud` and "
            "`dialect`.");
    return diagnosis_troubled(
        diagnosis_step("decodes", "No reading has come."), STEP_FAILED, "no_readings",
        "Check that the source is running and has an antenna. Then bring a sensor "
        "near, and take its batteries out and in again to make it send.");
}

static struct diagnosis_step judge_station(const json_t *status)
{
    if (json_is_true(json_object_get(status, "on_air")) || decoded(status) > 0)
        return diagnosis_step("station", "A weather station is on the air.");
    return diagnosis_troubled(
        diagnosis_step("station", "No weather station is heard."), STEP_FAILED, "no_station",
        "Put a 46 cm upright antenna by a window or outdoors. With a radio on a sound "
        "card, check its channel, its volume and the cable.");
}

void diagnose_input(const json_t *status, struct diagnosis *diagnosis)
{
    typedef struct diagnosis_step judge(const json_t *status);
    static judge *const for_sensors[] = {judge_device, judge_samples, judge_noise,
                                         judge_bursts, judge_decodes, NULL};
    static judge *const for_weather[] = {judge_device, judge_samples, judge_noise, judge_station,
                                         NULL};
    diagnosis->count = 0;
    for (judge *const *next = json_object_get(status, "on_air") ? for_weather : for_sensors; *next;
         next++) {
        struct diagnosis_step step = (*next)(status);
        if (step.stage) /* a stage that this kind of input lacks has no name */
            diagnosis->steps[diagnosis->count++] = step;
        if (step.outcome == STEP_FAILED)
            return;
    }
}

const struct diagnosis_step *diagnosis_trouble(const struct diagnosis *diagnosis)
{
    const struct diagnosis_step *worst = NULL;
    for (size_t i = 0; i < diagnosis->count; i++)
        if (diagnosis->steps[i].outcome > (worst ? worst->outcome : STEP_OK))
            worst = &diagnosis->steps[i];
    return worst;
}
