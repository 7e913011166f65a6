/* The rules of the configuration, and those added by request, which the store keeps. */
#include "base/json.h"
#include "registry_parts.h"

#include <string.h>
#include <strings.h>

static json_t *stored_rules(const struct registry *registry)
{
    return store_list(&registry->store, "ignores");
}

static struct ignore_rule rule_of(const json_t *object)
{
    return (struct ignore_rule){json_string_value(json_object_get(object, "model")),
                                json_string_value(json_object_get(object, "channel")),
                                json_string_value(json_object_get(object, "id"))};
}

json_t *ignores_describe(const struct ignore_rule *rule)
{
    return json_pack("{so so so}", "model", json_of_text(rule->model), "channel",
                     json_of_text(rule->channel), "id", json_of_text(rule->id));
}

static enum ignoring judge_by(const struct ignore_rule *rule, const struct identity *identity)
{
    if (!identity_matches(identity, rule))
        return IGNORED_NOT;
    return rule->id && strcmp(rule->id, "*") != 0 ? IGNORED_BY_ID : IGNORED_BY_MODEL;
}

enum ignoring ignores_judge(struct registry *registry, const struct identity *identity)
{
    const struct registry_settings *settings = registry->context.settings;
    const json_t *stored = stored_rules(registry);
    enum ignoring strongest = IGNORED_NOT;
    for (size_t i = 0; i < settings->ignore_count + json_array_size(stored); i++) {
        struct ignore_rule rule = i < settings->ignore_count
                                      ? settings->ignores[i]
                                      : rule_of(json_array_get(stored, i - settings->ignore_count));
        enum ignoring ignoring = judge_by(&rule, identity);
        strongest = MAX_OF(strongest, ignoring);
    }
    return strongest;
}

void ignores_apply(struct registry *registry)
{
    for (size_t i = registry->roster.count; i-- > 0;) {
        struct sensor *sensor = registry->roster.sensors[i];
        if (sensor->listing || sensor->is_chosen)
            continue;
        enum ignoring ignoring = ignores_judge(registry, &sensor->identity);
        if (ignoring == IGNORED_NOT && sensor->wait == WAIT_IGNORED)
            sensor->wait = WAIT_TRANSMISSIONS;
        if (ignoring == IGNORED_NOT)
            continue;
        membership_withdraw(registry, sensor, "an ignore rule covers it");
        sensor->wait = WAIT_IGNORED;
        if (ignoring == IGNORED_BY_ID && !sensor_was_adopted(sensor))
            membership_remove(registry, sensor, "an ignore rule covers it");
    }
}

static bool is_same_pattern(const char *a, const char *b)
{
    return strcasecmp(a ? a : "*", b ? b : "*") == 0;
}

bool ignores_remove(struct registry *registry, const struct ignore_rule *rule)
{
    json_t *stored = stored_rules(registry);
    for (size_t i = 0; i < json_array_size(stored); i++) {
        struct ignore_rule other = rule_of(json_array_get(stored, i));
        if (is_same_pattern(rule->model, other.model) &&
            is_same_pattern(rule->channel, other.channel) && is_same_pattern(rule->id, other.id)) {
            registry->store.is_urgent = true;
            return json_array_remove(stored, i) == 0;
        }
    }
    return false;
}

bool ignores_add(struct registry *registry, const struct ignore_rule *rule, struct error *err)
{
    ignores_remove(registry, rule);
    if (json_array_size(stored_rules(registry)) >= IGNORES_MOST)
        return error_set(err, "there are %d ignore rules already; use wildcards", IGNORES_MOST);
    json_array_append_new(stored_rules(registry), ignores_describe(rule));
    registry->store.is_urgent = true;
    return true;
}

static void add_described(json_t *list, struct ignore_rule rule, bool is_configured)
{
    json_t *item = ignores_describe(&rule);
    json_object_set_new(item, "configured", json_boolean(is_configured));
    json_array_append_new(list, item);
}

json_t *registry_ignores(const struct registry *registry)
{
    const struct registry_settings *settings = registry->context.settings;
    const json_t *stored = stored_rules(registry);
    json_t *list = json_array();
    for (size_t i = 0; i < settings->ignore_count; i++)
        add_described(list, settings->ignores[i], true);
    for (size_t i = 0; i < json_array_size(stored); i++)
        add_described(list, rule_of(json_array_get(stored, i)), false);
    return list;
}
