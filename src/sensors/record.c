#include "record.h"

#include "base/json.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

enum member_type { AS_BOOL, AS_INT, AS_INT64, AS_FLOAT, AS_DOUBLE, AS_TEXT };

/* One table serves both directions. The names are kept for good. */
struct member {
    const char *name;
    size_t offset, size;
    enum member_type type;
};

/* clang-format off */
#define MEMBER(name, owner, member)                                                        \
    {name, offsetof(struct owner, member), sizeof(((struct owner *)0)->member),            \
     _Generic(((struct owner *)0)->member, bool: AS_BOOL, int: AS_INT, int64_t: AS_INT64,  \
              uint64_t: AS_INT64, float: AS_FLOAT, double: AS_DOUBLE, char *: AS_TEXT)}
/* clang-format on */

static const struct member identity_members[] = {
    MEMBER("model", identity, model),
    MEMBER("channel", identity, channel),
    MEMBER("id", identity, id),
    {NULL},
};

static const struct member sensor_members[] = {
    MEMBER("key", sensor, key),
    MEMBER("name", sensor, name),
    MEMBER("area", sensor, area),
    MEMBER("adopted", sensor, is_adopted),
    MEMBER("chosen", sensor, is_chosen),
    MEMBER("passed", sensor, has_passed),
    MEMBER("contested", sensor, is_contested),
    MEMBER("heartbeat", sensor, has_heartbeat),
    MEMBER("online", sensor, is_online),
    MEMBER("sends_events", sensor, sends_events),
    MEMBER("transmissions", sensor, transmissions),
    MEMBER("first_heard_ms", sensor, first_heard_ms),
    MEMBER("last_heard_ms", sensor, last_heard_ms),
    MEMBER("last_wall_ms", sensor, last_wall_ms),
    MEMBER("last_copy_ms", sensor, last_copy_ms),
    MEMBER("last_hash", sensor, last_hash),
    MEMBER("shown_ms", sensor, shown_ms),
    {NULL},
};

static const struct member former_members[] = {
    MEMBER("id", former, id),
    MEMBER("until_ms", former, until_ms),
    {NULL},
};

static const struct member receiver_members[] = {
    MEMBER("key", receiver_signal, key),
    MEMBER("name", receiver_signal, name),
    MEMBER("snr_db", receiver_signal, snr_db),
    MEMBER("heard_ms", receiver_signal, heard_ms),
    {NULL},
};

static const struct member track_members[] = {
    MEMBER("sightings", track, level.sightings),
    MEMBER("value", track, level.value),
    MEMBER("time_ms", track, level.time_ms),
    MEMBER("held_count", track, level.held_count),
    MEMBER("held", track, level.held),
    MEMBER("held_step", track, level.held_step),
    MEMBER("held_ms", track, level.held_ms),
    MEMBER("text", track, text),
    MEMBER("shown", track, shown),
    MEMBER("says_clear", track, says_clear),
    {NULL},
};

static const struct member tally_members[] = {
    MEMBER("total", tally, total),
    MEMBER("total_before_swap", tally, total_before_swap),
    {NULL},
};

static const struct member counter_members[] = {
    MEMBER("sightings", counter, sightings),
    MEMBER("established", counter, is_established),
    MEMBER("raw", counter, raw),
    MEMBER("raw_before", counter, raw_before),
    MEMBER("first_raw", counter, first_raw),
    MEMBER("raw_ms", counter, raw_ms),
    MEMBER("rise_per_h", counter, rise_per_h),
    MEMBER("debt", counter, debt),
    MEMBER("held_count", counter, held.count),
    MEMBER("held_just_started", counter, held.has_just_started),
    MEMBER("held_first", counter, held.first),
    MEMBER("held_latest", counter, held.latest),
    MEMBER("held_first_ms", counter, held.first_ms),
    MEMBER("held_latest_ms", counter, held.latest_ms),
    MEMBER("abandoned", counter, abandoned.exists),
    MEMBER("abandoned_raw", counter, abandoned.raw),
    MEMBER("abandoned_risen_since", counter, abandoned.risen_since),
    MEMBER("abandoned_ms", counter, abandoned.time_ms),
    {NULL},
};

static const struct member shower_members[] = {
    MEMBER("from_ms", shower, from_ms),
    MEMBER("to_ms", shower, to_ms),
    MEMBER("mm", shower, amount_mm),
    {NULL},
};

/* NULL for a zero, which need not be written. */
static json_t *pack_member(const void *at, enum member_type type)
{
    switch (type) {
    case AS_BOOL:
        return *(const bool *)at ? json_true() : NULL;
    case AS_INT:
        return *(const int *)at ? json_integer(*(const int *)at) : NULL;
    case AS_INT64:
        return *(const int64_t *)at ? json_integer(*(const int64_t *)at) : NULL;
    case AS_FLOAT:
        return json_of_rounded(*(const float *)at, 2);
    case AS_DOUBLE:
        return *(const double *)at != 0 ? json_of_number(*(const double *)at) : NULL;
    case AS_TEXT:
        return *(const char *)at ? json_of_text(at) : NULL;
    }
    return NULL;
}

static json_t *pack(const void *owner, const struct member *members)
{
    json_t *object = json_object();
    for (const struct member *member = members; member->name; member++) {
        json_t *value = pack_member((const char *)owner + member->offset, member->type);
        if (value)
            json_object_set_new_nocheck(object, member->name, value);
    }
    return object;
}

static void unpack(void *owner, const struct member *members, const json_t *object)
{
    for (const struct member *member = members; member->name; member++) {
        void *at = (char *)owner + member->offset;
        const json_t *value = json_object_get(object, member->name);
        double number = json_is_null(value) ? NAN : json_number_value(value);
        if (member->type == AS_BOOL)
            *(bool *)at = json_is_true(value);
        else if (member->type == AS_INT)
            *(int *)at = (int)json_integer_value(value);
        else if (member->type == AS_INT64)
            *(int64_t *)at = json_integer_value(value);
        else if (member->type == AS_FLOAT)
            *(float *)at = (float)number;
        else if (member->type == AS_DOUBLE)
            *(double *)at = number;
        else
            text_copy(at, member->size, json_is_string(value) ? json_string_value(value) : "");
    }
}

static json_t *pack_list(const void *items, size_t item_size, size_t count,
                         const struct member *members)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, pack((const char *)items + i * item_size, members));
    return list;
}

static size_t unpack_list(void *items, size_t item_size, size_t capacity,
                          const struct member *members, const json_t *list)
{
    size_t count = MIN_OF(json_array_size(list), capacity);
    for (size_t i = 0; i < count; i++)
        unpack((char *)items + i * item_size, members, json_array_get(list, i));
    return count;
}

#define PACK_LIST(array, count, members) pack_list(array, sizeof(array)[0], count, members)
#define UNPACK_LIST(array, members, list) \
    unpack_list(array, sizeof(array)[0], COUNT_OF(array), members, list)

static json_t *pack_track(const struct track *track)
{
    json_t *object = pack(track, track_members);
    const struct tally *tally = track->tally;
    if (!tally)
        return object;
    json_object_set_new(object, "tally", pack(tally, tally_members));
    json_object_set_new(object, "counter", pack(&tally->counter, counter_members));
    json_object_set_new(object, "counter_before_swap", pack(&tally->before_swap, counter_members));
    if (tally->rainfall)
        json_object_set_new(
            object, "showers",
            PACK_LIST(tally->rainfall->showers, tally->rainfall->count, shower_members));
    return object;
}

static void unpack_track(struct track *track, const json_t *object)
{
    unpack(track, track_members, object);
    struct tally *tally = track->tally;
    if (!tally)
        return;
    unpack(tally, tally_members, json_object_get(object, "tally"));
    unpack(&tally->counter, counter_members, json_object_get(object, "counter"));
    unpack(&tally->before_swap, counter_members, json_object_get(object, "counter_before_swap"));
    if (tally->rainfall)
        tally->rainfall->count = UNPACK_LIST(tally->rainfall->showers, shower_members,
                                             json_object_get(object, "showers"));
}

json_t *record_of_sensor(const struct sensor *sensor)
{
    json_t *gaps = json_array();
    for (size_t i = sensor->rhythm.count; i-- > 0;)
        json_array_append_new(gaps, json_integer(sensor->rhythm.gaps_ms[i]));
    json_t *tracks = json_object();
    for (size_t i = 0; i < sensor->track_count; i++)
        json_object_set_new(tracks, sensor->tracks[i].key, pack_track(&sensor->tracks[i]));

    json_t *record = pack(sensor, sensor_members);
    json_object_set_new(record, "identity", pack(&sensor->identity, identity_members));
    json_object_set_new(record, "listed_as", pack(&sensor->listed_as, identity_members));
    json_object_set_new(record, "kind", json_string(sensor_kind_name(sensor->profile.kind)));
    json_object_set_new(record, "formers",
                        PACK_LIST(sensor->formers, sensor->former_count, former_members));
    json_object_set_new(record, "receivers",
                        PACK_LIST(sensor->receivers, sensor->receiver_count, receiver_members));
    json_object_set_new(record, "gaps_ms", gaps);
    json_object_set_new(record, "fields", tracks);
    return record;
}

struct sensor *record_to_sensor(const json_t *record, const struct context *context)
{
    struct identity identity = {0};
    unpack(&identity, identity_members, json_object_get(record, "identity"));
    struct sensor *sensor = sensor_new(&identity, context);
    if (!sensor)
        return NULL;
    unpack(sensor, sensor_members, record);
    if (!key_is_valid(sensor->key)) {
        sensor_free(sensor);
        return NULL;
    }
    unpack(&sensor->listed_as, identity_members, json_object_get(record, "listed_as"));
    const char *kind = json_string_value(json_object_get(record, "kind"));
    if (!sensor->profile.is_known && kind)
        sensor->profile.kind = sensor_kind_parse(kind);
    sensor->former_count =
        UNPACK_LIST(sensor->formers, former_members, json_object_get(record, "formers"));
    sensor->receiver_count =
        UNPACK_LIST(sensor->receivers, receiver_members, json_object_get(record, "receivers"));

    const json_t *gaps = json_object_get(record, "gaps_ms");
    for (size_t i = 0; i < json_array_size(gaps); i++)
        rhythm_learn(&sensor->rhythm, json_integer_value(json_array_get(gaps, i)));
    const char *key = NULL;
    json_t *object = NULL;
    json_t *tracks = json_object_get(record, "fields");
    json_object_foreach(tracks, key, object)
    {
        struct track *track = sensor_track(sensor, key, context);
        if (track)
            unpack_track(track, object);
    }
    return sensor;
}
