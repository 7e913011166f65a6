#include "observation.h"

#include "base/json.h"
#include "sensors/identity.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* A level in `battery_ok`, as some of rtl_433's decoders give it, is low below this. */
#define LOW_BATTERY_SHARE 0.15
/* Beyond this a number is no measurement, and its sums could overflow. */
#define LARGEST_NUMBER 1e15

/* The first that fits counts. */
static const struct alias {
    const char *key, *state_key;
    const char *model;   /* NULL for any */
    const char *subtype; /* NULL for any */
    bool is_inverted;
    double factor; /* 0 is 1 */
} aliases[] = {
    {"closed", "contact_open", .is_inverted = true},
    {"opened", "contact_open"},
    {"switch1", "motion", .subtype = "motion"},
    {"switch1", "alarm", .subtype = "heat"},
    {"switch1", "alarm", .subtype = "glass"},
    {"switch1", "contact_open"},
    {"switch2", "contact_2_open"},
    {"switch3", "contact_3_open"},
    {"switch4", "contact_4_open"},
    {"switch5", "contact_5_open"},
    {"alarm", "leak", "Fineoffset-WH55"},
    {"alarm", "leak", "Bresser-Leakage"},
    {"detect_wet", "leak"},
    {"leak_detected", "leak"},
    {"water", "leak"},
    {"battery_low", "battery_ok", .is_inverted = true},
    {"battery_V", "battery_mV", .factor = 1000},
    {"current", "current_A"},
    {"power0", "pulse_count", "CurrentCost-Counter"},
    {"power0", "pulse_count", "CurrentCost-EnviRCounter"},
    {"lux", "light_lux"},
    {"light_klx", "light_lux", .factor = 1000},
    {"uv_index", "uvi"},
    {"wm", "irradiance_W_m2"},
    {"rain_start", "raining"},
    {"storm_dist", "storm_dist_km"},
    {"strike_distance", "storm_dist_km"},
    {"pm10_0_ug_m3", "pm10_ug_m3"},
    {"estimated_pm10_0_ug_m3", "pm10_ug_m3"},
};

/* These tell of the copy or of its receiver, so they differ within one transmission. */
static const char *const copy_keys[] = {
    "id",  "channel", "seq",   "sequence", "sequence_num", "repeat", "repeats", "mic",      "mod",
    "snr", "rssi",    "noise", "freq",     "freq1",        "freq2",  "time",    "protocol",
};

/* These tell of the frame, and nobody wants an entity for them. */
static const char *const frame_keys[] = {
    "binding_countdown",
    "button",
    "cmd",
    "code",
    "counter",
    "esn",
    "event",
    "exception",
    "family",
    "flags",
    "heartbeat",
    "leak_num",
    "maybetemp",
    "message_type",
    "msg_type",
    "sendmode",
    "sensor_type",
    "state",
    "status",
    "subtype",
    "test",
    "type",
    "unknown",
    "unknown1",
    "unknown2",
    "uv_sensor_id",
    "xactivity",
    "xtamper",
};

static const char *const start_keys[] = {"startup", "newbattery", "new_battery", "reset"};
static const char *const button_keys[] = {"button", "cmd", "command", "event", "state", "code"};

static bool is_among(const char *key, const char *const *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (keys[i][0] == key[0] && strcmp(keys[i], key) == 0)
            return true;
    return false;
}

static bool says(const struct reading *reading, const char *key, const char *text)
{
    const struct value *value = reading_find(reading, key);
    return value && value->is_text && strcasecmp(value->text, text) == 0;
}

static const struct alias *alias_of(const struct reading *reading, const char *key)
{
    for (const struct alias *alias = aliases; alias < aliases + COUNT_OF(aliases); alias++)
        if (alias->key[0] == key[0] && strcmp(alias->key, key) == 0 &&
            (!alias->model || strcasecmp(alias->model, reading->model) == 0) &&
            (!alias->subtype || says(reading, "subtype", alias->subtype)))
            return alias;
    return NULL;
}

/* NAN if it says neither. */
static double truth_of(const struct value *value)
{
    static const char *const words[][2] = {
        {"closed", "open"}, {"no", "yes"}, {"off", "on"}, {"false", "true"}, {"low", "ok"}};
    if (!value->is_text)
        return value->number > LOW_BATTERY_SHARE;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        for (int truth = 0; truth <= 1; truth++)
            if (strcasecmp(words[i][truth], value->text) == 0)
                return truth;
    return NAN;
}

static void add(struct observation *observation, struct observed observed)
{
    for (size_t i = 0; i < observation->count; i++)
        if (strcmp(observation->values[i].key, observed.key) == 0)
            return;
    if (observation->count < COUNT_OF(observation->values))
        observation->values[observation->count++] = observed;
}

static void add_number(struct observation *observation, const char *key, double number,
                       bool is_implied)
{
    add(observation, (struct observed){key, quantity_find(key), number, NULL, is_implied});
}

/* It will stand in a template and in a unique id, beside the names of signal fields. */
static bool is_usable_key(const char *key)
{
    size_t length = 0;
    while (isascii(key[length]) && (isalnum((unsigned char)key[length]) || key[length] == '_'))
        length++;
    return length > 0 && !key[length] && strncmp(key, "snr_", 4) != 0;
}

static void translate(struct observation *observation, const struct value *value)
{
    const struct alias *alias = alias_of(observation->reading, value->key);
    struct observed observed = {.key = alias ? alias->state_key : value->key};
    const struct quantity *quantity = observed.quantity = quantity_find(observed.key);
    if (!quantity && is_among(value->key, start_keys, COUNT_OF(start_keys))) {
        observation->has_just_started |= truth_of(value) == 1;
        return;
    }
    if (!quantity &&
        (!is_usable_key(value->key) || is_among(value->key, frame_keys, COUNT_OF(frame_keys))))
        return;
    if (quantity && (quantity->kind == QUANTITY_DERIVED || strcmp(observed.key, "last_seen") == 0))
        return;
    if (quantity && quantity->kind == QUANTITY_TEXT) {
        observed.text = value->text;
        observed.number = value->is_text ? 0 : NAN;
    } else if (quantity && quantity_is_binary(quantity)) {
        observed.number = alias && alias->is_inverted ? 1 - truth_of(value) : truth_of(value);
    } else {
        double factor = alias && alias->factor != 0 ? alias->factor : 1;
        observed.number = value->is_text ? NAN : value->number * factor;
    }
    if (fabs(observed.number) <= LARGEST_NUMBER)
        add(observation, observed);
}

/* Govee names what happened. Its first battery report should already bring the leak entity. */
static void read_govee(struct observation *observation)
{
    const struct reading *reading = observation->reading;
    observation->is_press = says(reading, "event", "Button Press");
    bool is_wet = says(reading, "event", "Water Leak");
    add_number(observation, "leak", is_wet, !is_wet && !observation->is_press);
}

static void read_kerui(struct observation *observation)
{
    static const struct {
        int command;
        const char *key;
        double number;
    } meanings[] = {{0x5, "leak", 1},   {0x7, "contact_open", 0}, {0xa, "motion", 1},
                    {0xb, "tamper", 1}, {0xe, "contact_open", 1}, {0xf, "battery_ok", 0}};
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if (reading_number(observation->reading, "cmd") == meanings[i].command)
            add_number(observation, meanings[i].key, meanings[i].number, false);
    /* It warns of a low battery, and never takes that back. */
    add_number(observation, "battery_ok", 1, true);
}

/* Some doorbells share their protocol with motion sensors, and some contacts with key fobs. */
static void read_dialect(struct observation *observation)
{
    const struct reading *reading = observation->reading;
    if (strcasecmp(reading->model, "Govee-Water") == 0) {
        read_govee(observation);
    } else if (strcasecmp(reading->model, "Kerui-Security") == 0) {
        read_kerui(observation);
    } else if (says(reading, "subtype", "keyfob")) {
        observation->is_press = true;
        observation->count = 0;
    } else if (says(reading, "subtype", "PIR-Motion")) {
        add_number(observation, "motion", 1, false);
    }
}

static const struct value *button_of(const struct reading *reading, const struct profile *profile)
{
    const struct value *value =
        profile->event_key ? reading_find(reading, profile->event_key) : NULL;
    for (size_t i = 0; !value && i < COUNT_OF(button_keys); i++)
        value = reading_find(reading, button_keys[i]);
    return value;
}

static enum sensor_kind guess_kind(const struct observation *observation,
                                   const struct profile *profile)
{
    const struct reading *reading = observation->reading;
    if (says(reading, "type", "TPMS") || strcasestr(reading->model, "TPMS"))
        return SENSOR_TYRE;
    bool has_contact = false;
    bool has_plain_number = false;
    for (size_t i = 0; i < observation->count; i++) {
        const struct quantity *quantity = observation->values[i].quantity;
        if (!quantity)
            has_plain_number = true;
        else if (quantity->kind == QUANTITY_CONTACT || quantity->kind == QUANTITY_ALARM)
            has_contact = true;
        else if (quantity->rank == RANK_PRIMARY || quantity->kind == QUANTITY_COUNTER)
            return SENSOR_PERIODIC;
    }
    if (has_contact)
        return SENSOR_ON_CHANGE;
    return has_plain_number && !button_of(reading, profile) ? SENSOR_PERIODIC : SENSOR_BUTTON;
}

/* One frame with a measurement outweighs any number of frames without. */
static void improve_guess(const struct observation *observation, struct profile *profile)
{
    static const int weights[] = {
        [SENSOR_BUTTON] = 0, [SENSOR_ON_CHANGE] = 1, [SENSOR_PERIODIC] = 2, [SENSOR_TYRE] = 3};
    enum sensor_kind kind = guess_kind(observation, profile);
    if (weights[kind] > weights[profile->kind])
        profile->kind = kind;
}

static bool is_of_the_copy(const struct value *value)
{
    return value->is_sequence || is_among(value->key, copy_keys, COUNT_OF(copy_keys));
}

/* A button's plain numbers belong to the press, not to a state. */
static void keep_known_values(struct observation *observation)
{
    size_t kept = 0;
    for (size_t i = 0; i < observation->count; i++)
        if (observation->values[i].quantity)
            observation->values[kept++] = observation->values[i];
    observation->count = kept;
}

static uint64_t hash_value(const char *key, const char *text, double number)
{
    uint64_t hash = hash_text(HASH_START, key);
    return text ? hash_text(hash, text) : hash_number(hash, number);
}

/* A sum, since receivers may order the fields differently. Another decoder may also add text of its
 * own, so of a press only the button and the numbers count. */
static uint64_t hash_of(const struct observation *observation, const struct profile *profile)
{
    uint64_t hash = 0;
    for (const struct observed *value = observation->values;
         value < observation->values + observation->count; value++)
        hash += hash_value(value->key, value->text, value->number);
    if (!observation->is_press)
        return hash;
    const struct reading *reading = observation->reading;
    const struct value *button = button_of(reading, profile);
    for (const struct value *value = reading->values;
         value < reading->values + reading->value_count; value++)
        if (!is_of_the_copy(value) && (!value->is_text || !button || value == button))
            hash += hash_value(value->key, value->is_text ? value->text : NULL, value->number);
    return hash;
}

void observation_make(struct observation *observation, const struct reading *reading,
                      struct profile *profile)
{
    memset(observation, 0, offsetof(struct observation, values));
    observation->reading = reading;
    for (size_t i = 0; i < reading->value_count; i++)
        if (!is_of_the_copy(&reading->values[i]))
            translate(observation, &reading->values[i]);
    read_dialect(observation);
    if (!profile->is_known)
        improve_guess(observation, profile);
    if (profile->kind == SENSOR_BUTTON) {
        observation->is_press = !says(reading, "subtype", "PIR-Motion");
        keep_known_values(observation);
    }
    observation->hash = hash_of(observation, profile);
}

bool observation_is_only_a_clock(const struct reading *reading)
{
    if (!reading_find(reading, "radio_clock"))
        return false;
    for (size_t i = 0; i < reading->value_count; i++) {
        const struct quantity *quantity = quantity_find(reading->values[i].key);
        if (quantity && (quantity->rank == RANK_PRIMARY || quantity->kind == QUANTITY_COUNTER))
            return false;
    }
    return true;
}

static json_t *json_of_value(const struct value *value)
{
    return value->is_text ? json_of_text(value->text) : json_of_number(value->number);
}

json_t *observation_press(const struct observation *observation, const struct profile *profile)
{
    const struct reading *reading = observation->reading;
    json_t *press = json_object();
    for (size_t i = 0; i < reading->value_count; i++)
        if (!is_of_the_copy(&reading->values[i]))
            json_object_set_new(press, reading->values[i].key, json_of_value(&reading->values[i]));
    const struct value *button = button_of(reading, profile);
    if (button)
        json_object_set_new(press, "button", json_of_value(button));
    return press;
}
