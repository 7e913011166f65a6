#include "profile.h"

#include "protocols/catalogue.h"
#include "sensors/timeline.h"

#include <string.h>
#include <strings.h>

static const char *const kind_names[] = {
    [SENSOR_PERIODIC] = "periodic",
    [SENSOR_ON_CHANGE] = "on_change",
    [SENSOR_BUTTON] = "button",
    [SENSOR_TYRE] = "tyre",
};

static bool names_a_doorbell(const char *model)
{
    return strcasestr(model, "bell") || strcasestr(model, "ActivLink");
}

struct profile profile_of(const struct decoder_settings *protocols, const char *model)
{
    struct profile profile = {
        .kind = SENSOR_BUTTON, .id_may_change = true, .is_doorbell = names_a_doorbell(model)};
    profile.sends_every_field = strcasecmp(model, "ArduinoWeatherOS") == 0;
    const struct protocol *protocol = NULL;
    const struct message *message = catalogue_find(protocols, model, &protocol);
    if (!message)
        return profile;
    const struct traits *traits = &message->traits;
    profile.is_known = true;
    profile.kind = traits->kind;
    profile.period_ms = (int64_t)(traits->period_s * SECOND_MS);
    profile.least_period_ms = traits->sends_between_periods ? profile.period_ms : 0;
    profile.repeat_gap_ms = MAX_OF((int64_t)(protocol->repeat_gap_s * SECOND_MS), SECOND_MS);
    profile.clears_after_ms = (int64_t)(traits->clears_after_s * SECOND_MS);
    profile.id_may_change = traits->id_changes_with_battery;
    profile.event_key = traits->event_key;
    return profile;
}

const char *sensor_kind_name(enum sensor_kind kind)
{
    return kind_names[kind];
}

enum sensor_kind sensor_kind_parse(const char *name)
{
    for (size_t kind = 0; kind < COUNT_OF(kind_names); kind++)
        if (strcmp(kind_names[kind], name) == 0)
            return (enum sensor_kind)kind;
    return SENSOR_PERIODIC;
}
