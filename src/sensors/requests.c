/* What the user asks for over MQTT or on the page. A request that fails changes nothing. */
#include "base/json.h"
#include "base/text.h"
#include "registry_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LONGEST_JOIN_S 3600

enum word { KEY, MODEL, CHANNEL, ID, NAME, AREA, NEW_KEY, WITH, SECONDS, ENABLED, WORD_COUNT };

static const struct {
    const char *name;
    size_t size;
} words[WORD_COUNT] = {
    {"key", SENSOR_KEY_BYTES},     {"model", READING_NAME_BYTES}, {"channel", VALUE_TEXT_BYTES},
    {"id", VALUE_TEXT_BYTES},      {"name", SENSOR_NAME_BYTES},   {"area", SENSOR_NAME_BYTES},
    {"new_key", SENSOR_KEY_BYTES}, {"with", SENSOR_KEY_BYTES},    {"seconds", VALUE_TEXT_BYTES},
    {"enabled", VALUE_TEXT_BYTES},
};

#define BIT(word) (1u << (word))
#define IDENTITY (BIT(MODEL) | BIT(CHANNEL) | BIT(ID))
#define NAMES (BIT(NAME) | BIT(AREA) | BIT(NEW_KEY))

struct request {
    struct registry *registry;
    struct error *err;
    const char *text[WORD_COUNT]; /* NULL if not given */
    char buffers[WORD_COUNT][SENSOR_NAME_BYTES];
};

static json_t *describe(const struct sensor *sensor)
{
    const struct identity *identity = &sensor->identity;
    return json_pack("{ss so so so so so}", "key", sensor->key, "name", json_of_text(sensor->name),
                     "area", json_of_text(sensor->area), "model", json_of_text(identity->model),
                     "channel", json_of_text(identity->channel), "id", json_of_text(identity->id));
}

static struct identity identity_given(const struct request *request)
{
    return identity_make(request->text[MODEL], request->text[CHANNEL], request->text[ID]);
}

static struct sensor *find(const struct request *request, enum word word)
{
    const char *key = request->text[word];
    struct sensor *sensor = key ? roster_find_key(&request->registry->roster, key) : NULL;
    if (!key)
        error_set(request->err, "\"%s\" is missing", words[word].name);
    else if (!sensor)
        error_set(request->err, "no sensor or candidate has the key \"%s\"", key);
    return sensor;
}

static struct sensor *find_adopted(const struct request *request)
{
    struct sensor *sensor = find(request, KEY);
    if (!sensor || sensor->is_adopted)
        return sensor;
    error_set(request->err, "%s is a candidate; adopt it first", sensor->key);
    return NULL;
}

static bool is_unlisted(const struct request *request, const struct sensor *sensor)
{
    return !sensor->listing ||
           error_set(request->err, "the configuration lists %s; change it there", sensor->key);
}

/* `sensor` may be NULL, for one that is still to be made. */
static bool can_take_names(const struct request *request, const struct sensor *sensor)
{
    const char *const *text = request->text;
    if (text[NAME] && !text[NAME][0])
        return error_set(request->err, "\"name\" is empty");
    if (text[NEW_KEY] && !key_is_valid(text[NEW_KEY]))
        return error_set(request->err, "\"new_key\" may hold only letters, digits, _ and -");
    const struct sensor *owner =
        text[NEW_KEY] ? roster_find_key(&request->registry->roster, text[NEW_KEY]) : NULL;
    if (owner && owner != sensor)
        return error_set(request->err, "the key \"%s\" is taken", text[NEW_KEY]);
    const struct sensor_settings *listing = sensor ? sensor->listing : NULL;
    bool overrules = listing && ((text[NEW_KEY] && strcmp(text[NEW_KEY], sensor->key) != 0) ||
                                 (text[NAME] && listing->name) || (text[AREA] && listing->area));
    return !overrules || is_unlisted(request, sensor);
}

static void take_names(const struct request *request, struct sensor *sensor)
{
    const char *const *text = request->text;
    if (text[NEW_KEY] && strcmp(text[NEW_KEY], sensor->key) != 0)
        membership_set_key(request->registry, sensor, text[NEW_KEY]);
    if (text[NAME])
        text_copy(sensor->name, sizeof sensor->name, text[NAME]);
    if (text[AREA])
        text_copy(sensor->area, sizeof sensor->area, text[AREA]);
    sensor->is_chosen = sensor->is_urgent = true;
    posting_add(request->registry, sensor, POST_ANNOUNCEMENT);
}

/* Makes a pattern that fits only this text, whatever signs came over the air. */
static const char *escape(const char *text, char pattern[SENSOR_NAME_BYTES])
{
    size_t length = 0;
    for (; *text && length + 2 < SENSOR_NAME_BYTES; text++) {
        if (strchr("*?[\\", *text))
            pattern[length++] = '\\';
        pattern[length++] = *text;
    }
    pattern[length] = '\0';
    return pattern;
}

static struct ignore_rule rule_for(struct request *request, const struct identity *identity)
{
    return (struct ignore_rule){escape(identity->model, request->buffers[MODEL]),
                                escape(identity->channel, request->buffers[CHANNEL]),
                                escape(identity->id, request->buffers[ID])};
}

static json_t *adopt(struct request *request)
{
    struct registry *registry = request->registry;
    struct identity identity = identity_given(request);
    bool is_by_key = request->text[KEY] || !identity.model[0];
    struct sensor *sensor =
        is_by_key ? find(request, KEY) : roster_find(&registry->roster, &identity);
    if ((is_by_key && !sensor) || !can_take_names(request, sensor))
        return NULL;
    if (!(sensor && sensor->is_adopted) &&
        registry->adopted_count >= (size_t)registry->context.settings->rules.max_sensors) {
        error_set(request->err, "%s", admission_reason(WAIT_ROOM));
        return NULL;
    }
    if (!sensor && !(sensor = membership_add_candidate(registry, &identity))) {
        error_set(request->err, "out of memory");
        return NULL;
    }
    struct ignore_rule own_rule = rule_for(request, &sensor->identity);
    ignores_remove(registry, &own_rule);
    take_names(request, sensor);
    membership_adopt(registry, sensor, "by request");
    return describe(sensor);
}

static json_t *rename_sensor(struct request *request)
{
    struct sensor *sensor = find_adopted(request);
    if (!sensor || !can_take_names(request, sensor))
        return NULL;
    if (!request->text[NAME] && !request->text[AREA] && !request->text[NEW_KEY]) {
        error_set(request->err, "give a \"name\", an \"area\" or a \"new_key\"");
        return NULL;
    }
    take_names(request, sensor);
    journal_note(&request->registry->context.journal, sensor_note(sensor, DECISION_RENAMED),
                 "is named \"%s\" by request", sensor->name);
    return describe(sensor);
}

static json_t *ignore(struct request *request)
{
    struct ignore_rule rule = {request->text[MODEL], request->text[CHANNEL], request->text[ID]};
    struct sensor *sensor = NULL;
    if (request->text[KEY] || (!rule.model && !rule.channel && !rule.id)) {
        sensor = find(request, KEY);
        if (!sensor || !is_unlisted(request, sensor))
            return NULL;
        rule = rule_for(request, &sensor->identity);
    }
    if (!ignores_add(request->registry, &rule, request->err))
        return NULL;
    json_t *result = ignores_describe(&rule);
    if (sensor)
        sensor->is_chosen = false;
    ignores_apply(request->registry);
    return result;
}

static json_t *unignore(struct request *request)
{
    struct ignore_rule rule = {request->text[MODEL], request->text[CHANNEL], request->text[ID]};
    if (!ignores_remove(request->registry, &rule)) {
        error_set(request->err, "no request has added such a rule; give its model, channel and id "
                                "as they are listed, or remove it from the configuration");
        return NULL;
    }
    ignores_apply(request->registry);
    return ignores_describe(&rule);
}

static json_t *replace(struct request *request)
{
    struct sensor *sensor = find_adopted(request);
    struct sensor *successor = sensor ? find(request, WITH) : NULL;
    if (!successor || !is_unlisted(request, successor))
        return NULL;
    if (successor == sensor) {
        error_set(request->err, "a sensor cannot replace itself");
        return NULL;
    }
    sensor->is_chosen = true;
    handover_replace(request->registry, sensor, successor, "by request");
    return describe(sensor);
}

/* One that the configuration lists starts afresh when it is next heard. */
static json_t *forget(struct request *request)
{
    struct sensor *sensor = find(request, KEY);
    if (!sensor)
        return NULL;
    json_t *result = describe(sensor);
    bool is_listed = sensor->listing != NULL;
    membership_remove(request->registry, sensor, "it is forgotten by request");
    if (is_listed)
        listing_apply(request->registry);
    return result;
}

static json_t *permit_join(struct request *request)
{
    struct registry *registry = request->registry;
    const char *given = request->text[SECONDS] ? request->text[SECONDS] : request->text[ENABLED];
    double seconds = (double)registry->context.settings->rules.permit_join_ms / SECOND_MS;
    const char *enabled = request->text[ENABLED] ? request->text[ENABLED] : given;
    if (enabled && (strcasecmp(enabled, "off") == 0 || strcasecmp(enabled, "false") == 0)) {
        seconds = 0;
    } else if (given && strcasecmp(given, "on") != 0 && strcasecmp(given, "true") != 0) {
        char *end = NULL;
        seconds = strtod(given, &end);
        if (end == given || *end || !(seconds >= 0 && seconds <= LONGEST_JOIN_S)) {
            error_set(request->err, "give ON, OFF, or seconds from 0 to %d", LONGEST_JOIN_S);
            return NULL;
        }
    }
    if (!admission_permits_joining(registry))
        registry->join_from_ms = registry->context.timeline.now_ms;
    registry->join_until_ms = registry->context.timeline.now_ms + llround(seconds * SECOND_MS);
    log_info(registry->context.journal.log, "joining is permitted for %.0f s", seconds);
    return json_pack("{sb so}", "enabled", seconds > 0, "seconds", json_of_number(seconds));
}

static const struct verb {
    const char *name;
    json_t *(*run)(struct request *request);
    unsigned words;
    enum word bare; /* what a payload that is no object stands for */
} verbs[] = {
    {"adopt", adopt, BIT(KEY) | IDENTITY | NAMES, KEY},
    {"ignore", ignore, BIT(KEY) | IDENTITY, KEY},
    {"unignore", unignore, IDENTITY, MODEL},
    {"rename", rename_sensor, BIT(KEY) | NAMES, KEY},
    {"replace", replace, BIT(KEY) | BIT(WITH), KEY},
    {"forget", forget, BIT(KEY), KEY},
    {"permit_join", permit_join, BIT(SECONDS) | BIT(ENABLED), SECONDS},
};

static bool read_word(struct request *request, enum word word, const json_t *value)
{
    char *text = request->buffers[word];
    if (!value || json_is_null(value))
        return true;
    if (json_is_integer(value))
        snprintf(text, words[word].size, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        snprintf(text, words[word].size, "%.15g", json_real_value(value));
    else if (json_is_boolean(value))
        text_copy(text, words[word].size, json_is_true(value) ? "true" : "false");
    else if (!json_is_string(value) || !text_copy(text, words[word].size, json_string_value(value)))
        return error_set(request->err, "\"%s\" must be text of at most %zu bytes", words[word].name,
                         words[word].size - 1);
    request->text[word] = text;
    return true;
}

static bool read_member(struct request *request, const struct verb *verb, const char *name,
                        const json_t *value)
{
    char known[128] = "";
    for (enum word word = 0; word < WORD_COUNT; word++) {
        if (!(verb->words & BIT(word)))
            continue;
        if (strcmp(words[word].name, name) == 0)
            return read_word(request, word, value);
        text_append(known, sizeof known, "%s%s", known[0] ? ", " : "", words[word].name);
    }
    return strcmp(name, "transaction") == 0 ||
           error_set(request->err, "%s takes %s, and no \"%.40s\"", verb->name, known, name);
}

static bool read_arguments(struct request *request, const struct verb *verb, json_t *arguments)
{
    if (!json_is_object(arguments))
        return read_word(request, verb->bare, arguments);
    for (void *at = json_object_iter(arguments); at; at = json_object_iter_next(arguments, at))
        if (!read_member(request, verb, json_object_iter_key(at), json_object_iter_value(at)))
            return false;
    return true;
}

json_t *registry_request(struct registry *registry, const char *verb, const json_t *arguments,
                         struct moment now, struct error *err)
{
    schedule_advance(registry, now);
    char known[128] = "";
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        text_append(known, sizeof known, "%s%s", i > 0 ? ", " : "", verbs[i].name);
        if (strcmp(verbs[i].name, verb) != 0)
            continue;
        struct request request = {registry, err};
        if (!read_arguments(&request, &verbs[i], (json_t *)arguments))
            return NULL;
        json_t *result = verbs[i].run(&request);
        registry->store.is_urgent |= result != NULL;
        posting_flush(registry);
        return result;
    }
    error_set(err, "there is no request \"%.40s\"; sensors take %s", verb, known);
    return NULL;
}
