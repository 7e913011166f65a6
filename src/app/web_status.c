#include "app/web_status.h"

#include "app/diagnosis.h"
#include "base/json.h"
#include "base/text.h"

#include <string.h>

#define SUMMARY_BYTES 1024

/* Nearly every sensor sends within this time, so an input that has read none by then has trouble.
 */
#define PATIENCE_S 180

static void add_on_air(json_t *input, const json_t *stations)
{
    size_t at;
    const json_t *station;
    json_array_foreach(stations, at, station)
    {
        if (strcmp(json_text_at(station, "input"), json_text_at(input, "name")) == 0)
            json_object_set(input, "on_air", json_object_get(station, "on_air"));
    }
}

static void add_finding(json_t *input)
{
    struct diagnosis diagnosis;
    diagnose_input(input, &diagnosis);
    const struct diagnosis_step *step = diagnosis_trouble(&diagnosis);
    json_object_set_new(input, "finding",
                        step ? json_pack("{s:s, s:s, s:o, s:o}", "name", step->finding, "stage",
                                         step->stage, "problem", json_of_text(step->text), "cure",
                                         json_of_text(step->cure))
                             : json_null());
}

static bool tell_problems(const json_t *status, char summary[SUMMARY_BYTES])
{
    const json_t *problems = json_object_get(status, "problems");
    const char *first = json_string_value(json_array_get(problems, 0));
    if (!first)
        return false;
    text_copy(summary, SUMMARY_BYTES, first);
    diagnosis_make_sentence(summary, SUMMARY_BYTES);
    return true;
}

static bool tell_findings(const json_t *status, char summary[SUMMARY_BYTES])
{
    if (json_number_at(status, "uptime_s") < PATIENCE_S)
        return false;
    size_t at;
    const json_t *input;
    json_array_foreach(json_object_get(status, "inputs"), at, input)
    {
        const char *problem = json_text_at(json_object_get(input, "finding"), "problem");
        if (problem[0])
            return text_append(summary, SUMMARY_BYTES, "Input \"%s\" needs a look. %s",
                               json_text_at(input, "name"), problem);
    }
    return false;
}

/* Returns whether every sensor is heard. */
static bool tell_sensors(const json_t *status, char summary[SUMMARY_BYTES])
{
    const json_t *sensors = json_object_get(status, "sensors");
    double count = json_number_at(sensors, "sensors"), online = json_number_at(sensors, "online");
    if (online < count)
        text_append(summary, SUMMARY_BYTES,
                    "The gateway is listening and the broker is connected, but %.0f of %.0f "
                    "sensor%s %s not heard.",
                    count - online, count, count == 1 ? "" : "s",
                    count - online == 1 ? "is" : "are");
    else if (count > 1)
        text_append(summary, SUMMARY_BYTES,
                    "All is well: all %.0f sensors are heard, and the broker is connected.", count);
    else
        text_append(summary, SUMMARY_BYTES, "All is well: %s, and the broker is connected.",
                    count == 1 ? "the sensor is heard" : "the gateway is listening");
    return online >= count;
}

void web_status_add_judgement(json_t *status)
{
    size_t at;
    json_t *input;
    json_array_foreach(json_object_get(status, "inputs"), at, input)
    {
        add_on_air(input, json_object_get(json_object_get(status, "alerts"), "stations"));
        add_finding(input);
    }

    char summary[SUMMARY_BYTES] = "";
    bool is_healthy = json_is_true(json_object_get(status, "healthy"));
    bool has_trouble = tell_problems(status, summary) || tell_findings(status, summary);
    if (!has_trouble && !is_healthy)
        text_copy(summary, sizeof summary, "The gateway is starting.");
    else if (!has_trouble)
        has_trouble = !tell_sensors(status, summary);
    const char *level = !is_healthy ? "bad" : has_trouble ? "warn" : "good";
    json_object_set_new(status, "health",
                        json_pack("{s:b, s:s, s:o}", "healthy", is_healthy, "level", level,
                                  "summary", json_of_text(summary)));
}
